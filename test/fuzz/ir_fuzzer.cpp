// Any bytes, as IR, give a function that the passes can work on, or an error with a place.
#include "ir/transforms.h"
#include "test/fuzz/valid_function.h"

using namespace abound;

int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  try {
    ir::Function function = ir::parse(fuzz::as_text(bytes, size));
    fuzz::require_valid(function);
    fuzz::require_valid(ir::simplify(function));
  } catch (const ir::Error& error) {
    fuzz::require(error.location.line > 0, "the error has no place", error.what());
  }
  return 0;
}
