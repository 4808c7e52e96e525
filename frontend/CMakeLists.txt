abound_library(frontend abound_api)
target_link_libraries(abound_frontend PRIVATE abound_grammar ZLIB::ZLIB)
