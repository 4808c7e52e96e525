#include "solvers/limits/germ.h"

#include <algorithm>

#include "runtime/cancellation.h"
#include "solvers/signs.h"

namespace abound::solvers::limits {
namespace {

template <class Real>
Rest<Real> as_rest(const Term<Real>& term) {
  const Interval<Real>& factor = term.coefficient.value();
  return {term.has_wave() ? hull(factor, -factor) : factor, term.scale};
}

}  // namespace

// Horner's scheme from the smallest part up, so that each keeps the sign that it has near the end.
template <class Real>
Rest<Real> GermAlgebra<Real>::folded(std::vector<Rest<Real>> parts) const {
  std::ranges::sort(parts,
                    [](const auto& a, const auto& b) { return a.scale.compare(b.scale) > 0; });
  for (std::size_t i = parts.size(); --i > 0;) {
    Rest<Real>& larger = parts[i - 1];
    larger.factor = larger.factor + parts[i].factor * reach_.range(parts[i].scale / larger.scale);
  }
  return std::move(parts[0]);
}

template <class Real>
auto GermAlgebra<Real>::normal(Terms<Real> terms, std::vector<Rest<Real>> rests) const -> G {
  runtime::poll(static_cast<std::int64_t>(500 * terms.size() * slowdown<Real>()));
  G result{Term<Real>::collected(std::move(terms))};
  std::erase_if(rests, [](const Rest<Real>& rest) { return solvers::is_zero(rest.factor); });
  auto is_swamped = [&](const Term<Real>& term) {
    return std::ranges::any_of(
        rests, [&](const auto& rest) { return rest.scale.compare(term.scale) >= 0; });
  };
  while (result.terms.size() > most_terms_ ||
         (!result.terms.empty() && is_swamped(result.terms.back()))) {
    rests.push_back(as_rest(result.terms.back()));
    result.terms.pop_back();
  }
  if (!rests.empty()) result.rest = folded(std::move(rests));
  return result;
}

template <class Real>
Rest<Real> GermAlgebra<Real>::factored(const G& a) const {
  if (a.is_zero()) return {zero<Real>()};
  std::vector<Rest<Real>> parts;
  for (const Term<Real>& term : a.terms) parts.push_back(as_rest(term));
  if (a.rest) parts.push_back(*a.rest);
  reach_.require_positive(a.lead());
  return folded(std::move(parts));
}

template <class Real>
auto GermAlgebra<Real>::range(const G& a) const -> I {
  const auto [factor, scale] = factored(a);
  return factor * reach_.range(scale);
}

template <class Real>
ir::Signs GermAlgebra<Real>::signs(const G& a) const {
  return signs_in(factored(a).factor);
}

template <class Real>
auto GermAlgebra<Real>::at_end(const G& a) const -> I {
  I total = a.rest ? a.rest->factor * reach_.at_end(a.rest->scale) : zero<Real>();
  for (const Term<Real>& term : a.terms) total = total + reach_.at_end(term);
  return total;
}

template <class Real>
auto GermAlgebra<Real>::limit(const G& a) const -> std::optional<N> {
  if (a.rest && !is_bounded(a.rest->factor)) return std::nullopt;
  if (a.is_zero() || a.lead().trend() < 0) return N();
  const bool settles = a.lead().trend() == 0 && !a.terms.empty() && !a.terms[0].has_wave() &&
                       (a.terms.size() == 1 || a.terms[1].scale.trend() < 0);
  return settles ? std::optional(a.terms[0].coefficient) : std::nullopt;
}

template <class Real>
auto GermAlgebra<Real>::sum(const G& a, const G& b) const -> G {
  if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
  Terms<Real> terms = a.terms;
  terms.insert(terms.end(), b.terms.begin(), b.terms.end());
  std::vector<Rest<Real>> rests;
  for (const G* each : {&a, &b}) {
    if (each->rest) rests.push_back(*each->rest);
  }
  return normal(std::move(terms), std::move(rests));
}

template <class Real>
auto GermAlgebra<Real>::scaled(G a, const N& factor) const -> G {
  if (factor.is_zero()) return {};
  a.terms = Term<Real>::scaled(std::move(a.terms), factor);
  if (a.rest) a.rest->factor = a.rest->factor * factor.value();
  return a;
}

// (A + r)(B + s) = A B + r (B + s) + A s.
template <class Real>
auto GermAlgebra<Real>::product(const G& a, const G& b) const -> G {
  Terms<Real> terms;
  terms.reserve(a.terms.size() * b.terms.size());
  for (const Term<Real>& x : a.terms) {
    for (const Term<Real>& y : b.terms) x.multiply(y, terms);
  }
  std::vector<Rest<Real>> rests;
  auto append = [&](const Rest<Real>& x, const Rest<Real>& y) {
    rests.push_back({x.factor * y.factor, x.scale * y.scale});
  };
  if (a.rest) append(*a.rest, factored(b));
  if (b.rest) append(factored({a.terms}), *b.rest);
  return normal(std::move(terms), std::move(rests));
}

#define ABOUND_INSTANTIATE(Real)                                                             \
  template Germ<Real> GermAlgebra<Real>::normal(Terms<Real>, std::vector<Rest<Real>>) const; \
  template Rest<Real> GermAlgebra<Real>::folded(std::vector<Rest<Real>>) const;              \
  template Rest<Real> GermAlgebra<Real>::factored(const G&) const;                           \
  template Interval<Real> GermAlgebra<Real>::range(const G&) const;                          \
  template ir::Signs GermAlgebra<Real>::signs(const G&) const;                               \
  template Interval<Real> GermAlgebra<Real>::at_end(const G&) const;                         \
  template std::optional<Number<Real>> GermAlgebra<Real>::limit(const G&) const;             \
  template Germ<Real> GermAlgebra<Real>::sum(const G&, const G&) const;                      \
  template Germ<Real> GermAlgebra<Real>::scaled(G, const N&) const;                          \
  template Germ<Real> GermAlgebra<Real>::product(const G&, const G&) const;
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::limits
