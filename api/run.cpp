#include "api/run.h"

#include <fmt/core.h>

#include "api/keeper.h"
#include "api/limits.h"
#include "api/open_ends.h"
#include "solvers/state/crew.h"

namespace abound::api {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// More would not be told apart.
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

solvers::Settings settings_for(const Options& options, Clock::time_point start) {
  solvers::Settings settings;
  if (options.tol || options.rtol) {
    auto rounded_down = [](const std::optional<ir::Rational>& x) {
      return x ? x->to_interval<BigFloat>().lo() : BigFloat(0.0);
    };
    settings.tolerance = {rounded_down(options.tol), rounded_down(options.rtol), false};
  }
  const Seconds timeout(options.timeout.value_or(Options::default_timeout));
  settings.deadline = start + duration_cast<Clock::duration>(timeout);
  settings.memory = options.memory;
  return settings;
}

// The front end has made sure of this for the queries that it makes.
void check_shapes(const QueryView& query) {
  using enum QueryForm::Variables;
  auto require = [&](bool holds, const char* what) {
    if (!holds) throw ir::Error(fmt::format("{} needs {}", query.form.keyword, what));
  };
  const auto& variables = query.function.variables;
  require(!query.function.results.empty(), "a function");
  require(query.form.subject != QueryForm::Subject::Scalar || query.function.shape.empty(),
          "a scalar function");
  require(query.form.given != QueryForm::Given::None || query.function.given.empty(),
          "a function without given parameters");
  require(!variables.empty() || !query.form.needs_variables(), "a variable");
  require(variables.empty() || query.form.variables != None, "a constant");
  if (query.form.variables == None || query.form.variables == Names) return;
  if (query.form.variables == Distribution) {
    return require(ir::element_count(variables) == 1, "a function of one variable");
  }
  require(query.region.size() == variables.size(), "one region for each variable");
  for (std::size_t v = 0; v < variables.size(); ++v) {
    const VariableRegion& region = query.region[v];
    require(region.center || query.form.variables != Starts, "a start for each variable");
    for (const std::optional<Constant>* each : {&region.lo, &region.hi, &region.center}) {
      if (*each && !(*each)->variables.empty()) {
        const auto& own = (*each)->variables;
        require(
            query.form.takes_nested_limits && own.size() <= v && variables[v].shape.empty() &&
                (*each)->shape.empty() && (*each)->given.empty() && !region.lacks_lo &&
                !region.lacks_hi &&
                std::ranges::equal(own, std::span(variables).first(own.size()), {},
                                   &ir::Parameter::shape, &ir::Parameter::shape),
            "ends that are constant; in an integral, a scalar's may depend on earlier variables");
        continue;
      }
      require(!*each || ((*each)->given.empty() &&
                         ((*each)->shape.empty() || (*each)->shape == variables[v].shape)),
              "each region to be of constants, scalar or of its variable's shape");
    }
  }
  for (const Inequality& constraint : query.constraints) {
    require(std::ranges::equal(constraint.margin.variables, variables, {}, &ir::Parameter::shape,
                               &ir::Parameter::shape),
            "constraints in the variables of its function");
  }
}

void check_all(const Query& any, const QueryView& query) {
  check_shapes(query);
  std::visit(
      [](const auto& kind) {
        if constexpr (requires { check(kind); }) check(kind);
      },
      any);
}

}  // namespace

void at_place_of(const Origin& origin, const std::function<void()>& body) {
  try {
    body();
  } catch (ir::Error& error) {
    if (error.location.line == 0) error.location = origin.location;
    throw;
  } catch (const std::bad_alloc&) {
    throw ir::Error("there is not enough memory for this", origin.location);
  }
}

void inspect(const Query& any) {
  const QueryView query = view(any);
  runtime::RoundNearest nearest;
  auto check_region = [&](int bits) {
    runtime::WorkingPrecision precision(bits);
    box_of<double>(query);
  };
  at_place_of(query.origin, [&] {
    check_all(any, query);
    // No timeout holds here, so many bits are spent only if it takes them to see that a constant
    // has a value.
    try {
      check_region(double_bits);
    } catch (const ir::Error&) {
      if (query.options.bits() == double_bits) throw;
      check_region(query.options.bits());
    }
  });
}

Result run(const Query& any, const Context& context) {
  runtime::RoundNearest nearest;
  const Clock::time_point start = Clock::now();
  const QueryView query = view(any);
  const bool may_be_drawn = context.is_interactive || !query.options.plot.empty();
  Result result{.precision = query.options.bits()};
  History history;
  solvers::DataNames names;
  std::optional<Keeper> keeper;
  std::optional<solvers::Crew> crew;

  Job job{query, context, settings_for(query.options, start)};
  job.settings.interrupt = context.cancel;
  job.settings.boxes_to_keep = may_be_drawn ? boxes_in_a_picture : 0;
  job.settings.on_progress = [&](const solvers::Progress& progress) {
    if (may_be_drawn || query.options.trace) history.add(progress);
    if (context.on_progress) context.on_progress(progress);
    if (keeper) keeper->save_if_due();
  };
  auto work = [&] {
    // An arena may hand the work to another thread, and sets the rounding mode that it was made in.
    runtime::RoundNearest nearest_there;
    runtime::WorkingPrecision precision(result.precision);
    runtime::CancellationScope shielded(nullptr);
    check_all(any, query);
    if (context.store && query.form.find_option("checkpoint"))
      job.settings.ledger = &keeper.emplace(query, *context.store, names).ledger();
    if (context.executor && !query.form.takes_executor())
      throw ir::Error(fmt::format("{} cannot run on an executor", query.form.keyword));
    if (context.executor) job.settings.crew = &crew.emplace(*context.executor, names);
    try {
      std::visit([&](const auto& kind) { execute(kind, job, result); }, any);
    } catch (const ir::Undecodable& damage) {
      if (!keeper) throw ir::Error(damage.what());
      throw unusable_checkpoint(query.options.checkpoint, "is damaged");
    }
    if (keeper) keeper->save_at_end(result);
    dismiss_excluded_fault(job, result);
    note_limits(job, result);
  };
  at_place_of(query.origin, [&] { context.arena ? context.arena->execute(work) : work(); });
  result.history = history.take();
  result.seconds = Seconds(Clock::now() - start).count();
  return result;
}

}  // namespace abound::api
