# Each NAME_fuzzer.cpp is a libFuzzer target, whose seeds are in seeds/NAME. Configured with
# -DABOUND_SANITIZE=address,undefined,fuzzer-no-link they link with libFuzzer. Otherwise they link
# with a small mutation loop that takes the same flags, so the tests need no second build.
if(ABOUND_SANITIZE MATCHES "fuzzer-no-link")
  add_library(fuzz_driver INTERFACE)
  target_link_options(fuzz_driver INTERFACE -fsanitize=fuzzer)
else()
  add_library(fuzz_driver STATIC driver.cpp)
endif()

function(abound_fuzzer name runs)
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
  target_link_libraries(${name}_fuzzer PRIVATE fuzz_driver ${ARGN})
  # libFuzzer writes what it finds to the first folder.
  set(corpus ${CMAKE_CURRENT_BINARY_DIR}/corpus/${name})
  file(MAKE_DIRECTORY ${corpus})
  add_test(NAME fuzz.${name} COMMAND ${name}_fuzzer -seed=1 -runs=${runs} ${corpus}
                                     ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name})
endfunction()

abound_fuzzer(program 8000 abound_frontend)
abound_fuzzer(ir 20000 abound_ir)
abound_fuzzer(data 20000 abound_frontend)
abound_fuzzer(checkpoint 2000 abound_frontend)
abound_fuzzer(soundness 1500 abound_frontend abound_codegen)
target_sources(soundness_fuzzer PRIVATE reference.cpp)
