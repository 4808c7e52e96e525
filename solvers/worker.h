// Works on slices of a search that runs elsewhere.
#pragma once

#include "solvers/state/crew.h"

namespace abound::solvers {

// For one thread at a time. It keeps its compiled code from slice to slice, and no box.
class Worker {
 public:
  // `data` has at least the tensors that the brief names.
  Worker(std::string_view brief, const NamedData& data, codegen::Engine engine);

  std::string work(std::string_view slice, double seconds);

 private:
  int bits_ = 0;
  std::unique_ptr<SliceWorker> inner_;
};

}  // namespace abound::solvers
