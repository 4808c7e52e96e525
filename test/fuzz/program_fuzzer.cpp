// Any bytes, as a program, give valid IR or a short, harmless diagnostic with a place.
#include "api/query.h"
#include "frontend/checker.h"
#include "frontend/text/encoding.h"
#include "test/fuzz/valid_function.h"

using namespace abound;

namespace {

void require_readable(const ir::Error& error, std::string diagnostic) {
  fuzz::require(error.location.line > 0, "the error has no place", diagnostic);
  fuzz::require(diagnostic.size() < 4000, "the diagnostic is too long", diagnostic);
  std::erase(diagnostic, '\n');
  fuzz::require(frontend::printable(diagnostic) == diagnostic, "the diagnostic is not plain text");
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  std::string_view text = fuzz::as_text(bytes, size);
  // No made-up path is opened. The readers have a fuzzer of their own.
  if (frontend::decode_text(text).find("load") != std::string::npos) return -1;

  bool interactive = size % 4 == 0;
  frontend::Checker checker(interactive);
  std::uint32_t source = checker.add_source("fuzz.ab", text, {});
  try {
    for (const auto& query : checker.check(source)) {
      const api::QueryView seen = api::view(*query);
      fuzz::require_valid(seen.function);
      for (const auto& constraint : seen.constraints) fuzz::require_valid(constraint.margin);
      if (const auto* call = std::get_if<api::Call>(query.get())) {
        for (const auto& value : call->given) fuzz::require_valid(value);
      }
    }
    if (interactive) {
      checker.syntax_tree(source);
      fuzz::require(!frontend::is_unfinished(text), "a whole program counts as unfinished");
    }
  } catch (const ir::Error& error) {
    require_readable(error, checker.describe(error));
    fuzz::require(checker.definitions().empty(), "definitions outlive an error");
  }
  return 0;
}
