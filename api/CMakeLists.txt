find_package(nlohmann_json REQUIRED)

abound_library(api abound_solvers)
target_link_libraries(abound_api PRIVATE TBB::tbb ZLIB::ZLIB nlohmann_json::nlohmann_json)
