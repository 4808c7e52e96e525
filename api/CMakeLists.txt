find_package(nlohmann_json REQUIRED)

abound_library(api abound_solvers)
target_link_libraries(abound_api PRIVATE TBB::tbb nlohmann_json::nlohmann_json)
