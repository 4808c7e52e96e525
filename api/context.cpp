#include "api/context.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

namespace abound::api {

struct Arena::State {
  tbb::task_arena arena;
};

namespace {

// oneTBB prints a warning if an arena asks for more than the process allows.
int allowed(int threads) {
  using Control = tbb::global_control;
  return std::min(threads,
                  static_cast<int>(Control::active_value(Control::max_allowed_parallelism)));
}

}  // namespace

Arena::Arena(int threads) : state_(new State{tbb::task_arena(allowed(threads))}) {
  // Setting up is the client's cost, and no part of the first query's time.
  execute([] {});
}

Arena::~Arena() = default;

void Arena::execute(const std::function<void()>& work) const { state_->arena.execute(work); }

KernelCache::Code KernelCache::compiled(const std::shared_ptr<const ir::Function>& function,
                                        const ir::LowerOptions& options, codegen::Engine engine) {
  {
    std::lock_guard lock(mutex_);
    if (auto kernel = kernels_.find(function); kernel != kernels_.end()) {
      auto found = kernel->second.find({options, engine});
      if (found != kernel->second.end()) return found->second;
    }
    std::erase_if(kernels_, [](const auto& entry) { return entry.first.expired(); });
  }
  Code code = codegen::make_evaluator<double>(ir::lower(*function, options), engine);
  std::lock_guard lock(mutex_);
  return kernels_[function].try_emplace({options, engine}, std::move(code)).first->second;
}

}  // namespace abound::api
