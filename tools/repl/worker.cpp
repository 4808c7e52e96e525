#include "tools/repl/worker.h"

#include "tools/system/console.h"

namespace abound::tools {

using namespace std::chrono_literals;

std::optional<Result> Worker::run(const std::shared_ptr<Runner>& runner,
                                  const QueryPointer& query) {
  // A flag of its own, which stays set when the REPL moves on.
  auto interrupt = std::make_shared<std::atomic<bool>>(false);
  std::future<Result> result =
      std::async(std::launch::async, [=] { return runner->run(query, *interrupt); });
  while (result.wait_for(20ms) != std::future_status::ready) {
    if (!InterruptScope::requested()) continue;
    *interrupt = true;
    if (can_redraw(Stream::Error)) print_error("\r\033[K");
    if (result.wait_for(searches(*query) ? 3000ms : 0ms) != std::future_status::ready) {
      abandoned_.push_back(std::move(result));
      return std::nullopt;
    }
  }
  return result.get();
}

bool Worker::is_busy() {
  std::erase_if(abandoned_,
                [](const auto& each) { return each.wait_for(0ms) == std::future_status::ready; });
  return !abandoned_.empty();
}

}  // namespace abound::tools
