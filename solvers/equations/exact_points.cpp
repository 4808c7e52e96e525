#include "solvers/equations/exact_points.h"

#include "ir/builder.h"
#include "ir/exact/coefficients.h"

namespace abound::solvers::equations {
namespace {

using limits::Number;

// Nothing if the IR cannot say the point.
std::optional<ir::Function> at_point(const ir::Function& flat,
                                     std::span<const ir::ExactNumber> point) {
  ir::Builder builder;
  std::vector<ir::Value> values;
  values.reserve(point.size());
  for (const ir::ExactNumber& x : point) values.push_back(x.to_ir(builder));
  if (std::ranges::count(values, ir::no_value) > 0) return std::nullopt;
  return builder.finish(builder.inline_call(flat, values), flat.shape);
}

}  // namespace

template <class Real>
std::optional<Number<Real>> ExactPoints<Real>::guess(std::size_t variable,
                                                     const Interval<Real>& side) {
  if (!recogniser_) recogniser_.emplace(*problem_.flat());
  return recogniser_->find(side, problem_.space.region[variable]);
}

template <class Real>
std::optional<bool> ExactPoints<Real>::admits_zero_in(ConstBox<Real> box) {
  if (!problem_.flat()) return std::nullopt;
  std::vector<ir::ExactNumber> point;
  bool is_admitted = true;
  for (std::size_t i = 0; i < box.size(); ++i) {
    const Extent<Real>& extent = problem_.space.region[i];
    const std::optional<Number<Real>> x = guess(i, box[i]);
    if (!x || !is_within(x->value(), box[i])) return std::nullopt;
    point.push_back(x->exact().get());
    // The guess is then that end. A region has its ends in order, and a point if it lacks one.
    if (overlaps(box[i], extent.lo) ? extent.lacks_lo
                                    : overlaps(box[i], extent.hi) && extent.lacks_hi) {
      is_admitted = false;
    }
  }
  std::vector<ir::ExactNumber> margins;
  try {
    runtime::RoundNearest for_builder;
    const std::optional<ir::Function> values = at_point(*problem_.flat(), point);
    if (!values) return std::nullopt;
    for (std::size_t k = 0; k < problem_.constraints(); ++k) {
      margins.push_back(ir::exact_value(*values, static_cast<std::int64_t>(1 + k)));
    }
  } catch (const ir::Error&) {
    return std::nullopt;
  }
  const Batch<Real> ranges(problem_.model.for_values(), box);
  for (std::size_t k = 0; k < margins.size(); ++k) {
    const optimization::Demand<Real>& demand = problem_.demands[k];
    if (margins[k].is_zero()) {
      is_admitted = is_admitted && !demand.is_strict;
    } else if (k < box.size() || !demand.holds(ranges.range(0, 1 + k))) {
      return std::nullopt;
    }
  }
  return is_admitted;
}

template <class Real>
bool ExactPoints<Real>::rules_out(ConstBox<Real> box) {
  if (!problem_.flat()) return false;
  for (std::size_t i = 0; i < box.size(); ++i) {
    const Interval<Real>& side = box[i];
    if (!is_bounded(side)) {
      if (!contains_zero(side) && rules_out({i, std::nullopt, side.hi > Real(0.0) ? 1 : -1}, box))
        return true;
      continue;
    }
    const Real rim = width(side) + magnitude(side) * epsilon<Real>() * 16.0;
    const std::optional<Number<Real>> point = guess(i, side + Interval<Real>{rim, rim});
    auto is_clear = [&](int direction) { return rules_out({i, point, direction}, box); };
    if (point && is_clear(0) && is_clear(-1) && is_clear(1)) return true;
  }
  return false;
}

template <class Real>
bool ExactPoints<Real>::rules_out(const limits::Approach<Real>& approach,
                                  ConstBox<Real> box) const {
  const Real reach = approach.reach_over(box[approach.variable]);
  if (!is_finite(reach) || !(reach > Real(0.0))) return is_finite(reach);
  const limits::GermAlgebra<Real> algebra(limits::Reach<Real>(Interval<Real>::point(reach)),
                                          limits::terms_for<Real>(2));
  const auto [outputs, domain] = limits::behaviour(*problem_.flat(), algebra, approach, box);
  try {
    for (std::size_t k = 0; k < problem_.constraints(); ++k) {
      if (!meets(algebra.signs(outputs[1 + k]), problem_.demands[k].signs)) return true;
    }
  } catch (const limits::Unresolved&) {  // NOLINT(bugprone-empty-catch)
    // Then only the domain can tell.
  }
  return domain == limits::Domain::Outside;
}

template class ExactPoints<double>;
template class ExactPoints<BigFloat>;

}  // namespace abound::solvers::equations
