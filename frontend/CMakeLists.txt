abound_library(frontend abound_ir)
target_link_libraries(abound_frontend PRIVATE abound_grammar ZLIB::ZLIB)
