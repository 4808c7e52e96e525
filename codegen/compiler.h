// Turns functions into evaluators for one query.
#pragma once

#include <algorithm>
#include <mutex>

#include "codegen/batch.h"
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
    auto evaluator = make_evaluator<Real>(ir::lower(function, options), engine_);
    std::lock_guard lock(mutex_);
    return *evaluators_.emplace_back(std::move(evaluator));
  }

  // Whether any of the work ran as compiled code.
  bool used_jit() const {
    std::lock_guard lock(mutex_);
    return std::ranges::any_of(evaluators_, [](const auto& each) { return each->is_compiled(); });
  }

 private:
  Engine engine_;
  mutable std::mutex mutex_;
  std::vector<std::shared_ptr<const Evaluator<Real>>> evaluators_;
};

}  // namespace abound::codegen
