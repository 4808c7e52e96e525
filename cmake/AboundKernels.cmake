# abound_add_kernels(TARGET FILE.ab... [CPU NAME] [DEPENDS FILE...])
#
# Compiles each file's kernels into TARGET, whose sources can then include "FILE.h". If there is no
# such target, it is made as a static library. CPU is passed to `abound compile --cpu`. DEPENDS
# lists the data files that the programs load.
function(abound_add_kernels target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" CPU DEPENDS)
  if(NOT arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "abound_add_kernels(${target}) needs at least one .ab file")
  endif()
  if(NOT TARGET ${target})
    add_library(${target} STATIC)
    get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
    list(FILTER languages INCLUDE REGEX "^(C|CXX)$")
    list(GET languages 0 language)
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE ${language})
  endif()
  set(flags "")
  if(arg_CPU)
    set(flags --cpu ${arg_CPU})
  endif()

  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${target}_kernels)
  file(MAKE_DIRECTORY ${folder})
  foreach(program IN LISTS arg_UNPARSED_ARGUMENTS)
    get_filename_component(program ${program} ABSOLUTE)
    get_filename_component(stem ${program} NAME_WLE)
    set(object ${folder}/${stem}.o)
    add_custom_command(
      OUTPUT ${object} ${folder}/${stem}.h
      COMMAND abound::abound compile ${program} -o ${object} ${flags}
      DEPENDS abound::abound ${program} ${arg_DEPENDS}
      COMMENT "Compiling the kernels of ${stem}.ab"
      VERBATIM)
    # A step of its own, so that the header exists before any source of TARGET is compiled.
    string(MAKE_C_IDENTIFIER ${target}_${stem}_kernels step)
    add_custom_target(${step} DEPENDS ${object})
    add_dependencies(${target} ${step})
    set_source_files_properties(${object} TARGET_DIRECTORY ${target}
                                PROPERTIES GENERATED TRUE EXTERNAL_OBJECT TRUE)
    target_sources(${target} PRIVATE ${object})
  endforeach()
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${folder}>)
endfunction()
