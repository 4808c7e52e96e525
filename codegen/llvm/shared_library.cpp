// Makes a shared library of an object file, with the system's linker.

#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/raw_ostream.h>

#include "codegen/object.h"

namespace abound::codegen {
namespace {

namespace fs = llvm::sys::fs;

void require(std::error_code failure, const std::string& attempt) {
  if (failure) throw ir::Error("cannot " + attempt + ": " + failure.message());
}

void write_file(const std::string& path, const std::string& bytes) {
  std::error_code failure;
  llvm::raw_fd_ostream file(path, failure);
  require(failure, "write " + path);
  file << bytes;
  file.close();
  failure = file.error();
  file.clear_error();
  require(failure, "write " + path);
}

std::string read_file(const std::string& path) {
  const auto file = llvm::MemoryBuffer::getFile(path);
  require(file.getError(), "read " + path);
  return (*file)->getBuffer().str();
}

// A C compiler knows where the C library is. Without it, the program that loads the kernels
// supplies the few functions that they need.
std::string find_linker() {
  for (const char* name : {"cc", "gcc", "clang", "ld", "ld.lld"}) {
    if (const auto path = llvm::sys::findProgramByName(name)) return *path;
  }
  throw ir::Error("a shared library needs a linker, and neither cc nor ld is on the PATH", {},
                  "install binutils or a C compiler, or write an object file (.o) instead");
}

}  // namespace

std::string shared_library(std::span<const Kernel> kernels, std::string_view cpu) {
  const std::string linker = find_linker();
  const std::string code = object_file(kernels, cpu);

  llvm::SmallString<128> folder;
  require(fs::createUniqueDirectory("abound", folder), "make a temporary folder");
  const auto tidy = llvm::make_scope_exit([&] { std::ignore = fs::remove_directories(folder); });
  require(fs::make_absolute(folder), "find the temporary folder");
  const std::string object = (folder + "/kernels.o").str();
  const std::string library = (folder + "/kernels.so").str();
  const std::string log = (folder + "/log").str();
  write_file(object, code);

  const std::optional<llvm::StringRef> streams[] = {"", log, log};
  std::string problem;
  if (llvm::sys::ExecuteAndWait(linker, {linker, "-shared", "-o", library, object}, std::nullopt,
                                streams, 0, 0, &problem) != 0) {
    if (problem.empty()) problem = llvm::StringRef(read_file(log)).take_front(2000).trim().str();
    throw ir::Error(linker + " could not link the shared library" +
                    (problem.empty() ? "" : ": " + problem));
  }
  return read_file(library);
}

}  // namespace abound::codegen
