// Runs the REPL's queries so that Ctrl-C always brings the prompt back.
#pragma once

#include <future>

#include "tools/queries/runner.h"

namespace abound::tools {

// After Ctrl-C a search stops and gives what it has. Lowering, compiling and evaluating cannot be
// stopped, so each query runs on a thread of its own, which can be left to finish unheard.
class Worker {
 public:
  // Nothing if the query was abandoned. Throws what the query throws.
  std::optional<Result> run(const std::shared_ptr<Runner>& runner, const QueryPointer& query);

  // Whether an abandoned query is still running. Destruction waits for those.
  bool is_busy();

 private:
  std::vector<std::future<Result>> abandoned_;
};

}  // namespace abound::tools
