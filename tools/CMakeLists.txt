find_package(CLI11 REQUIRED)
find_library(EDIT_LIBRARY edit REQUIRED)

abound_library(tools abound_frontend TBB::tbb ${EDIT_LIBRARY})

add_executable(abound main.cpp)
target_link_libraries(abound PRIVATE abound_tools CLI11::CLI11)
target_compile_definitions(abound_tools PUBLIC ABOUND_VERSION="${PROJECT_VERSION}")
