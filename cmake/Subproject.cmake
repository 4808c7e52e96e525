# abound inside another project, by FetchContent or add_subdirectory.
#
# That project may use any compiler, or C alone, and needs only the executable. So abound is built
# as a project of its own with Clang 19, and offers what its installed package offers.

include(ExternalProject)
include(${CMAKE_CURRENT_LIST_DIR}/AboundKernels.cmake)

find_program(ABOUND_CXX_COMPILER clang++-19 REQUIRED DOC "The C++ compiler that builds abound")
find_program(ABOUND_C_COMPILER clang-19 REQUIRED DOC "The C compiler that builds abound")
set(ABOUND_BINARY_DIR ${CMAKE_CURRENT_BINARY_DIR}/build CACHE PATH "Where abound is built")

# Every option that the outer project sets for abound is passed on.
get_cmake_property(names VARIABLES)
list(FILTER names INCLUDE REGEX "^ABOUND_")
list(REMOVE_DUPLICATES names)
set(options "")
foreach(name IN LISTS names)
  list(APPEND options "-D${name}:STRING=${${name}}")
endforeach()

# Ninja runs its jobs in parallel by itself, whatever the outer build does.
find_program(abound_ninja ninja)
set(generator "Unix Makefiles")
if(abound_ninja)
  set(generator Ninja)
endif()

set(executable ${ABOUND_BINARY_DIR}/bin/abound)
ExternalProject_Add(abound_executable
  SOURCE_DIR ${CMAKE_CURRENT_SOURCE_DIR}
  BINARY_DIR ${ABOUND_BINARY_DIR}
  CMAKE_GENERATOR ${generator}
  CMAKE_ARGS --no-warn-unused-cli -DABOUND_TESTS=OFF -DABOUND_BENCHMARKS=OFF
             -DCMAKE_CXX_COMPILER=${ABOUND_CXX_COMPILER} -DCMAKE_C_COMPILER=${ABOUND_C_COMPILER}
  CMAKE_CACHE_ARGS ${options}
  BUILD_COMMAND ${CMAKE_COMMAND} --build <BINARY_DIR> --target abound
  BUILD_ALWAYS ON
  BUILD_BYPRODUCTS ${executable}
  INSTALL_COMMAND ""
  EXCLUDE_FROM_ALL ON
  USES_TERMINAL_BUILD ON)

add_executable(abound::abound IMPORTED GLOBAL)
set_target_properties(abound::abound PROPERTIES IMPORTED_LOCATION ${executable})
add_dependencies(abound::abound abound_executable)
