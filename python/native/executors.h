// Both sides of an executor: the search's, which hands slices to Python, and a worker's.
#pragma once

#include "python/native/running.h"
#include "solvers/state/executor.h"

namespace abound::python {

// `tasks` is an abound._executors.Tasks.
std::unique_ptr<solvers::Executor> executor_of(nb::handle tasks, Callbacks& callbacks);

}  // namespace abound::python
