abound_library(solvers abound_codegen)

set(table ${PROJECT_BINARY_DIR}/generated/solvers/integration/gauss_table.h)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/generated/solvers/integration)
add_executable(abound_tabulate_gauss integration/gauss_main.cpp integration/legendre.cpp)
target_link_libraries(abound_tabulate_gauss PRIVATE abound_runtime)
set_target_properties(abound_tabulate_gauss PROPERTIES RUNTIME_OUTPUT_DIRECTORY
                                                       ${CMAKE_CURRENT_BINARY_DIR})
add_custom_command(OUTPUT ${table} COMMAND abound_tabulate_gauss ${table}
                   DEPENDS abound_tabulate_gauss)
target_sources(abound_solvers PRIVATE ${table})
