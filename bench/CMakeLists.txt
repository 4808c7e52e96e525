find_package(benchmark REQUIRED)

# Each file of micro/ is one Google Benchmark program: micro/NAME.cpp becomes bench_NAME.
file(GLOB sources CONFIGURE_DEPENDS micro/*.cpp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} ${source})
  target_link_libraries(bench_${name} PRIVATE abound_codegen abound_frontend
                                              benchmark::benchmark_main)
  # Those that instantiate the runtime's templates themselves get this processor's vectors.
  target_compile_options(bench_${name} PRIVATE -march=native)
endforeach()

add_executable(time_kernel time_kernel.cpp)
target_link_libraries(time_kernel PRIVATE ${CMAKE_DL_LIBS})
