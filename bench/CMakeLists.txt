find_package(benchmark REQUIRED)

# Each file of micro/ is one Google Benchmark program: micro/NAME.cpp becomes bench_NAME.
file(GLOB sources CONFIGURE_DEPENDS micro/*.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} ${source})
  target_link_libraries(bench_${name} PRIVATE abound_codegen abound_frontend benchmark::benchmark_main)
endforeach()
