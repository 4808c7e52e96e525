# Generates the lexer and the parser from Abound.g4.

set(ABOUND_ANTLR_JAR "" CACHE FILEPATH "ANTLR's complete jar, in place of the antlr4 command")
if(ABOUND_ANTLR_JAR)
  find_package(Java REQUIRED COMPONENTS Runtime)
  set(generator ${Java_JAVA_EXECUTABLE} -jar ${ABOUND_ANTLR_JAR})
else()
  find_program(ABOUND_ANTLR antlr4 REQUIRED)
  set(generator ${ABOUND_ANTLR})
endif()
find_package(antlr4-runtime REQUIRED CONFIG)

# Version 4.10 changed how a generated parser stores its tables.
execute_process(COMMAND ${generator} OUTPUT_VARIABLE banner ERROR_VARIABLE banner)
if(NOT banner MATCHES "Version ([0-9]+\\.[0-9.]+)")
  message(FATAL_ERROR "The ANTLR generator does not run: ${banner}")
endif()
set(generator_version ${CMAKE_MATCH_1})
if((generator_version VERSION_LESS 4.10 AND ANTLR_VERSION VERSION_GREATER_EQUAL 4.10) OR
   (generator_version VERSION_GREATER_EQUAL 4.10 AND ANTLR_VERSION VERSION_LESS 4.10))
  message(FATAL_ERROR
          "The ANTLR generator is ${generator_version} and its C++ runtime ${ANTLR_VERSION}, but both "
          "must be on the same side of 4.10. Pass a matching jar as -DABOUND_ANTLR_JAR=PATH.")
endif()

set(output ${PROJECT_BINARY_DIR}/generated/grammar)
set(sources ${output}/AboundLexer.cpp ${output}/AboundParser.cpp)
add_custom_command(
  OUTPUT ${sources} ${output}/AboundLexer.h ${output}/AboundParser.h
  COMMAND ${generator} -Dlanguage=Cpp -Werror -no-listener -package abound::grammar -o ${output}
          Abound.g4
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS Abound.g4
  COMMENT "Generating the parser")

add_library(abound_grammar STATIC ${sources})
# C++20 gives the u8 strings of older generators another type.
set_target_properties(abound_grammar PROPERTIES CXX_STANDARD 17)
target_compile_options(abound_grammar PRIVATE -w)
target_include_directories(abound_grammar SYSTEM PUBLIC ${ANTLR4_INCLUDE_DIR} ${output})
# The static runtime starts sooner, but is not position-independent.
target_link_libraries(abound_grammar INTERFACE
                      $<IF:$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>,antlr4_static,antlr4_shared>)
