#include "solvers/descend.h"

#include <algorithm>

#include "ir/builder.h"
#include "ir/transforms.h"
#include "runtime/rounding.h"
#include "solvers/compass.h"
#include "solvers/numbers.h"

namespace abound::solvers {
namespace {

// The loss, then its gradient, at a given point. They share the forward pass.
ir::Function loss_and_gradient(const ir::Function& loss) {
  ir::Builder builder;
  std::vector<ir::Value> point;
  point.reserve(loss.variables.size());
  for (const auto& [name, shape] : loss.variables) point.push_back(builder.given(name, shape));
  std::vector<ir::Value> results = builder.inline_call(loss, point);
  std::ranges::copy(builder.inline_call(ir::gradient(loss), point), std::back_inserter(results));
  return builder.finish(std::move(results), {1 + ir::element_count(loss.variables)});
}

// The upper bound of a quadratic enclosure, less its constant term.
template <class Real>
class Majorizer {
 public:
  explicit Majorizer(const Batch<Real>& batch) : axes_(batch.layout().variables) {
    const ir::Layout& layout = batch.layout();
    for (std::size_t t = 1; t < layout.terms.size(); ++t) {
      const ir::Monomial& term = layout.terms[t];
      Interval<Real> coefficient = batch.coefficient(0, t);
      Axis& axis = axes_[term[0].variable];
      if (term.size() == 2) {
        axis.couplings.emplace_back(term[1].variable, coefficient);
        axes_[term[1].variable].couplings.emplace_back(term[0].variable, coefficient);
      } else {
        (term[0].power == 1 ? axis.slope : axis.curvature) = coefficient;
      }
    }
  }

  // Coordinate descent from 0. Each move is to the exact minimum along its axis, so the bound only
  // falls, convex or not.
  std::vector<Real> minimize(const std::vector<Real>& reach, bool both_ways) const {
    constexpr int max_sweeps = 200;
    std::vector<Real> z(axes_.size(), Real(0.0));
    bool moving = true;
    for (int sweep = 0; moving && sweep < max_sweeps; ++sweep) {
      moving = false;
      for (std::size_t i = 0; i < axes_.size(); ++i) {
        Interval<Real> slope = axes_[i].slope;
        for (const auto& [j, coupling] : axes_[i].couplings) {
          slope = slope + coupling * Interval<Real>::point(z[j]);
        }
        Move best = along(slope.hi, axes_[i].curvature.hi, reach[i]);
        if (both_ways) {
          Move back = along(slope.neg_lo, axes_[i].curvature.hi, reach[i]);
          if (back.change < best.change) best.distance = -back.distance;
        }
        if (abs(best.distance - z[i]) > abs(z[i]) * Real(1e-6)) moving = true;
        z[i] = best.distance;
      }
    }
    return z;
  }

  // In one variable: how many times as far the loss's own minimum is likely to be, going by the
  // middle of the curvature. The bound stays below its start for up to twice the distance. Such
  // long steps zigzag, which a running mean of the gradients damps.
  Real overshoot() const {
    constexpr double most = 1.9;
    const Interval<Real>& curvature = axes_[0].curvature;
    if (!is_bounded(curvature) || !(curvature.hi > Real(0.0))) return 1.0;
    return midpoint(curvature) * most > curvature.hi ? curvature.hi / midpoint(curvature)
                                                     : Real(most);
  }

 private:
  struct Axis {
    Interval<Real> slope = Interval<Real>::point(0.0);
    Interval<Real> curvature = Interval<Real>::point(0.0);
    std::vector<std::pair<std::uint32_t, Interval<Real>>> couplings;
  };
  struct Move {
    Real distance, change;
  };

  // The minimum of slope * t + curvature * t^2 on [0, reach].
  static Move along(const Real& slope, const Real& curvature, const Real& reach) {
    Real t = curvature > Real(0.0) ? min(reach, slope / curvature * Real(-0.5)) : reach;
    Real change = (slope + curvature * t) * t;
    return t > Real(0.0) && change < Real(0.0) ? Move{t, change} : Move{0.0, 0.0};
  }

  std::vector<Axis> axes_;
};

template <class Real>
class Descender {
 public:
  Descender(codegen::Compiler<Real>& compiler, const ir::Function& loss,
            const DescentOptions& options, const Settings& settings)
      : options_(options),
        settings_(settings),
        is_direct_(options.method == DescentMethod::Direct),
        evaluator_(compiler.compile(is_direct_ ? ir::at_given_point(loss) : loss_and_gradient(loss),
                                    {.degree = 0, .bilinear = options.bilinear})),
        majorizer_(compiler.compile(
            is_direct_
                ? loss
                : ir::along_direction(loss, options.method == DescentMethod::SafeCombination),
            {.degree = 2, .bilinear = options.bilinear})),
        reach_(majorizer_.layout().variables, Real(1.0)),
        compass_(options.direction) {
    for (std::size_t v = 0; v < loss.variables.size(); ++v) {
      std::size_t rate = options.method == DescentMethod::SafeCombination ? v : 0;
      rate_of_.insert(rate_of_.end(), ir::element_count(loss.variables[v].shape), rate);
    }
  }

  // `result` has a point and its loss at every moment, so this can be cancelled.
  void run(DescentResult<Real>& result) {
    std::vector<Real> start = result.point;
    Interval<Real> loss = evaluate(start);
    if (const auto cause = at_point_.fault(0)) {
      throw ir::Error("the loss is not proven to have a value at the start: " + cause->message,
                      cause->location);
    }
    if (!is_bounded(loss)) throw ir::Error("the loss overflows at the start");
    result.losses = {loss};
    result.possible_fault.reset();
    accept(std::move(start), loss);

    for (std::int64_t step = 0;; ++step) {
      settings_.report(step, loss_);
      if (step == options_.steps) break;
      if (result.losses.size() * 2 * sizeof(loss_) > settings_.memory) result.stop = Stop::Memory;
      if (result.stop != Stop::None || !advance(result.stop)) break;
      result.point.assign(given_.begin(), given_.begin() + std::ssize(rate_of_));
      result.losses.push_back(loss_);
    }
  }

 private:
  // Its square is still a double.
  static constexpr double longest_reach = 0x1p500;
  // Enough to scale a trust region by 2^500.
  static constexpr int max_attempts = 170;

  Interval<Real> evaluate(const std::vector<Real>& point) {
    at_point_.boxes.resize(0, 1);
    at_point_.evaluate(evaluator_, {point, point});
    return at_point_.range(0);
  }

  // `point` is the one that was evaluated last.
  void accept(std::vector<Real> point, const Interval<Real>& loss) {
    loss_ = loss;
    given_ = std::move(point);
    std::vector<Real> gradient;
    for (std::size_t output = 1; output < evaluator_.layout().outputs; ++output) {
      gradient.push_back(midpoint(at_point_.range(0, output)));
    }
    compass_.observe(std::move(gradient));
    aim();
  }

  void aim() {
    const std::vector<Real> uphill = compass_.uphill();
    const Real steepest = Compass<Real>::largest(uphill);
    // The bound has the direction's square in it, which must neither overflow nor underflow.
    Real length = steepest / direction_unit_;
    if (steepest > Real(0.0) && (length < Real(0x1p-64) || length > Real(0x1p64))) {
      direction_unit_ = steepest;
    }
    given_.resize(rate_of_.size());
    for (const Real& x : uphill) given_.push_back(-x / direction_unit_);
  }

  std::vector<Real> minimize_bound() {
    Batch<Real> batch;
    batch.boxes.resize(reach_.size(), 1);
    for (std::size_t i = 0; i < reach_.size(); ++i) {
      Real center = is_direct_ ? given_[i] : Real(0.0);
      Interval<Real> offsets = {is_direct_ ? reach_[i] : Real(0.0), reach_[i]};
      batch.boxes.set(0, i, Interval<Real>::point(center) + offsets, center);
    }
    std::span<const Real> given(given_.data(), majorizer_.layout().given);
    batch.evaluate(majorizer_, {given, given});
    const Majorizer<Real> bound(batch);
    std::vector<Real> z = bound.minimize(reach_, is_direct_);
    if (compass_.is_smoothed() && z.size() == 1) z[0] = min(z[0] * bound.overshoot(), reach_[0]);
    return z;
  }

  std::vector<Real> moved_by(const std::vector<Real>& z) const {
    std::size_t size = rate_of_.size();
    std::vector<Real> point(size);
    for (std::size_t i = 0; i < size; ++i) {
      point[i] = given_[i] + (is_direct_ ? z[i] : z[rate_of_[i]] * given_[size + i]);
    }
    return point;
  }

  // A descent is over only when no step along the gradient helps either.
  bool advance(Stop& stop) {
    const std::vector<Real> reach = reach_;
    if (take_step(stop)) return true;
    if (stop != Stop::None || !compass_.fall_back()) return false;
    reach_ = reach;
    aim();
    return take_step(stop);
  }

  // The bound falls at the exact step, but the new point is rounded, so its loss is checked. Where
  // that shows no gain the trust region is at fault, or the descent is over. A region that the step
  // reached the end of may be too small for the gain to show; any other may be too large for a
  // useful bound. One step searches in one direction only, so that it ends.
  bool take_step(Stop& stop) {
    bool growing = false;
    for (int attempt = 0; attempt < max_attempts; ++attempt) {
      stop = settings_.out_of_time();
      if (stop != Stop::None) return false;
      std::vector<Real> z = minimize_bound();
      std::vector<Real> point = moved_by(z);
      bool moves = !std::equal(point.begin(), point.end(), given_.begin());
      bool is_valid = std::ranges::all_of(point, is_finite<Real>);
      if (moves && is_valid) {
        Interval<Real> loss = evaluate(point);
        is_valid = at_point_.is_defined(0) && is_bounded(loss);
        if (is_valid && loss.hi < loss_.hi) {
          accept(std::move(point), loss);
          adapt_reach(z);
          return true;
        }
      }
      bool cramped = is_valid && !std::ranges::equal(z, reach_, is_short);
      if (attempt == 0) growing = cramped;
      if (growing != cramped) return false;
      for (Real& reach : reach_) reach = min(reach * Real(growing ? 8.0 : 0.125), longest_reach);
    }
    return false;
  }

  static bool is_short(const Real& step, const Real& reach) {
    return abs(step) < reach * Real(0.5);
  }

  void adapt_reach(const std::vector<Real>& z) {
    for (std::size_t i = 0; i < z.size(); ++i) {
      reach_[i] = min(reach_[i] * Real(is_short(z[i], reach_[i]) ? 0.5 : 2.0), longest_reach);
    }
    // A variable that rested for long must be able to get going again.
    Real least = std::ranges::max(reach_) * Real(0x1p-40);
    for (Real& reach : reach_) reach = max(reach, least);
  }

  const DescentOptions& options_;
  const Settings& settings_;
  bool is_direct_;
  const codegen::Evaluator<Real>& evaluator_;
  const codegen::Evaluator<Real>& majorizer_;
  std::vector<Real> reach_;           // The trust region, for each variable of the majorizer.
  std::vector<std::size_t> rate_of_;  // For each flat variable of the loss.
  std::vector<Real> given_;           // The point, then the direction if there is one.
  Compass<Real> compass_;
  Real direction_unit_ = 1.0;
  Interval<Real> loss_;
  Batch<Real> at_point_;
};

}  // namespace

template <class Real>
DescentResult<Real> descend(codegen::Compiler<Real>& compiler, const ir::Function& loss,
                            std::vector<Real> start, const DescentOptions& options,
                            const Settings& settings) {
  runtime::RoundUpward upward;
  DescentResult<Real> result;
  result.possible_fault = ir::first_fault(loss);
  result.losses = {Interval<Real>::whole()};
  result.point = std::move(start);
  const Stop cancelled = settings.within_time([&] {
    std::optional<Descender<Real>> descender;
    {
      runtime::RoundNearest for_builder;
      descender.emplace(compiler, loss, options, settings);
    }
    descender->run(result);
  });
  if (cancelled != Stop::None) result.stop = cancelled;
  if (result.stop != Stop::None) result.status = Status::Budget;
  return result;
}

template DescentResult<double> descend(codegen::Compiler<double>&, const ir::Function&,
                                       std::vector<double>, const DescentOptions&, const Settings&);
template DescentResult<runtime::BigFloat> descend(codegen::Compiler<runtime::BigFloat>&,
                                                  const ir::Function&,
                                                  std::vector<runtime::BigFloat>,
                                                  const DescentOptions&, const Settings&);

}  // namespace abound::solvers
