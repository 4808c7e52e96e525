#include "solvers/limits/landmarks.h"

#include <cmath>
#include <numbers>

#include "ir/exact/fractions.h"
#include "solvers/region/search_space.h"

namespace abound::solvers::limits {
namespace {

using ir::ExactNumber;

constexpr std::size_t most_boxes = 512;
constexpr int rounds = 16, cuts_in_round = 3;

std::optional<ExactNumber> simplest_form(double lo, double hi) {
  const double slack = std::max(abs(lo), abs(hi)) * 0x1p-48, sign = hi < 0 ? -1 : 1;
  lo -= slack;
  hi += slack;
  if (lo <= 0 && 0 <= hi) return ExactNumber();
  const double least = std::min(abs(lo), abs(hi)), most = std::max(abs(lo), abs(hi));
  std::optional<ExactNumber> best;
  double best_odds = 1.0 / 16;
  // Fractions p/q with p q <= n lie about 1/n apart, relatively.
  auto consider = [&](double from, double to, double penalty, auto form) {
    const auto fraction = ir::simplest_fraction(from, to);
    if (!fraction || fraction->sign() == 0) return;
    const double odds = std::ldexp(penalty * (to - from) / std::max(abs(from), abs(to)),
                                   static_cast<int>(fraction->bits()) - 2);
    if (!(odds < best_odds)) return;
    best_odds = odds;
    best = form(ExactNumber(*fraction)) * static_cast<std::int64_t>(sign);
  };
  using std::numbers::pi;
  consider(least, most, 1, [](const ExactNumber& q) { return q; });
  consider(least / pi, most / pi, 2, [](const ExactNumber& q) { return q * ExactNumber::pi(); });
  consider(least * least, most * most, 3,
           [](const ExactNumber& q) { return q.power(ir::Rational(1) / 2); });
  consider(least * least * least, most * most * most, 8,
           [](const ExactNumber& q) { return q.power(ir::Rational(1) / 3); });
  consider(std::log(least), std::log(most), 4,
           [](const ExactNumber& q) { return ExactNumber::symbol(Elementary::Exp, q); });
  if (most < 20) {
    consider(std::exp(least), std::exp(most), 4,
             [](const ExactNumber& q) { return ExactNumber::symbol(Elementary::Log, q); });
  }
  return best;
}

// Cuts them for as long as they are few, and joins those that touch.
template <class Real>
std::vector<Interval<Real>> doubtful_sides(const codegen::Evaluator<Real>& values,
                                           const Extent<Real>& extent) {
  const SearchSpace<Real> space({extent}, false);
  std::vector<Interval<Real>> open = {extent.outer()};
  Batch<Real> batch;
  for (int round = 0; round < rounds && !open.empty() && open.size() <= most_boxes; ++round) {
    for (int cut = 0; cut < cuts_in_round; ++cut) {
      for (const Interval<Real>& side : std::exchange(open, {})) {
        if (!space.can_cut(side)) {
          open.push_back(side);
          continue;
        }
        const Real at = space.cut(side, false);
        open.insert(open.end(), {{side.neg_lo, at}, {-at, side.hi}});
      }
    }
    batch.boxes.resize(1, open.size());
    for (std::size_t b = 0; b < open.size(); ++b) batch.boxes.set(b, 0, open[b]);
    batch.evaluate(values);
    open.clear();
    for (std::size_t b = 0; b < batch.boxes.count; ++b) {
      // Far out, overflow alone leaves much in doubt.
      const bool is_near = mignitude(batch.side(b, 0)) < Real(0x1p40);
      if (is_near && !batch.is_defined(b) && !batch.is_undefined(b))
        open.push_back(batch.side(b, 0));
    }
  }
  std::vector<Interval<Real>> joined;
  for (const Interval<Real>& side : open) {
    if (joined.empty() || joined.back().hi < side.lo()) joined.push_back(side);
    joined.back().hi = side.hi;
  }
  return joined;
}

}  // namespace

template <class Real>
std::optional<Number<Real>> exact_end(const Extent<Real>& extent, bool is_upper) {
  const Interval<Real>& end = is_upper ? extent.hi : extent.lo;
  if (!is_bounded(end)) return std::nullopt;
  if (const auto& exact = is_upper ? extent.exact_hi : extent.exact_lo) {
    if (const auto rational = exact->rational()) return Number<Real>(*rational);
    return Number<Real>(end, [&] { return LazyExact(*exact); });
  }
  return Number<Real>::within(end);
}

template <class Real>
std::optional<Number<Real>> Recogniser<Real>::find(const Interval<Real>& side,
                                                   const Extent<Real>& extent) {
  if (overlaps(side, extent.lo)) return exact_end(extent, false);
  return overlaps(side, extent.hi) ? exact_end(extent, true) : find(side);
}

template <class Real>
std::optional<Number<Real>> Recogniser<Real>::find(const Interval<Real>& side) {
  if (!is_bounded(side)) return std::nullopt;
  const Interval<double> near = runtime::convert<double>(side);
  if (!is_bounded(near)) return std::nullopt;
  if (const auto exact = simplest_form(near.lo(), near.hi)) return number_of<Real>(*exact);
  if (!constants_) {
    ir::Function opened = flat_;
    opened.results.clear();
    std::vector<bool> varies;
    for (const ir::Node& node : flat_.nodes) {
      varies.push_back(node.op == ir::Op::Variable ||
                       std::ranges::any_of(node.operands(), [&](ir::Value v) {
                         return v != ir::no_value && varies[v];
                       }));
      if (!varies.back() && node.op != ir::Op::Require) opened.results.push_back(varies.size() - 1);
    }
    const GermAlgebra<Real> algebra(Reach<Real>(Interval<Real>::point(0.125)), 1);
    const std::vector<Interval<Real>> sides(flat_.variables.size(), zero<Real>());
    constants_.emplace();
    for (const Germ<Real>& each :
         behaviour<Real>(opened, algebra, {0, Number<Real>(), 0}, sides).outputs) {
      // One that overflowed would seem to be everywhere.
      if (each.terms.empty() || !is_bounded(each.terms[0].coefficient.value())) continue;
      constants_->insert(constants_->end(),
                         {each.terms[0].coefficient, -each.terms[0].coefficient});
    }
  }
  const auto found = std::ranges::find_if(
      *constants_, [&](const auto& each) { return overlaps(each.value(), side); });
  return found == constants_->end() ? std::nullopt : std::optional(*found);
}

template <class Real>
std::vector<Number<Real>> singular_points(const ir::Function& flat,
                                          const codegen::Evaluator<Real>& values,
                                          const Extent<Real>& extent) {
  Recogniser<Real> recogniser(flat);
  std::vector<Number<Real>> points;
  for (const Interval<Real>& side : doubtful_sides(values, extent)) {
    const std::optional<Number<Real>> point = recogniser.find(side, extent);
    if (point && (points.empty() || points.back().value().hi < point->value().lo()))
      points.push_back(*point);
  }
  return points;
}

#define ABOUND_INSTANTIATE(Real)                                             \
  template class Recogniser<Real>;                                           \
  template std::optional<Number<Real>> exact_end(const Extent<Real>&, bool); \
  template std::vector<Number<Real>> singular_points(                        \
      const ir::Function&, const codegen::Evaluator<Real>&, const Extent<Real>&);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::limits
