// Turns functions into evaluators for one query.
#pragma once

#include <algorithm>
#include <mutex>

#include "codegen/batch.h"
#include "codegen/rough.h"
#include "runtime/rounding.h"

namespace abound::codegen {

// Safe to use from several threads.
template <class Real>
class Compiler {
 public:
  explicit Compiler(Engine engine = Engine::Auto) : engine_(engine) {}

  // The result lives as long as the compiler. Throws ir::Error if a limit is passed.
  const Evaluator<Real>& compile(const ir::Function& function, const ir::LowerOptions& options) {
    runtime::RoundNearest for_llvm;
    return keep(make_evaluator<Real>(ir::lower(function, options), engine_));
  }
  // For results of which a few digits are enough, on the terms of `make_rough_evaluator`.
  const Evaluator<Real>& compile_roughly(const ir::Function& function,
                                         const ir::LowerOptions& options) {
    if constexpr (std::is_same_v<Real, double>) {
      return compile(function, options);
    } else {
      runtime::RoundNearest for_lowering;
      return keep(make_rough_evaluator(ir::lower(function, options)));
    }
  }

  // Whether any of the work ran as compiled code.
  bool used_jit() const {
    std::lock_guard lock(mutex_);
    return std::ranges::any_of(evaluators_, [](const auto& each) { return each->is_compiled(); });
  }

 private:
  const Evaluator<Real>& keep(std::shared_ptr<const Evaluator<Real>> evaluator) {
    std::lock_guard lock(mutex_);
    return *evaluators_.emplace_back(std::move(evaluator));
  }

  Engine engine_;
  mutable std::mutex mutex_;
  std::vector<std::shared_ptr<const Evaluator<Real>>> evaluators_;
};

}  // namespace abound::codegen
