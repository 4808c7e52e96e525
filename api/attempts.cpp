#include "api/attempts.h"

#include <cmath>

namespace abound::api {
namespace {

using solvers::Stall;
using solvers::Status;
using solvers::Stop;

// MPFR is hardly faster with one word than with two.
constexpr int fewest_further_bits = 128;
// Enough to cancel the square of the largest double.
constexpr int most_bits_for_tolerance = 4096;
// Sides that touch look like a tiny margin at every precision, and so does a value of exactly 0.
constexpr int most_bits_for_sign = 512;
constexpr int most_bits_for_digits = 256;
// Sides that touch along a curve take ever more boxes with more bits, and are never told apart.
constexpr double most_work_for_sign = 8 * solvers::modest_work;

bool is_decided(Status status) {
  return status == Status::Infeasible || status == Status::Proved || status == Status::Refuted;
}

Bracket in_doubles(const Bracket& x) { return to_bracket(runtime::convert<double>(x)); }

class Attempts {
 public:
  Attempts(const Job& job, Goal goal, const Search& search, Result& result)
      : job_(job), goal_(goal), search_(search), result_(result) {}

  void run() {
    if (result_.precision == double_bits) {
      attempt(double_bits, job_.settings);
      if (!job_.query.options.precision && goal_ != Goal::Fixed) add_bits();
    } else {
      try_doubles_first();
      attempt(result_.precision, job_.settings);
    }
    // Not even the region was found in time.
    if (!best_.answer) throw runtime::Cancelled();
    result_.outcome = best_.outcome;
    result_.answer = best_.answer;
  }

 private:
  const solvers::Tolerance& tolerance() const { return job_.settings.tolerance; }

  // To the default tolerance, unless the query's own is looser.
  void try_doubles_first() {
    solvers::Settings settings = job_.settings;
    settings.tolerance.absolute = max(tolerance().absolute, solvers::Tolerance().absolute);
    if (tolerance().absolute <= solvers::Tolerance().absolute)
      settings.tolerance.seeks_digits = true;
    if (goal_ == Goal::Fixed) settings.on_progress = nullptr;
    try {
      attempt(double_bits, settings);
    } catch (const ir::Error&) {  // NOLINT(bugprone-empty-catch)
      // It may take the further bits to see that a constant has a value. If not, this comes again.
    }
  }

  void add_bits() {
    for (int bits = double_bits; result_.stall && result_.stall->yields_to_more_bits();) {
      const bool only_lacks_digits = best_.outcome.status == Status::Ok;
      if (goal_ == Goal::Tolerance && std::ranges::all_of(best_.answer->brackets(), is_full)) {
        result_.stall->cause =
            solvers::is_finite(shortfall()) ? Stall::Cause::Doubles : Stall::Cause::HugeValue;
        return;
      }
      const int most = goal_ == Goal::Sign ? most_bits_for_sign
                       : only_lacks_digits ? most_bits_for_digits
                                           : most_bits_for_tolerance;
      if (bits >= most) return;
      const BigFloat before = shortfall();
      bits = std::min(std::max({fewest_further_bits, 2 * bits, bits + missing_bits()}), most);
      attempt(bits, settings_with_more_bits(only_lacks_digits));
      // So many more bits that gain nothing leave only the doubles of the result to blame.
      if (result_.stall && solvers::is_finite(before) && shortfall() * 2.0 > before) {
        if (goal_ == Goal::Tolerance && result_.stall->yields_to_more_bits() &&
            result_.stall->cause != Stall::Cause::Jump) {
          result_.stall->cause = Stall::Cause::Doubles;
        }
        return;
      }
    }
  }

  // Whether doubles can hardly hold the bracket more narrowly.
  static bool is_full(const Bracket* x) {
    const Interval<double> ends = runtime::convert<double>(*x);
    return std::nextafter(std::nextafter(ends.lo(), ends.hi), ends.hi) == ends.hi;
  }

  solvers::Settings settings_with_more_bits(bool only_lacks_digits) const {
    solvers::Settings settings = job_.settings;
    settings.has_double_points = true;
    if (goal_ == Goal::Sign) settings.most_work = most_work_for_sign;
    if (only_lacks_digits) {
      settings.tolerance = solvers::significant_digits();
      settings.most_work = solvers::modest_work;
    }
    // Half the width is room for rounding to doubles, which show nothing below half an ulp.
    settings.tolerance.absolute = settings.tolerance.absolute * 0.5;
    settings.tolerance.relative = max(settings.tolerance.relative * 0.5, BigFloat(0x1p-54));
    return settings;
  }

  // What has to shrink for the goal to be met.
  BigFloat shortfall() const {
    BigFloat greatest = 0.0;
    for (const Bracket* x : best_.answer->brackets()) {
      greatest = max(greatest, goal_ == Goal::Sign ? x->neg_lo : width(*x));
    }
    return greatest;
  }

  // Rounding errors shrink with the last place, so the width tells how far off that is.
  int missing_bits() const {
    constexpr int spare_bits = 32;
    double most = 0;
    for (const Bracket* x : best_.answer->brackets()) {
      const BigFloat allowed = tolerance().allowed_width(*x);
      if (goal_ != Goal::Tolerance || !is_bounded(*x) || allowed == 0.0) continue;
      const double ratio = std::min(solvers::roughly(width(*x) / allowed), runtime::largest_double);
      most = std::max(most, std::log2(std::max(ratio, 1.0)));
    }
    return static_cast<int>(most) + spare_bits;
  }

  void attempt(int bits, solvers::Settings settings) {
    if (settings.on_progress) settings.on_progress = continuing(std::move(settings.on_progress));
    Attempt next;
    auto solve = [&]<class Real>(codegen::Compiler<Real>& compiler,
                                 const solvers::Region<Real>& region) {
      if constexpr (std::is_same_v<Real, double>) {
        next = search_.in_doubles(compiler, region, settings);
      } else {
        next = search_.in_big_floats(compiler, region, settings);
      }
    };
    Stop stop = best_.answer ? settings.out_of_time() : Stop::None;
    if (stop == Stop::None) stop = search_with_numbers(job_, bits, result_, solve);
    result_.stall.reset();
    if (next.answer) adopt(std::move(next), bits);
    if (!best_.answer) return;
    if (stop != Stop::None) best_.outcome.stop = stop;
    judge(bits, stop != Stop::None);
    // A first try that stalls is followed by the real one anyway.
    if (best_.outcome.stop == Stop::Precision && bits >= result_.precision) explain(bits);
  }

  // The progress of all attempts reads as that of one search.
  std::function<void(const solvers::Progress&)> continuing(
      std::function<void(const solvers::Progress&)> report) {
    return [this, before = latest_, report = std::move(report)](const solvers::Progress& now) {
      latest_ = {before.work + now.work, intersect(before.bracket, now.bracket)};
      report(latest_);
    };
  }

  void adopt(Attempt next, int bits) {
    if (bits > result_.precision) {
      for (Bracket* x : next.answer->brackets()) *x = in_doubles(*x);
      next.answer->round_points();
    }
    if (best_.answer) {
      next.answer->absorb(*best_.answer);
      if (!best_.outcome.possible_fault) next.outcome.possible_fault.reset();
      if (is_decided(best_.outcome.status) && !is_decided(next.outcome.status)) {
        next.outcome.status = best_.outcome.status;
      }
    }
    best_ = std::move(next);
  }

  // An attempt knows only its own bracket and its own tolerance.
  void judge(int bits, bool was_cut_short) {
    solvers::Outcome& outcome = best_.outcome;
    if (is_decided(outcome.status)) {
      outcome.stop = Stop::None;
    } else if (goal_ == Goal::Fixed) {
      if (was_cut_short) outcome.status = Status::Budget;
    } else if (goal_ == Goal::Tolerance && (bits != double_bits || bits != result_.precision)) {
      auto is_narrow = [&](const Bracket* x) { return tolerance().admits(*x); };
      const bool is_met = std::ranges::all_of(best_.answer->brackets(), is_narrow);
      outcome.status = is_met ? Status::Ok : Status::Budget;
      if (!is_met && outcome.stop == Stop::None) outcome.stop = Stop::Precision;
    }
  }

  void explain(int bits) {
    if (best_.outcome.obstacle) return explain_stall(job_, bits, best_.outcome, result_);
    result_.stall = Stall{.cause = Stall::Cause::Doubles, .precision = bits};
  }

  const Job& job_;
  Goal goal_;
  const Search& search_;
  Result& result_;
  Attempt best_;
  solvers::Progress latest_ = {0, Interval<double>::whole()};
};

}  // namespace

void explain_stall(const Job& job, int bits, const solvers::Outcome& outcome, Result& result) {
  runtime::WorkingPrecision precision(bits);
  job.settings.within_time([&] {
    try {
      result.stall = solvers::diagnose(
          solvers::with_margins(job.query.function, job.query.constraints), *outcome.obstacle);
    } catch (const ir::Error&) {  // NOLINT(bugprone-empty-catch)
      // The function is too large to be taken apart, which is no reason to lose the result.
    }
  });
}

void run_attempts(const Job& job, Goal goal, const Search& search, Result& result) {
  Attempts(job, goal, search, result).run();
}

}  // namespace abound::api
