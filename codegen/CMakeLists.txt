set(ABOUND_ISAS "sse2;avx2;avx512" CACHE STRING "Instruction sets that the runtime is built for")
set(flags_sse2 -march=x86-64)
set(flags_avx2 -march=x86-64 -mavx2 -mfma)
set(flags_avx512 ${flags_avx2} -mavx512f -mavx512dq -mavx512vl -mprefer-vector-width=512)

llvm_map_components_to_libnames(llvm_libraries orcjit linker x86codegen)
abound_library(codegen abound_ir abound_runtime)
target_link_libraries(abound_codegen PRIVATE ${llvm_libraries} TBB::tbb fmt::fmt)
target_include_directories(abound_codegen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})

# LLVM's inline allocators poison memory that its own, uninstrumented code never unpoisons.
if(ABOUND_SANITIZE)
  file(GLOB llvm_sources llvm/*.cpp)
  set_source_files_properties(${llvm_sources} PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
endif()

# Each part of the runtime is compiled once for each instruction set, to an object that holds both
# machine code and bitcode. Of the machine code only the part's table stays visible: otherwise the
# linker would merge the inline functions of different instruction sets.
set(objcopy ${LLVM_TOOLS_BINARY_DIR}/llvm-objcopy)
foreach(isa ${ABOUND_ISAS})
  if(NOT DEFINED flags_${isa})
    message(FATAL_ERROR "ABOUND_ISAS may hold sse2, avx2 and avx512, but not ${isa}")
  endif()
  target_compile_definitions(abound_codegen PRIVATE ABOUND_WITH_${isa})
  foreach(part operations executor functions arrays)
    set(name ${isa}_${part})
    add_library(abound_${name} OBJECT ${PROJECT_SOURCE_DIR}/runtime/execute/${part}_isa.cpp)
    target_compile_definitions(abound_${name} PRIVATE ABOUND_ISA=${isa})
    # The bitcode goes into users' object files, which need nothing but the C library.
    target_compile_options(abound_${name} PRIVATE ${flags_${isa}} -O2 -g0 -flto -ffat-lto-objects
                           -fPIC -fvisibility=hidden -fno-exceptions -fno-rtti -fno-sanitize=all
                           -fno-stack-protector)
    configure_file(engines/embed_bitcode.s.in ${name}_bitcode.s)
    add_custom_command(
      OUTPUT ${name}.o ${name}_bitcode.o
      BYPRODUCTS ${name}.bc
      COMMAND ${objcopy} --keep-global-symbol=abound_table_${name} --remove-section=.llvm.lto
              --dump-section=.llvm.lto=${name}.bc $<TARGET_OBJECTS:abound_${name}> ${name}.o
      COMMAND ${CMAKE_C_COMPILER} -c ${name}_bitcode.s -o ${name}_bitcode.o
      DEPENDS abound_${name} $<TARGET_OBJECTS:abound_${name}> engines/embed_bitcode.s.in
      VERBATIM)
    target_sources(abound_codegen PRIVATE ${name}.o ${name}_bitcode.o)
  endforeach()
  add_dependencies(abound_${isa}_functions abound_turning_tables)
  # A tape repeats, so the processor learns a tree of comparisons. An indirect jump it often
  # mispredicts, which doubled the time of small batches.
  target_compile_options(abound_${isa}_executor PRIVATE -fno-jump-tables)
endforeach()
