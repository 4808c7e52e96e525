# The package's tests run in the Python that it was built for.
# Further arguments come first on its path.
function(abound_python_test name script)
  add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${script})
  string(JOIN ":" path ${ARGN} ${PROJECT_BINARY_DIR}/python)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
                       "ABOUND_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${path}")
endfunction()

find_package(Python REQUIRED COMPONENTS Interpreter)
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE "test_" "" name ${name})
  abound_python_test(python.${name} ${script})
  if(name MATCHES "^jax" AND EXISTS ${PROJECT_BINARY_DIR}/old-jax)
    abound_python_test(python.old_${name} ${script} ${PROJECT_BINARY_DIR}/old-jax)
  endif()
endforeach()
