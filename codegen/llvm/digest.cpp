#include "codegen/digest.h"

#include <llvm/ADT/StringRef.h>
#include <llvm/Support/SHA256.h>

namespace abound::codegen {

std::string digest(std::string_view bytes) {
  llvm::SHA256 hash;
  hash.update(llvm::StringRef(bytes));
  const auto result = hash.final();
  return {result.begin(), result.end()};
}

}  // namespace abound::codegen
