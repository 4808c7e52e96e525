find_package(GTest REQUIRED)
# The distribution's interpreter is the one that sees the distribution's packages.
find_program(ABOUND_PYTHON python3 HINTS /usr/bin REQUIRED)

# Each folder of unit/ is one GoogleTest program, linked with the library of the same name.
file(GLOB areas CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*)
foreach(area ${areas})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS unit/${area}/*.cpp)
  # Sources named *_avx2.cpp are compiled for AVX2 and FMA, and called only if the processor has
  # them. They come last, so that the linker keeps another file's copy of a shared inline function.
  file(GLOB_RECURSE avx2_sources CONFIGURE_DEPENDS unit/${area}/*_avx2.cpp)
  list(FILTER sources EXCLUDE REGEX "_avx2\\.cpp$")
  set_source_files_properties(${avx2_sources} PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  add_executable(${area}_tests ${sources} ${avx2_sources})
  abound_compile_by_folder(${area}_tests ${sources})
  target_link_libraries(${area}_tests PRIVATE abound_${area} GTest::gtest_main)
  if(area MATCHES "codegen|solvers")
    target_link_libraries(${area}_tests PRIVATE abound_frontend)
  endif()
  add_test(NAME unit.${area} COMMAND ${area}_tests --gtest_brief=1)
endforeach()

# Links every object of the query library into a shared object, as a binding to a language does.
add_library(library_client MODULE library/client.cpp)
target_link_libraries(library_client PRIVATE $<LINK_LIBRARY:WHOLE_ARCHIVE,abound_api>)
target_link_options(library_client PRIVATE LINKER:--no-undefined)

add_test(NAME lit
         COMMAND ${ABOUND_PYTHON} ${LLVM_TOOLS_BINARY_DIR}/../build/utils/lit/lit.py -sv
                 --param build=${PROJECT_BINARY_DIR} --param llvm=${LLVM_TOOLS_BINARY_DIR}
                 ${CMAKE_CURRENT_SOURCE_DIR}/lit)

# Further arguments are settings of the environment.
function(abound_system_test name script)
  get_filename_component(script ${script} ABSOLUTE)
  add_test(NAME ${name} COMMAND ${ABOUND_PYTHON} -B -m pytest -q -p no:cacheprovider ${script})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "ABOUND_BUILD=${PROJECT_BINARY_DIR};${ARGN}")
endfunction()

file(GLOB scripts CONFIGURE_DEPENDS system/test_*.py)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE "test_" "system." name ${name})
  abound_system_test(${name} ${script})
endforeach()

if(ABOUND_PYTHON_MODULE)
  add_subdirectory(python)
endif()
add_subdirectory(fuzz)
add_subdirectory(variants)
