#include "solvers/optimization/contractors/sign_test.h"

#include <algorithm>
#include <map>
#include <optional>

#include "runtime/rational.h"

namespace abound::solvers::optimization {
namespace {

// About a millisecond, after which a smaller box is the better bet.
constexpr int max_patches = 2000;

std::optional<ir::Monomial> divide(const ir::Monomial& monomial, const ir::Monomial& divisor) {
  ir::Monomial quotient = monomial;
  for (auto [variable, power] : divisor) {
    auto factor = std::ranges::find(quotient, variable, &ir::Factor::variable);
    if (factor == quotient.end() || factor->power < power) return std::nullopt;
    factor->power -= power;
    if (factor->power == 0) quotient.erase(factor);
  }
  return quotient;
}

template <class Real>
struct Term {
  ir::Monomial monomial;
  Interval<Real> coefficient;

  Interval<Real> range(ConstBox<Real> box) const { return coefficient * range_of(monomial, box); }
  bool is_nonnegative(ConstBox<Real> box) const { return range(box).neg_lo <= Real(0.0); }
};

template <class Real>
using Polynomial = std::vector<Term<Real>>;

// Moves each term into the coefficient of one that divides it, if possible one that has a sign.
// Near the origin that changes the coefficient little, and what is left are the leading terms.
template <class Real>
Polynomial<Real> leading_terms(std::span<const ir::Monomial> terms,
                               std::span<const Interval<Real>> coefficients, ConstBox<Real> box) {
  Polynomial<Real> leading;
  for (std::size_t t = 1; t < terms.size(); ++t) {
    Term<Real> term = {terms[t], coefficients[t]};
    if (is_zero(term.range(box))) continue;
    Term<Real>* host = nullptr;
    for (Term<Real>& each : leading) {
      if (!divide(term.monomial, each.monomial)) continue;
      if (!host || (!host->is_nonnegative(box) && each.is_nonnegative(box))) host = &each;
    }
    if (!host) {
      leading.push_back(std::move(term));
    } else if (!term.is_nonnegative(box)) {
      term.monomial = *divide(term.monomial, host->monomial);
      host->coefficient = host->coefficient + term.range(box);
    }
  }
  return leading;
}

// Completes the squares of a quadratic form in interval arithmetic. Exact coefficients tend to stay
// exact, so that this also proves a form like (x - y)^2, which is 0 along a line.
template <class Real>
bool is_semidefinite(const Polynomial<Real>& form) {
  using Row = std::map<std::uint32_t, Interval<Real>>;
  std::map<std::uint32_t, Row> upper;
  for (const auto& [monomial, coefficient] : form) {
    upper[monomial.front().variable][monomial.back().variable] =
        monomial.size() == 1 ? coefficient : scale_up(coefficient, Real(0.5));
  }
  for (auto& [k, row] : upper) {
    Real pivot = row[k].lo();
    if (pivot < Real(0.0)) return false;
    std::erase_if(row,
                  [&](const auto& entry) { return entry.first == k || is_zero(entry.second); });
    if (pivot == Real(0.0) && !row.empty()) return false;
    for (auto i = row.begin(); i != row.end(); ++i) {
      for (auto j = i; j != row.end(); ++j) {
        Interval<Real>& entry = upper[i->first][j->first];
        entry = entry - scale_down(i == j ? square(i->second) : i->second * j->second, pivot);
      }
    }
  }
  return true;
}

// Let z_i^m_i be the pure power of each variable. Every point of the box is z_i = t^(1/m_i) u_i for
// some t in [0, 1] and some u on a face away from the origin. A term of weight w = sum of a_i / m_i
// is then t^w times its value at u. So the polynomial over t is that of the terms of weight 1 at u,
// plus the heavier ones times something in [0, 1]. Returns that, or nothing if a lighter term can
// be negative.
template <class Real>
std::optional<Polynomial<Real>> blown_up(Polynomial<Real> polynomial, ConstBox<Real> box) {
  std::map<std::uint32_t, std::uint32_t> orders;
  for (const auto& [monomial, coefficient] : polynomial) {
    if (monomial.size() == 1) orders[monomial[0].variable] = monomial[0].power;
  }
  for (Term<Real>& term : polynomial) {
    runtime::Rational weight = 0;
    bool has_weight = true;
    for (auto [variable, power] : term.monomial) {
      has_weight = has_weight && orders.contains(variable);
      if (has_weight) weight = weight + runtime::Rational(power) / orders[variable];
    }
    if (has_weight && weight >= 1) {
      if (weight > 1) term.coefficient = hull(term.coefficient, zero<Real>());
    } else if (term.is_nonnegative(box)) {
      term.coefficient = zero<Real>();
    } else {
      return std::nullopt;
    }
  }
  return polynomial;
}

template <class Real>
bool is_nonnegative_on_faces(const Polynomial<Real>& polynomial, ConstBox<Real> box) {
  using Sides = std::vector<Interval<Real>>;
  std::vector<std::uint32_t> variables;
  std::vector<Sides> patches;
  for (const Term<Real>& term : polynomial) {
    if (term.monomial.size() > 1) continue;
    std::uint32_t i = variables.emplace_back(term.monomial[0].variable);
    if (!is_bounded(box[i])) return false;
    for (const Real& end : {box[i].lo(), box[i].hi}) {
      if (end == Real(0.0)) continue;
      patches.emplace_back(box.begin(), box.end())[i] = Interval<Real>::point(end);
    }
  }
  for (int budget = max_patches; !patches.empty(); --budget) {
    Sides patch = std::move(patches.back());
    patches.pop_back();
    auto sum = zero<Real>();
    for (const Term<Real>& term : polynomial) sum = sum + term.range(patch);
    if (sum.neg_lo <= Real(0.0)) continue;
    auto share = [&](std::uint32_t i) { return roughly(width(patch[i]) / width(box[i])); };
    std::uint32_t widest = std::ranges::max(variables, {}, share);
    if (budget == 0 || share(widest) < 0x1p-10) return false;
    Real middle = midpoint(patch[widest]);
    patches.emplace_back(patch)[widest].hi = middle;
    patches.emplace_back(std::move(patch))[widest].neg_lo = -middle;
  }
  return true;
}

}  // namespace

template <class Real>
Interval<Real> range_of(const ir::Monomial& monomial, ConstBox<Real> box) {
  auto product = Interval<Real>::point(1.0);
  for (auto [variable, power] : monomial) {
    if (power % 2 == 1) product = product * box[variable];
    for (std::uint32_t k = 0; k < power / 2; ++k) product = product * square(box[variable]);
  }
  return product;
}

template <class Real>
Lowest test_origin(std::span<const ir::Monomial> terms, int degree,
                   std::span<const Interval<Real>> coefficients, ConstBox<Real> offsets) {
  Polynomial<Real> leading = leading_terms(terms, coefficients, offsets), quadratic;
  bool is_plain = true, is_quadratic = true, is_flat = false;
  for (const Term<Real>& term : leading) {
    if (ir::degree_of(term.monomial) == 2) quadratic.push_back(term);
    if (term.is_nonnegative(offsets)) continue;
    is_plain = false;
    is_quadratic = is_quadratic && ir::degree_of(term.monomial) == 2;
    is_flat = is_flat || ir::degree_of(term.monomial) == degree;
  }
  if (is_plain || (is_quadratic && is_semidefinite(quadratic))) return Lowest::AtOrigin;
  auto scaled = blown_up(std::move(leading), offsets);
  if (scaled && is_nonnegative_on_faces(*scaled, offsets)) return Lowest::AtOrigin;
  // A mixed term may be outweighed by pure powers that are yet to come.
  return is_flat || !scaled ? Lowest::TooFlat : Lowest::Undetermined;
}

// Sets aside half of a term that is positive at those points. If the rest is not negative, the sum
// is positive.
template <class Real>
Lowest test_origin_strictly(std::span<const ir::Monomial> terms, int degree,
                            std::span<const Interval<Real>> coefficients, ConstBox<Real> offsets,
                            std::span<const std::uint32_t> variables) {
  auto is_nonzero = [&](const ir::Factor& factor) {
    return std::ranges::find(variables, factor.variable) != variables.end();
  };
  for (std::size_t t = 1; t < terms.size(); ++t) {
    const Term<Real> term = {terms[t], coefficients[t]};
    if (!std::ranges::all_of(term.monomial, is_nonzero) || contains_zero(term.coefficient) ||
        !term.is_nonnegative(offsets)) {
      continue;
    }
    std::vector<Interval<Real>> rest(coefficients.begin(), coefficients.end());
    rest[t] = scale_up(rest[t], Real(0.5));
    return test_origin<Real>(terms, degree, rest, offsets);
  }
  const Lowest weakly = test_origin(terms, degree, coefficients, offsets);
  return weakly == Lowest::AtOrigin ? Lowest::TooFlat : weakly;
}

#define ABOUND_INSTANTIATE(Real)                                                                   \
  template Interval<Real> range_of(const ir::Monomial&, ConstBox<Real>);                           \
  template Lowest test_origin(std::span<const ir::Monomial>, int, std::span<const Interval<Real>>, \
                              ConstBox<Real>);                                                     \
  template Lowest test_origin_strictly(std::span<const ir::Monomial>, int,                         \
                                       std::span<const Interval<Real>>, ConstBox<Real>,            \
                                       std::span<const std::uint32_t>);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::optimization
