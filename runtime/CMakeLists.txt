set(generated ${PROJECT_BINARY_DIR}/generated/runtime/functions)

# catalog.h includes the file of each elementary function.
file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} functions/*.h)
list(REMOVE_ITEM headers runtime/functions/all.h)
list(TRANSFORM headers REPLACE ".+" "#include \"\\0\"")
list(JOIN headers "\n" includes)
file(CONFIGURE OUTPUT ${generated}/catalog.h CONTENT "#pragma once\n\n${includes}\n")

# turning_tables.h comes from the functions' own series, run at high precision.
add_executable(abound_tabulate enclosure/tabulate_main.cpp big_float.cpp
                               point/big_float_functions.cpp)
target_link_libraries(abound_tabulate PRIVATE Boost::headers ${MPFR_LIBRARY} ${GMP_LIBRARY})
set_target_properties(abound_tabulate PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                 ${CMAKE_CURRENT_BINARY_DIR})
add_custom_command(OUTPUT ${generated}/turning_tables.h
                   COMMAND abound_tabulate ${generated}/turning_tables.h
                   DEPENDS abound_tabulate)
# Whatever includes runtime/functions/all.h must depend on this target, or on abound_runtime.
add_custom_target(abound_turning_tables DEPENDS ${generated}/turning_tables.h)

abound_library(runtime Boost::headers ${MPFR_LIBRARY} ${GMP_LIBRARY})
add_dependencies(abound_runtime abound_turning_tables)
# The tests with another Boost replace single objects of this library.
set_target_properties(abound_runtime PROPERTIES UNITY_BUILD OFF)
