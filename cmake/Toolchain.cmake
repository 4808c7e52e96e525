# Compiler flags, and the function that makes a folder a library.

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR NOT CMAKE_CXX_COMPILER_VERSION MATCHES "^19\\.")
  message(FATAL_ERROR "abound is built with Clang 19: pass -DCMAKE_CXX_COMPILER=clang++-19")
endif()
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(ABOUND_WERROR "Treat warnings as errors" OFF)
option(ABOUND_UNITY "Compile each folder as one unit, which halves a first build" ON)
set(ABOUND_SANITIZE "" CACHE STRING "Value of -fsanitize=, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The libraries can go into a shared object. Hidden symbols keep that from costing any speed.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Every file gets these, not only the runtime's: the linker keeps one copy of an inline function,
# and a copy that was optimised for round-to-nearest would make bounds false.
set(ABOUND_ROUNDING_FLAGS -frounding-math -ffp-contract=off -fno-math-errno -DABOUND_STRICT_ROUNDING)
# With -Wswitch-enum, no `default:` can take in an operation or a function that was forgotten.
set(ABOUND_WARNING_FLAGS -Wall -Wextra -Wshadow -Wswitch-enum -Wno-missing-field-initializers
                         -Wno-psabi)
if(ABOUND_WERROR)
  list(APPEND ABOUND_WARNING_FLAGS -Werror)
endif()
add_compile_options(${ABOUND_ROUNDING_FLAGS} ${ABOUND_WARNING_FLAGS} -ffunction-sections
                    -fdata-sections)
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)
# Relocating LLVM's tables would be a large part of a short run, hence no PIE.
add_link_options(-fuse-ld=lld -Wl,--gc-sections -Wl,--as-needed
                 $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:-no-pie>)
if(ABOUND_SANITIZE)
  add_compile_options(-fsanitize=${ABOUND_SANITIZE} -fno-sanitize-recover=all -gline-tables-only)
  add_link_options(-fsanitize=${ABOUND_SANITIZE})
endif()

find_program(CCACHE ccache)
if(CCACHE)
  # With relative paths, a second checkout builds from the first one's cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()

# Compiles the sources that share a folder as one unit. Most of a file's time, in the compiler and in
# clang-tidy, goes to the headers and templates that its neighbours use too.
function(abound_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${ABOUND_UNITY} UNITY_BUILD_MODE GROUP)
  foreach(source ${ARGN})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Makes the library abound_NAME from this folder's sources. Further arguments are its dependencies.
function(abound_library name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "(/main|_main|_isa)\\.cpp$")
  add_library(abound_${name} STATIC ${sources})
  abound_compile_by_folder(abound_${name} ${sources})
  target_link_libraries(abound_${name} PUBLIC ${ARGN})
endfunction()
