# Programs that are linked once more, with some objects replaced, to test what this machine would
# not otherwise run. Nothing else is compiled twice.

# Makes VARIANT_PROGRAM. The further arguments come before the libraries, so the linker takes their
# symbols and leaves the libraries' own.
function(abound_variant variant program)
  add_executable(${variant}_${program} $<TARGET_OBJECTS:${program}> ${ARGN})
  get_target_property(libraries ${program} LINK_LIBRARIES)
  list(FILTER libraries INCLUDE REGEX "^(abound_|GTest::)")
  target_link_libraries(${variant}_${program} PRIVATE ${libraries})
  set_target_properties(${variant}_${program} PROPERTIES LINKER_LANGUAGE CXX)
  add_dependencies(${variant}_${program} ${program})
endfunction()

# The AVX-512 runtime, translated to AVX2 and put in the place of the AVX2 one.
if(avx2 IN_LIST ABOUND_ISAS AND avx512 IN_LIST ABOUND_ISAS)
  set(retargeted "")
  foreach(part operations executor functions arrays)
    set(name avx2_${part})
    set(bitcode ${PROJECT_BINARY_DIR}/codegen/avx512_${part}.bc)
    configure_file(${PROJECT_SOURCE_DIR}/codegen/engines/embed_bitcode.s.in ${name}_bitcode.s)
    add_custom_command(
      OUTPUT ${name}.o ${name}_bitcode.o
      BYPRODUCTS ${name}.bc
      COMMAND ${ABOUND_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/retarget.py ${LLVM_TOOLS_BINARY_DIR}
              ${bitcode} ${name}
      COMMAND ${CMAKE_C_COMPILER} -c ${name}_bitcode.s -o ${name}_bitcode.o
      DEPENDS retarget.py ${bitcode} ${PROJECT_SOURCE_DIR}/codegen/engines/embed_bitcode.s.in
      VERBATIM)
    list(APPEND retargeted ${name}.o ${name}_bitcode.o)
  endforeach()
  # One target owns the commands, or two might run them at once.
  add_custom_target(retargeted_runtime DEPENDS ${retargeted})
  add_dependencies(retargeted_runtime abound_codegen)
  foreach(program abound codegen_tests)
    abound_variant(retargeted ${program} ${retargeted})
    add_dependencies(retargeted_${program} retargeted_runtime)
  endforeach()
  add_test(NAME retargeted.unit.codegen COMMAND retargeted_codegen_tests --gtest_brief=1)
  set_tests_properties(retargeted.unit.codegen PROPERTIES ENVIRONMENT ABOUND_CPU=avx2)
  # Long sums cannot be compared with AVX2 bit for bit, so they are checked against the truth.
  abound_system_test(retargeted.system.tensors ../system/test_tensors.py ABOUND_CPU=avx2
                     ABOUND_EXECUTABLE=$<TARGET_FILE:retargeted_abound>)
endif()

set(ABOUND_OTHER_BOOST "" CACHE PATH "The include folder of a second Boost, to test with as well")
if(ABOUND_OTHER_BOOST)
  if(NOT EXISTS ${ABOUND_OTHER_BOOST}/boost/version.hpp)
    message(FATAL_ERROR "ABOUND_OTHER_BOOST holds no boost/version.hpp: ${ABOUND_OTHER_BOOST}")
  endif()
  # Only the runtime links with Boost, and none of its headers includes it.
  get_target_property(sources abound_runtime SOURCES)
  add_library(other_boost OBJECT)
  foreach(source ${sources})
    file(STRINGS ${source} includes REGEX "^#include <boost/")
    if(includes)
      target_sources(other_boost PRIVATE ${source})
    endif()
  endforeach()
  target_include_directories(other_boost SYSTEM BEFORE PRIVATE ${ABOUND_OTHER_BOOST})

  # This test includes Boost itself, so it too is compiled again.
  add_executable(other_boost_number_tests ../unit/runtime/big_float_test.cpp
                                          ../unit/runtime/rational_test.cpp)
  target_include_directories(other_boost_number_tests SYSTEM BEFORE PRIVATE ${ABOUND_OTHER_BOOST})
  target_link_libraries(other_boost_number_tests PRIVATE other_boost abound_runtime
                                                         GTest::gtest_main)
  add_test(NAME other_boost.unit COMMAND other_boost_number_tests --gtest_brief=1)

  abound_variant(other_boost abound $<TARGET_OBJECTS:other_boost>)
  foreach(name docs integrate)
    abound_system_test(other_boost.system.${name} ../system/test_${name}.py
                       ABOUND_EXECUTABLE=$<TARGET_FILE:other_boost_abound>)
  endforeach()
endif()
