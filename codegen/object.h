// Kernels as files for C programs, and the text of any program's machine code.
//
// `cpu` is a processor name that LLVM knows, "native" for this one, or empty for every processor of
// the target. Mistakes are thrown as ir::Error.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ir/program.h"

namespace abound::codegen {

struct Kernel {
  std::string name;
  std::string source;   // The statement as written.
  ir::Program program;  // Lowered for ir::Reader::Kernel.
  std::vector<ir::Parameter> variables, given;
  ir::Location location;
};

// Throws unless `cpu` names a processor that code can be made for.
void check_cpu(std::string_view cpu);
// Throws, at the kernel's place, unless C and C++ can declare all these kernels together. The next
// three functions do this themselves.
void check_kernel_names(std::span<const Kernel> kernels);

// The bytes of a file that defines NAME and NAME_batch for each kernel, and nothing else.
std::string object_file(std::span<const Kernel> kernels, std::string_view cpu = {});
// Runs the system's linker.
std::string shared_library(std::span<const Kernel> kernels, std::string_view cpu = {});
// The header that declares them.
std::string c_header(std::span<const Kernel> kernels);

enum class Listing : std::uint8_t { Llvm, Assembly };

// The optimised functions `name` and `name`_batch that the JIT would make of any program. Here an
// empty `cpu` means this processor.
std::string listing(const ir::Program& program, std::string_view name, Listing kind,
                    std::string_view cpu = {});

}  // namespace abound::codegen
