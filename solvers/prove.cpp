#include "solvers/prove.h"

#include <list>

#include "solvers/algebra/reductions.h"
#include "solvers/conditions.h"
#include "solvers/optimization/functions.h"
#include "solvers/optimization/search/sum_search.h"
#include "solvers/region/method_choice.h"

namespace abound::solvers {
namespace {

using namespace optimization;

// The outputs of a claim take turns, this many at a time, so that a hard one does not hide that
// another is false.
constexpr std::size_t max_open_outputs = 64;
// In interval operations. Algebra gets its turn after some milliseconds, and a claim that it leaves
// is either easy or no better than the first.
constexpr double work_before_algebra = 1 << 21, work_of_reduction = 1 << 25;
constexpr int most_nested_reductions = 3;

// Searches for the minimum of each output of the margin, as far as it takes to know its sign.
template <class Real>
class Prover {
 public:
  Prover(codegen::Compiler<Real>& compiler, const Inequality& claim,
         std::span<const Inequality> hypotheses, const Region<Real>& region,
         const Settings& settings, int depth = 0)
      : compiler_(compiler),
        claim_(claim),
        hypotheses_(hypotheses),
        region_(region),
        settings_(settings),
        depth_(depth) {
    verdict_.status = Status::Proved;
    // Until the outputs are listed, this stands for them all.
    waiting_.push_back({0, Interval<Real>::whole()});
    first_fault_ = first_fault(claim.margin, hypotheses);
  }

  Verdict<Real> run() {
    Stop stop = Stop::None;
    const Stop cancelled = settings_.within_time([&] {
      list_outputs();
      while (stop == Stop::None && verdict_.status != Status::Refuted &&
             !(waiting_.empty() && open_.empty())) {
        stop = settings_.reason_to_stop(run_round());
      }
    });
    if (cancelled != Stop::None) stop = cancelled;
    for (const Attempt& attempt : open_) conclude(*attempt.search, stop);
    for (const Output& output : waiting_) conclude(output.range.lo(), stop);
    if (!waiting_.empty() && !verdict_.possible_fault) verdict_.possible_fault = first_fault_;
    verdict_.margin = reported(margin_);
    return std::move(verdict_);
  }

 private:
  struct Output {
    std::int64_t index;
    Interval<Real> range;
  };

  struct Attempt {
    std::int64_t output;
    std::unique_ptr<SumSearch<Real>> search;
    bool has_tried_algebra = false;
  };

  // A strict claim's sides may touch where hypotheses or the domain leave no point, or at infinity.
  // Every margin is then positive, which the search records as `least_positive`, but their infimum
  // is 0.
  bool may_touch_outside() const {
    return !hypotheses_.empty() || first_fault_ ||
           !std::ranges::all_of(region_, [](const auto& each) { return is_bounded(each.outer()); });
  }
  Interval<Real> reported(const Interval<Real>& margin) const {
    const bool is_mere_sign = may_touch_outside() && margin.lo() == least_positive();
    return is_mere_sign ? Interval<Real>{Real(0.0), margin.hi} : margin;
  }
  static Real least_positive() { return epsilon<Real>() * runtime::smallest_double; }

  // Returns the bytes that the open searches hold.
  std::size_t run_round() {
    open_outputs();
    std::size_t bytes = 0;
    for (auto attempt = open_.begin(); attempt != open_.end();) {
      bytes += attempt->search->bytes();
      const bool goes_on = advance(*attempt);
      const bool is_reduced =
          (!goes_on || attempt->search->work() > work_before_algebra) && reduce(*attempt);
      if (goes_on && !is_reduced) {
        ++attempt;
        continue;
      }
      runtime::CancellationScope shielded(nullptr);
      conclude(*attempt->search, Stop::Precision, is_reduced);
      attempt = open_.erase(attempt);
    }
    report_progress();
    return bytes;
  }

  Attempt attempt_at(std::int64_t output, bool may_split) const {
    return {output, std::make_unique<SumSearch<Real>>(compiler_, output_of(claim_.margin, output),
                                                      hypotheses_, region_, settings_, may_split)};
  }

  bool holds_for(const Real& margin) const {
    return claim_.strict ? margin > Real(0.0) : margin >= Real(0.0);
  }

  // Of a tensor's many outputs, one bound on the whole region tends to settle most.
  void list_outputs() {
    std::int64_t count = ir::element_count(claim_.margin.shape);
    if (count == 1) return;
    const Batch<Real> plain(
        compiler_.compile(claim_.margin, plan_methods(claim_.margin).for_ranges),
        outer_box(region_));
    runtime::CancellationScope shielded(nullptr);
    waiting_.clear();
    if (hypotheses_.empty()) first_fault_ = plain.fault(0);
    for (std::int64_t index = count; index-- > 0;) {
      Interval<Real> range = plain.range(0, index);
      // No point need meet the hypotheses.
      if (!hypotheses_.empty()) range.hi = infinity;
      // One search is needed to look into a possible fault, which all outputs share.
      if (holds_for(range.lo()) && !(first_fault_ && index == 0)) {
        margin_ = min(margin_, range);
      } else {
        waiting_.push_back({index, range});
      }
    }
  }

  void open_outputs() {
    while (!waiting_.empty() && open_.size() < max_open_outputs) {
      const std::int64_t output = waiting_.back().index;
      if (!hypotheses_.empty() &&
          follows({output_of(claim_.margin, output), claim_.strict}, hypotheses_)) {
        margin_.neg_lo = max(margin_.neg_lo, Real(0.0));
        if (!verdict_.possible_fault) verdict_.possible_fault = first_fault_;
      } else {
        open_.push_back(attempt_at(output, true));
      }
      waiting_.pop_back();
      if (settings_.out_of_time() != Stop::None) return;
    }
  }

  // False once the search has an answer, or cannot get one.
  bool advance(Attempt& attempt) {
    SumSearch<Real>& search = *attempt.search;
    Interval<Real> bracket = search.bracket();
    if (holds_for(bracket.lo()) || !holds_for(bracket.hi) || search.is_infeasible()) return false;
    if (search.work() > settings_.most_work) return false;
    Goal<Real> goal = {.gap = is_finite(bracket.hi) ? -(bracket.hi * -0.5) : Real(0.0),
                       .ceiling = claim_.strict ? least_positive() : Real(0.0),
                       .seeks_contact = true,
                       .is_strict = claim_.strict && may_touch_outside()};
    if (search.advance(goal)) return true;
    if (!search.is_split()) return false;
    // The minima of the parts may cancel exactly, and yet be lost in rounding one by one.
    verdict_.boxes += search.boxes();
    attempt = attempt_at(attempt.output, false);
    return true;
  }

  // Whether the claim follows from others that can be proved. That is tried once, if its sides seem
  // to touch.
  bool reduce(Attempt& attempt) {
    const Interval<Real> bracket = attempt.search->bracket();
    const bool may_touch =
        !attempt.search->point() || bracket.hi < max(bracket.neg_lo, Real(1.0)) * 0x1p-30;
    if (holds_for(bracket.lo()) || !holds_for(bracket.hi) || !may_touch ||
        depth_ == most_nested_reductions || attempt.search->is_infeasible() ||
        std::exchange(attempt.has_tried_algebra, true))
      return false;
    if (claim_.strict && !may_touch_outside()) return false;
    Settings limited = settings_.for_helper();
    limited.most_work = std::min(settings_.most_work, work_of_reduction) / (1 + depth_);
    auto is_proved = [&](const Inequality& part) {
      const Verdict<Real> found =
          Prover(compiler_, part, hypotheses_, region_, limited, depth_ + 1).run();
      verdict_.boxes += found.boxes;
      return found.status == Status::Proved;
    };
    try {
      return std::ranges::any_of(
          algebra::reductions({output_of(claim_.margin, attempt.output), claim_.strict},
                              hypotheses_),
          [&](const auto& parts) { return std::ranges::all_of(parts, is_proved); });
    } catch (const ir::Error&) {
      // A part passes a limit, or has a value nowhere.
      return false;
    }
  }

  void conclude(const SumSearch<Real>& search, Stop stop, bool is_reduced = false) {
    Interval<Real> bracket = search.bracket();
    if (is_reduced) bracket.neg_lo = claim_.strict ? -least_positive() : Real(0.0);
    if (verdict_.kept.empty()) verdict_.kept = search.kept();
    verdict_.boxes += search.boxes();
    if (!verdict_.possible_fault) verdict_.possible_fault = search.possible_fault();
    if (!holds_for(bracket.lo()) && bracket.hi < least_witnessed_) {
      least_witnessed_ = bracket.hi;
      verdict_.point = search.point();
      verdict_.box = search.surroundings();
    }
    verdict_.lacks_point = !verdict_.point;
    margin_.hi = min(margin_.hi, bracket.hi);
    if (!holds_for(bracket.hi)) {
      verdict_.status = Status::Refuted;
      verdict_.stop = Stop::None;
      verdict_.obstacle.reset();
    } else if (stop == Stop::Precision && !holds_for(bracket.lo()) &&
               verdict_.status == Status::Proved) {
      verdict_.obstacle = search.obstacle();
    }
    conclude(bracket.lo(), stop);
  }

  void conclude(const Real& least, Stop stop) {
    margin_.neg_lo = max(margin_.neg_lo, -least);
    if (holds_for(least) || verdict_.status == Status::Refuted) return;
    verdict_.status = Status::Unknown;
    verdict_.stop = stop;
  }

  void report_progress() const {
    if (!settings_.on_progress) return;
    Interval<Real> margin = margin_;
    std::size_t boxes = verdict_.boxes;
    for (const Output& output : waiting_) margin = min(margin, output.range);
    for (const Attempt& attempt : open_) {
      margin = min(margin, attempt.search->bracket());
      boxes += attempt.search->boxes();
    }
    settings_.report(boxes, reported(margin));
  }

  codegen::Compiler<Real>& compiler_;
  const Inequality& claim_;
  std::span<const Inequality> hypotheses_;
  const Region<Real>& region_;
  const Settings& settings_;
  int depth_;  // Of the reductions that led to this claim.
  std::vector<Output> waiting_;
  std::list<Attempt> open_;
  std::optional<ir::Fault> first_fault_;
  // Of the outputs that are dealt with.
  Interval<Real> margin_ = Interval<Real>::point(infinity);
  Real least_witnessed_ = infinity;
  Verdict<Real> verdict_;
};

}  // namespace

template <class Real>
Verdict<Real> prove(codegen::Compiler<Real>& compiler, const Inequality& claim,
                    std::span<const Inequality> hypotheses, const Region<Real>& region,
                    const Settings& settings) {
  runtime::RoundUpward rounding;
  return Prover<Real>(compiler, claim, hypotheses, region, settings).run();
}

template Verdict<double> prove(codegen::Compiler<double>&, const Inequality&,
                               std::span<const Inequality>, const Region<double>&, const Settings&);
template Verdict<BigFloat> prove(codegen::Compiler<BigFloat>&, const Inequality&,
                                 std::span<const Inequality>, const Region<BigFloat>&,
                                 const Settings&);

}  // namespace abound::solvers
