// Turns functions into compiled enclosures for one query.
#pragma once

#include <algorithm>
#include <mutex>

#include "codegen/enclosure.h"
#include "runtime/rounding.h"

namespace abound::codegen {

// Safe to use from several threads.
template <class Real>
class Compiler {
 public:
  explicit Compiler(Engine engine = Engine::Auto) : engine_(engine) {}

  // The result lives as long as the compiler. Throws ir::Error if a limit is passed.
  const Enclosure<Real>& compile(const ir::Function& function, const ir::LowerOptions& options) {
    runtime::RoundNearest for_llvm;
    auto enclosure = make_enclosure<Real>(ir::lower(function, options), engine_);
    std::lock_guard lock(mutex_);
    return *enclosures_.emplace_back(std::move(enclosure));
  }

  // Whether any of the work ran as compiled code.
  bool used_jit() const {
    std::lock_guard lock(mutex_);
    return std::ranges::any_of(enclosures_, [](const auto& each) { return each->is_compiled(); });
  }

 private:
  Engine engine_;
  mutable std::mutex mutex_;
  std::vector<std::shared_ptr<const Enclosure<Real>>> enclosures_;
};

}  // namespace abound::codegen
