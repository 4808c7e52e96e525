#include "python/native/running.h"

#include <csignal>

#include "api/checkpoint.h"
#include "python/native/executors.h"

namespace abound::python {
namespace {

using Clock = std::chrono::steady_clock;

// Python's own handler only notes a signal, for when the interpreter next runs. For the length of
// this scope it also sets a flag that the work looks at.
class InterruptScope {
 public:
  explicit InterruptScope(std::atomic<bool>& flag) : outer_flag_(flag_.exchange(&flag)) {
    if (outer_flag_) return;
    sigaction(SIGINT, nullptr, &pythons_);
    is_installed_ = pythons_.sa_handler != SIG_IGN && pythons_.sa_handler != SIG_DFL &&
                    (pythons_.sa_flags & SA_SIGINFO) == 0;
    if (!is_installed_) return;
    struct sigaction own = pythons_;
    own.sa_handler = [](int signal) {
      if (std::atomic<bool>* current = flag_) *current = true;
      pythons_.sa_handler(signal);
    };
    sigaction(SIGINT, &own, nullptr);
  }
  ~InterruptScope() {
    if (is_installed_) sigaction(SIGINT, &pythons_, nullptr);
    flag_ = outer_flag_;
  }
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

 private:
  static inline std::atomic<std::atomic<bool>*> flag_ = nullptr;
  static inline struct sigaction pythons_ = {};
  std::atomic<bool>* outer_flag_;  // A progress function may run a query of its own.
  bool is_installed_ = false;
};

codegen::Engine engine_named(const std::string& name) {
  if (name == "auto") return codegen::Engine::Auto;
  if (name == "interp") return codegen::Engine::Interpreter;
  if (name == "jit") return codegen::Engine::Jit;
  throw ir::Error("engine must be auto, interp or jit");
}

// Called with the interpreter's lock. These outlive the interpreter, whose threads may be running.
api::Context context_for(const Setup& setup) {
  static auto* const arenas = new std::map<int, std::shared_ptr<const api::Arena>>();
  static auto* const kernels = new std::shared_ptr(std::make_shared<api::KernelCache>());
  if (setup.threads < 0) throw ir::Error("threads cannot be negative");
  std::shared_ptr<const api::Arena>& arena = (*arenas)[setup.threads];
  if (!arena && setup.threads > 0) arena = std::make_shared<api::Arena>(setup.threads);
  return {.engine = engine_named(setup.engine),
          .arena = arena,
          .kernels = *kernels,
          .is_interactive = setup.keeps_picture};
}

// `file` is an abound._files.Checkpoint.
api::StateStore store_in(nb::handle file, const Query& query, Callbacks& callbacks) {
  auto load = [file, &query]() -> std::optional<api::SearchState> {
    const nb::gil_scoped_acquire lock;
    const nb::object bytes = file.attr("read")();
    if (bytes.is_none()) return std::nullopt;
    return api::read_checkpoint(view_of(nb::cast<nb::bytes>(bytes)),
                                api::view(*query.query).options.checkpoint);
  };
  auto save = [file, &callbacks](const api::SearchState& state) {
    const std::string bytes = checkpoint_bytes(state);
    std::optional<std::string> failure;
    auto write = [&] {
      failure = nb::cast<decltype(failure)>(file.attr("write")(to_bytes(bytes)));
    };
    // The Ctrl-C that stopped the search would otherwise stop its last save too.
    callbacks.call_even_so([] {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    });
    callbacks.call_even_so(write);
    if (failure) throw ir::Error(*failure);
  };
  auto warn = [&query, &callbacks](const ir::Error& failure) {
    callbacks.call(
        [&] { from_package("abound._errors", "warn")(describe(failure, query, "warning")); });
  };
  return {load, save, warn};
}

Result run(const Query& query, const Setup& setup, nb::handle checkpoint, nb::handle tasks) {
  Result result{query};
  Callbacks callbacks;
  const api::StateStore store = store_in(checkpoint, query, callbacks);
  const auto executor = tasks.is_none() ? nullptr : executor_of(tasks, callbacks);
  try {
    without_lock(setup, callbacks, [&](api::Context context) {
      context.store = checkpoint.is_none() ? nullptr : &store;
      context.executor = executor.get();
      result.result = api::run(*query.query, context);
    });
  } catch (const ir::Error& error) {
    throw ProgramError(describe(error, query, "error"));
  }
  return result;
}

}  // namespace

void Callbacks::call(const std::function<void()>& body) noexcept {
  if (!raised_) call_even_so(body);
}

void Callbacks::call_even_so(const std::function<void()>& body) noexcept {
  const nb::gil_scoped_acquire lock;
  try {
    body();
  } catch (...) {
    if (!raised_) raised_ = std::current_exception();
    cancel = true;
  }
}

void Callbacks::rethrow() const {
  if (raised_) std::rethrow_exception(raised_);
}

void without_lock(const Setup& setup, const std::function<void(const api::Context&)>& work) {
  Callbacks callbacks;
  without_lock(setup, callbacks, work);
}

void without_lock(const Setup& setup, Callbacks& callbacks,
                  const std::function<void(const api::Context&)>& work) {
  // Taking the lock may mean waiting for another thread's turn to end.
  constexpr std::chrono::milliseconds between_reports(100);
  std::atomic<bool>& cancel = callbacks.cancel;
  api::Context context = context_for(setup);
  context.cancel = &cancel;
  Clock::time_point next_report = Clock::now() + between_reports;
  if (!setup.progress.is_none()) {
    context.on_progress = [&](const solvers::Progress& progress) {
      if (cancel || Clock::now() < next_report) return;
      callbacks.call(
          [&] { setup.progress(progress.work, progress.bracket.lo(), progress.bracket.hi); });
      next_report = Clock::now() + between_reports;
    };
  }
  bool was_cancelled = false;
  {
    std::optional<InterruptScope> interruptible;
    if (setup.is_main_thread) interruptible.emplace(cancel);
    const nb::gil_scoped_release others_may_run;
    try {
      work(context);
    } catch (const runtime::Cancelled&) {
      was_cancelled = true;
    }
  }
  callbacks.rethrow();
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
  if (was_cancelled) throw ir::Error("the query was stopped before it had any result");
}

void bind_running(nb::module_& module) {
  using nb::arg;
  nb::class_<Setup>(module, "Setup")
      .def(nb::init<std::string, int, bool, bool, nb::object>(), arg(), arg(), arg(), arg(),
           arg().none());
  module.def("run", run, arg(), arg(), arg().none(), arg().none());
}

}  // namespace abound::python
