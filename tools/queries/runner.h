// From a checked query to its result.
#pragma once

#include "tools/queries/kernels.h"

namespace abound::tools {

struct RunOptions {
  codegen::Engine engine = codegen::Engine::Auto;
  int threads = 0;  // 0 is one for each processor.
  bool json = false;
};

// Whether the query searches, and so can be stopped early with a result that holds.
bool searches(const frontend::Query& query);

// Throws the errors that show without running the query: in its region, and in its output paths.
void inspect(const frontend::Query& query);

// Safe to use from several threads.
class Runner {
 public:
  // Interactively, kernels compile as they are defined, and every result can be drawn.
  Runner(const RunOptions& options, bool interactive);
  ~Runner();

  // Writes no file and prints no result.
  Result run(const QueryPointer& query, const std::atomic<bool>& interrupt);

 private:
  struct Threads;

  RunOptions options_;
  bool interactive_;
  std::unique_ptr<Threads> threads_;  // Absent unless their number is chosen.
  KernelCache kernels_;
};

}  // namespace abound::tools
