// What queries run with, apart from their own clauses.
#pragma once

#include <map>

#include "solvers/search.h"

namespace abound::solvers {
class Executor;
}

namespace abound::api {

struct SearchState;

// Threads for queries to run on: a oneTBB arena. None starts until there is parallel work for it.
class Arena {
 public:
  explicit Arena(int threads);
  ~Arena();

  void execute(const std::function<void()>& work) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// A kernel's code is freed once its last copy is gone. Safe to use from several threads.
class KernelCache {
 public:
  using Code = std::shared_ptr<const codegen::Evaluator<double>>;

  Code compiled(const std::shared_ptr<const ir::Function>& function,
                const ir::LowerOptions& options, codegen::Engine engine);

 private:
  using Variants = std::map<std::pair<ir::LowerOptions, codegen::Engine>, Code>;

  std::mutex mutex_;
  std::map<std::weak_ptr<const ir::Function>, Variants, std::owner_less<>> kernels_;
};

// Where a query's searches are kept. The first two may throw ir::Error.
struct StateStore {
  std::function<std::optional<SearchState>()> load;  // Nothing for a new search.
  std::function<void(const SearchState&)> save;      // Every few seconds, and at the end.
  std::function<void(const ir::Error&)> warn;        // Of the first save that fails on the way.
};

// Several threads may run queries in one context at once, unless it has a store or an executor.
struct Context {
  codegen::Engine engine = codegen::Engine::Auto;
  // If null, the arena of the calling thread, which by default has a thread for each processor.
  std::shared_ptr<const Arena> arena;
  // Once it is set, a search ends with what it has, and any other query throws runtime::Cancelled.
  const std::atomic<bool>* cancel = nullptr;
  // Called after each round of a search, by one thread at a time.
  std::function<void(const solvers::Progress&)> on_progress;
  std::shared_ptr<KernelCache> kernels = std::make_shared<KernelCache>();
  // Whether kernels compile as they are defined, and every result keeps what its picture needs.
  bool is_interactive = false;
  const StateStore* store = nullptr;  // For a query that takes `checkpoint`.
  solvers::Executor* executor = nullptr;
};

}  // namespace abound::api
