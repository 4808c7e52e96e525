#include "solvers/optimization/contractors/valleys.h"

#include "ir/builder.h"
#include "ir/exact/coefficients.h"
#include "ir/exact/fractions.h"

namespace abound::solvers::optimization {
namespace {

constexpr std::size_t most_variables = 6, most_tries = 64, most_found = 4;
// A box is this small, as a share of the region, before its middle is taken to lie in a valley.
constexpr double small_share = 0x1p-7;
constexpr std::size_t most_bits_of_guess = 10;

}  // namespace

template <class Real>
void Valleys<Real>::contract(Round<Real>& round) {
  const std::size_t n = problem_.variables();
  if (!round.goal.seeks_contact || round.goal.ceiling != Real(0.0) || n < 2 || n > most_variables)
    return;
  bool has_guessed = false;
  for (std::size_t s = 0; s < round.survivors.size(); ++s) {
    Real& least = round.survivors[s].rank.bound;
    ConstBox<Real> sides = round.survivors.sides(s);
    if (!(least < round.aim().cutoff)) continue;
    if (std::ranges::any_of(found_, [&](const Valley& each) { return rises_from(each, sides); })) {
      least = max(least, Real(0.0));
      continue;
    }
    double share = 1;
    for (std::size_t i = 0; i < n; ++i) share = min(share, problem_.space.share(i, sides[i]));
    const bool may_touch = round.best.value.hi < width(round.batch.range(s));
    if (share < small_share && may_touch && !std::exchange(has_guessed, true)) guess(sides);
  }
}

template <class Real>
void Valleys<Real>::guess(ConstBox<Real> sides) {
  if (tried_.size() >= most_tries || found_.size() >= most_found || !problem_.flat()) return;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    for (std::size_t j = 0; j < sides.size(); ++j) {
      const Interval<double> x = runtime::convert<double>(sides[i]),
                             y = runtime::convert<double>(sides[j]);
      const Interval<double> constants[] = {x, x / y, x + y, x - y, x * y};
      for (std::size_t shape = 0; shape < std::size(constants); ++shape) {
        const Interval<double>& near = constants[shape];
        if ((shape == 0 ? i != j : i >= j) || !(width(near) < 0.25)) continue;
        const auto constant = ir::simplest_fraction(near.lo() - width(near), near.hi + width(near));
        if (!constant || constant->bits() > most_bits_of_guess) continue;
        const Valley valley{i, j, static_cast<Shape>(shape), *constant};
        if (tried_.insert(valley).second && is_floor(valley)) found_.push_back(valley);
      }
    }
  }
}

// The other variables are unknown constants, so that what cancels does so for all their values.
template <class Real>
bool Valleys<Real>::is_floor(const Valley& valley) const {
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  const ir::Value offset = builder.variable("t"), constant = builder.constant(valley.constant);
  std::vector<ir::Value> point;
  point.reserve(problem_.variables());
  // These ends leave the sign open, and exact arithmetic reads nothing else from them.
  for (std::size_t i = 0; i < problem_.variables(); ++i)
    point.push_back(builder.unknown(builder.constant(-1), builder.constant(1)));
  const ir::Value y = point[valley.y];
  const ir::Value floor = valley.shape == Shape::Level     ? constant
                          : valley.shape == Shape::Ray     ? builder.mul(constant, y)
                          : valley.shape == Shape::Falling ? builder.sub(constant, y)
                          : valley.shape == Shape::Rising  ? builder.add(constant, y)
                                                           : builder.div(constant, y);
  point[valley.x] = builder.add(floor, offset);
  const ir::Function along = builder.finish(builder.inline_call(*problem_.flat(), point)[0]);
  const ir::Rational origin[] = {0};
  const auto series = ir::exact_coefficients(along, origin, ir::all_monomials(1, 1));
  return series &&
         std::ranges::all_of(*series, [](const auto& each) { return each && each->sign() == 0; });
}

template <class Real>
bool Valleys<Real>::rises_from(const Valley& valley, ConstBox<Real> sides) const {
  const Interval<Real> constant = valley.constant.template to_interval<Real>(),
                       &y = sides[valley.y];
  const Interval<Real> floor = valley.shape == Shape::Level     ? constant
                               : valley.shape == Shape::Ray     ? constant * y
                               : valley.shape == Shape::Falling ? constant - y
                               : valley.shape == Shape::Rising  ? constant + y
                                                                : constant / y;
  if (valley.shape == Shape::Hyperbola && contains_zero(y)) return false;
  const auto* derivatives = problem_.model.evaluator(2, ir::Method::Derivatives);
  if (!derivatives) return false;
  std::vector<Interval<Real>> between(sides.begin(), sides.end());
  between[valley.x] = hull(between[valley.x], floor);
  const Batch<Real> batch(*derivatives, between);
  const std::vector<ir::Monomial>& terms = batch.layout().terms;
  const auto square = std::ranges::find_if(terms, [&](const ir::Monomial& term) {
    return term.size() == 1 && term[0].variable == valley.x && term[0].power == 2;
  });
  if (square == terms.end() || !batch.is_defined(0)) return false;
  const Interval<Real> bend = batch.coefficient(0, square - terms.begin());
  return is_bounded(bend) && bend.lo() >= Real(0.0);
}

template class Valleys<double>;
template class Valleys<BigFloat>;

}  // namespace abound::solvers::optimization
