find_package(CLI11 REQUIRED)
find_library(EDIT_LIBRARY edit REQUIRED)

abound_library(tools abound_frontend TBB::tbb ${EDIT_LIBRARY})

add_executable(abound main.cpp)
target_link_libraries(abound PRIVATE abound_tools CLI11::CLI11)
target_link_options(abound PRIVATE LINKER:-T,${CMAKE_CURRENT_SOURCE_DIR}/text_order.ld)
set_target_properties(abound PROPERTIES LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/text_order.ld)
target_compile_definitions(abound_tools PUBLIC ABOUND_VERSION="${PROJECT_VERSION}")
