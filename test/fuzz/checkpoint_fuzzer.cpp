// Any bytes, as a checkpoint, give an error or a search that can go on.
//
// Random changes would never get past the checksum and the keys. So the bytes are also tried as
// each record of a true state, after a first byte that chooses the query.
#include "api/checkpoint.h"
#include "api/run.h"
#include "frontend/checker.h"
#include "test/fuzz/fuzz.h"

using namespace abound;

namespace {

constexpr const char* program = R"(
minimize x*sin(3*y) + cos(x*y) for x in [-4, 4], y in [0, inf] subject to x + y <= 3 with timeout=0.01
solve x^2 == y, sin(y) == x/4 for x in [-3, 3], y in [0, 9] with timeout=0.01
prove sin(x)/x <= 1.01 for x in [-1, 1] with precision=64, timeout=0.01
maximize x*y for x in [0, 2], y in [0, 2] subject to x^2 + y^2 == 2 with timeout=0.01
)";

struct Search {
  std::shared_ptr<const api::Query> query;
  api::SearchState state;
};

api::SearchState resumed(const api::Query& query, std::optional<api::SearchState> earlier) {
  static const auto one_thread = std::make_shared<api::Arena>(1);
  api::SearchState last;
  const api::StateStore store = {.load = [&] { return earlier; },
                                 .save = [&](const api::SearchState& state) { last = state; }};
  api::run(query, {.engine = codegen::Engine::Interpreter, .arena = one_thread, .store = &store});
  return last;
}

std::vector<Search> true_searches() {
  static frontend::Checker checker;
  std::vector<Search> all;
  for (const auto& query : checker.check(checker.add_source("<fuzz>", program, "."))) {
    Search& search = all.emplace_back(query);
    // A slow start may take up the whole time.
    while (search.state.records.empty()) search.state = resumed(*query, {});
  }
  return all;
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  static const std::vector<Search> searches = true_searches();
  const std::string_view text = fuzz::as_text(bytes, size);
  try {
    fuzz::require(checkpoint_bytes(api::read_checkpoint(text, "f")) == text, "a file changes");
  } catch (const ir::Error& error) {
    fuzz::require(std::string_view(error.what()).starts_with("'f' is"), error.what());
  }
  if (size == 0) return 0;
  const auto& [query, state] = searches[bytes[0] % searches.size()];
  api::SearchState changed = state;
  changed.records[bytes[0] / searches.size() % state.records.size()].bytes = text.substr(1);
  try {
    resumed(*query, changed);
  } catch (const ir::Error& error) {
    // A record without boxes claims that no point has a value.
    const std::string_view message = error.what();
    fuzz::require(message.ends_with("is damaged") || message.find("no value") != message.npos,
                  message);
  }
  return 0;
}
