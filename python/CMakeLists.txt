# The extension module. With the package's sources beside it, build/python is an importable folder.

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
abound_compile_by_folder(_core ${sources})
target_compile_options(nanobind-static PRIVATE -w)
target_compile_definitions(_core PRIVATE ABOUND_VERSION="${PROJECT_VERSION}")
target_link_libraries(_core PRIVATE abound_frontend)
# JAX and Numba bring an LLVM of their own, which must not meet this one.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION abound)
  install(TARGETS abound RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  return()
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/abound)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/abound abound/*)
list(REMOVE_ITEM modules __pycache__)
file(MAKE_DIRECTORY ${package})
foreach(module ${modules})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/abound/${module} ${package}/${module} SYMBOLIC)
endforeach()
