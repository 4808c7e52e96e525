// A query's checkpoint file and its executor, both of which the package's Python part handles.
#pragma once

#include "python/native/bindings.h"
#include "solvers/state/executor.h"

namespace abound::python {

// Calls Python from work that runs without its lock. What Python raises cancels the work, and is
// kept until that has stopped.
class Callbacks {
 public:
  // Does nothing once something was raised.
  void call(const std::function<void()>& body) noexcept;
  void call_even_so(const std::function<void()>& body) noexcept;
  void rethrow() const;

  std::atomic<bool> cancel = false;

 private:
  std::exception_ptr raised_;
};

// `file` is an abound._files.Checkpoint.
api::StateStore store_in(nb::handle file, const Query& query, Callbacks& callbacks);

// `tasks` is an abound._executors.Tasks.
std::unique_ptr<solvers::Executor> executor_of(nb::handle tasks, Callbacks& callbacks);

}  // namespace abound::python
