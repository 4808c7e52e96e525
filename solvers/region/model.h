// A function as a search over boxes sees it: its enclosures, each compiled at the first request.
#pragma once

#include <map>

#include "solvers/region/method_choice.h"
#include "solvers/search.h"

namespace abound::solvers {

// Safe to use from several threads.
template <class Real>
class Model {
 public:
  // With a region on which it may lack a value, its enclosures take limits.
  Model(codegen::Compiler<Real>& compiler, ir::Function function, const Region<Real>& region = {});

  const ir::Function& function() const { return function_; }
  // As MethodPlan describes them.
  const codegen::Evaluator<Real>& for_boxes() const { return *for_boxes_; }
  const codegen::Evaluator<Real>& for_points() const { return *for_points_; }
  const codegen::Evaluator<Real>& for_values() const { return *for_values_; }
  const MethodPlan& plan() const { return plan_; }
  // Null if it would pass a limit.
  const codegen::Evaluator<Real>* evaluator(int degree, ir::Method method,
                                            bool blames = false) const;
  // Whether cutting this variable can help to tell where the function has a value.
  bool is_guarded(std::size_t variable) const;

 private:
  void choose_evaluators();
  bool needs_limits(const Region<Real>& region) const;

  codegen::Compiler<Real>& compiler_;
  ir::Function function_;
  MethodPlan plan_;
  bool takes_limits_ = false;
  mutable std::mutex mutex_;
  mutable std::map<ir::LowerOptions, const codegen::Evaluator<Real>*> evaluators_;
  mutable std::vector<bool> guarded_;
  mutable std::atomic<bool> knows_guarded_ = false;
  const codegen::Evaluator<Real>* for_boxes_ = nullptr;
  const codegen::Evaluator<Real>* for_points_ = nullptr;
  const codegen::Evaluator<Real>* for_values_ = nullptr;
};

}  // namespace abound::solvers
