// A function as a search over boxes sees it: its enclosures, each compiled at the first request.
#pragma once

#include <map>

#include "solvers/search.h"

namespace abound::solvers {

// Safe to use from several threads.
template <class Real>
class Model {
 public:
  Model(codegen::Compiler<Real>& compiler, ir::Function function);

  const ir::Function& function() const { return function_; }
  // Of degree 2, or less if the function is too large for that.
  const codegen::Evaluator<Real>& quadratic() const { return *quadratic_; }
  // Null if it would pass a limit.
  const codegen::Evaluator<Real>* evaluator(int degree, ir::Method method) const;
  // Whether cutting this variable can help to tell where the function has a value.
  bool is_guarded(std::size_t variable) const;

 private:
  codegen::Compiler<Real>& compiler_;
  ir::Function function_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<int, ir::Method>, const codegen::Evaluator<Real>*> evaluators_;
  mutable std::vector<bool> guarded_;
  mutable std::atomic<bool> knows_guarded_ = false;
  const codegen::Evaluator<Real>* quadratic_ = nullptr;
};

}  // namespace abound::solvers
