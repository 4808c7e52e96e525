#include "tools/queries/runner.h"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include "tools/output/notation.h"
#include "tools/queries/job.h"
#include "tools/system/console.h"
#include "tools/system/files.h"

namespace abound::tools {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;
using frontend::QueryKind;

constexpr std::size_t boxes_in_a_picture = 4000;

// A search's reports, thinned evenly when there are too many. The latest is always kept.
class History {
 public:
  void add(const solvers::Progress& progress) {
    if (last_is_provisional_) kept_.pop_back();
    if (kept_.size() == capacity) {
      for (std::size_t i = 0; i < capacity / 2; ++i) kept_[i] = kept_[2 * i];
      kept_.resize(capacity / 2);
      stride_ *= 2;
    }
    kept_.push_back(progress);
    last_is_provisional_ = seen_++ % stride_ != 0;
  }

  std::vector<solvers::Progress> take() { return std::move(kept_); }

 private:
  static constexpr std::size_t capacity = 10'000;

  std::vector<solvers::Progress> kept_;
  std::size_t seen_ = 0;
  std::size_t stride_ = 1;
  bool last_is_provisional_ = false;
};

// One line on standard error that is redrawn as a long search goes on, and erased at its end.
class ProgressLine {
 public:
  ProgressLine(QueryKind kind, Clock::time_point start)
      : kind_(kind), start_(start), next_(start + std::chrono::milliseconds(500)) {}
  ~ProgressLine() { erase(); }
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void show(const solvers::Progress& progress) {
    Clock::time_point now = Clock::now();
    if (now < next_) return;
    next_ = now + std::chrono::milliseconds(100);
    if (!can_redraw(Stream::Error)) return;
    std::string line = fmt::format("{}: {:.1f} s, {} {}, {}", frontend::keyword(kind_),
                                   Seconds(now - start_).count(), progress.work,
                                   unit_of_work(kind_), bracket_text(to_bracket(progress.bracket)));
    // A line that wraps could not be erased.
    print_error(erase_line + line.substr(0, terminal_size(Stream::Error).columns - 1));
    shown_ = true;
  }

  void erase() {
    if (std::exchange(shown_, false)) print_error(erase_line);
  }

 private:
  static constexpr const char* erase_line = "\r\033[K";

  QueryKind kind_;
  Clock::time_point start_, next_;
  bool shown_ = false;
};

solvers::Settings settings_for(const frontend::Options& options, Clock::time_point start) {
  solvers::Settings settings;
  settings.tolerance.absolute = options.tolerance.enclose<BigFloat>().lo();
  settings.deadline = start + duration_cast<Clock::duration>(Seconds(options.timeout));
  settings.memory = options.memory;
  return settings;
}

void dispatch(const Job& job, Result& result) {
  runtime::WorkingPrecision precision(result.precision);
  switch (job.query.kind) {
    case QueryKind::Print:
      return run_print(job, result);
    case QueryKind::Bound:
    case QueryKind::Call:
      return run_bound(job, result);
    case QueryKind::Kernel:
      return run_kernel(job, result);
    case QueryKind::Minimize:
    case QueryKind::Maximize:
      return run_optimum(job, result);
    case QueryKind::Range:
      return run_range(job, result);
    case QueryKind::Prove:
      return run_prove(job, result);
    case QueryKind::Integrate:
      return run_integrate(job, result);
    case QueryKind::Jensen:
      return run_jensen(job, result);
    case QueryKind::Descend:
      return run_descend(job, result);
  }
}

codegen::Engine kernel_engine(codegen::Engine asked, bool interactive) {
  return interactive && asked == codegen::Engine::Auto ? codegen::Engine::Jit : asked;
}

}  // namespace

bool searches(const frontend::Query& query) {
  using enum QueryKind;
  if (query.kind == Bound) return query.options.method == frontend::BoundMethod::Sharp;
  return query.kind != Print && query.kind != Kernel && query.kind != Call;
}

void inspect(const frontend::Query& query) {
  runtime::WorkingPrecision precision(query.options.precision);
  box_of<double>(query);
  for (const std::string* path : {&query.options.plot, &query.options.save}) {
    if (!path->empty()) check_writable(*path);
  }
}

// No thread starts until there is parallel work for it.
struct Runner::Threads {
  explicit Threads(int count)
      : limit(tbb::global_control::max_allowed_parallelism, count), arena(count) {
    // Setting up is the process's cost, and no part of the first query's time.
    arena.execute([] {});
  }

  tbb::global_control limit;
  tbb::task_arena arena;
};

Runner::Runner(const RunOptions& options, bool interactive)
    : options_(options),
      interactive_(interactive),
      threads_(options.threads > 0 ? std::make_unique<Threads>(options.threads) : nullptr),
      kernels_(kernel_engine(options.engine, interactive)) {}

Runner::~Runner() = default;

Result Runner::run(const QueryPointer& query, const std::atomic<bool>& interrupt) {
  Clock::time_point start = Clock::now();
  Result result{.query = query, .precision = query->options.precision};
  bool may_be_drawn = interactive_ || !query->options.plot.empty();
  History history;
  ProgressLine progress_line(query->kind, start);

  Job job{*query, options_.engine, settings_for(query->options, start), kernels_};
  job.settings.interrupt = &interrupt;
  job.settings.boxes_to_keep = may_be_drawn ? boxes_in_a_picture : 0;
  job.settings.on_progress = [&](const solvers::Progress& progress) {
    if (may_be_drawn || query->options.trace) history.add(progress);
    if (!interrupt) progress_line.show(progress);
  };

  auto work = [&] { dispatch(job, result); };
  if (!threads_) {
    work();
  } else if (interactive_) {
    // A query that was abandoned may still fill the arena that it ran in.
    tbb::task_arena(options_.threads).execute(work);
  } else {
    threads_->arena.execute(work);
  }
  result.history = history.take();
  result.seconds = Seconds(Clock::now() - start).count();
  return result;
}

}  // namespace abound::tools
