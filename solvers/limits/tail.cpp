#include "solvers/limits/tail.h"

#include <algorithm>

#include <fmt/core.h>

#include "runtime/rounding.h"

namespace abound::solvers::limits {
namespace {

// "d^-1 log(d)^-1", in the distance d from the point, or from 0 at infinity.
template <class Real>
std::string order_text(Scale<Real> scale, bool is_at_infinity) {
  if (!scale.growth.empty()) return "it grows faster than any power";
  const double power =
      roughly(midpoint((is_at_infinity ? -scale.power - 2.0 : scale.power).value()));
  const double logs = roughly(midpoint(scale.logs.value()));
  runtime::RoundNearest for_printing;
  if (power == 0 && logs == 0) return "it does not go to 0";
  std::string text = fmt::format("d^{:.6g}", power + 0.0);
  if (logs != 0) text += fmt::format(" |log d|^{:.6g}", logs);
  return fmt::format("at a distance d{}, it is at least a multiple of {}",
                     is_at_infinity ? " from 0" : "", text);
}

template <class Real>
class TailIntegral {
 public:
  using G = Germ<Real>;
  using I = Interval<Real>;

  TailIntegral(const GermAlgebra<Real>& algebra, bool is_at_infinity)
      : reach_(algebra.reach()), with_(reach_, most_terms), is_at_infinity_(is_at_infinity) {}

  Tail<Real> run(G f, bool may_cancel) {
    // dx = dt/t^2.
    if (is_at_infinity_) f = with_.product(f, {{{1.0, {.power = -2.0}}}});
    Tail<Real> tail;
    tail.has_waves = std::ranges::any_of(f.terms, [](const Term<Real>& term) {
      return term.has_wave() && term.scale.growth.empty();
    });
    I boundary = zero<Real>();
    const bool is_absolute = f.is_zero() || Reach<Real>::is_integrable(f.lead());
    for (int step = 0;; ++step) {
      tail.value = intersect(tail.value, boundary + by_sizes(f));
      if (step == most_steps || !(may_cancel || is_absolute) || !by_parts(f, boundary)) break;
    }
    if (!is_bounded(tail.value)) tail.divergence = divergence(f, may_cancel);
    return tail;
  }

 private:
  static constexpr int most_steps = 12;
  static constexpr std::size_t most_terms = 48;

  // A wave counts as any number from -1 to 1.
  I by_sizes(const G& f) const {
    if (!f.is_zero() && !Reach<Real>::is_integrable(f.lead())) return I::whole();
    I sum = f.rest ? f.rest->factor * reach_.integral(f.rest->scale) : zero<Real>();
    for (const Term<Real>& term : f.terms) {
      const I part = term.coefficient.value() * reach_.integral(term.scale);
      sum = sum + (term.has_wave() ? hull(part, -part) : part);
    }
    return sum;
  }

  static Terms<Real> speed_of(const Term<Real>& term) {
    Terms<Real> speed;
    for (const Term<Real>& each : term.phase) each.differentiate_amplitude(speed);
    return Term<Real>::collected(std::move(speed));
  }

  // Let the phase p have the derivative s + r, where s is its leading term, and put B = A/s. Then
  //   A cos p = (B sin p)' - B' sin p - B r cos p,
  //   A sin p = (-B cos p)' + B' cos p - B r sin p.
  // Where B vanishes, the first part integrates to its value at the end, and the others are smaller
  // than A. False if no term is of that kind.
  bool by_parts(G& f, I& boundary) const {
    Terms<Real> left;
    bool has_changed = false;
    for (const Term<Real>& term : f.terms) {
      const Terms<Real> speed = term.scale.growth.empty() ? speed_of(term) : Terms<Real>();
      if (speed.empty() || (term.scale / speed[0].scale).trend() >= 0) {
        left.push_back(term);
        continue;
      }
      has_changed = true;
      Term<Real> part{-term.coefficient / speed[0].coefficient, term.scale / speed[0].scale,
                      term.phase, term.is_sine};
      for (std::size_t i = 1; i < speed.size(); ++i) part.multiply(speed[i], left);
      if (term.is_sine) part.coefficient = -part.coefficient;
      part.is_sine = !term.is_sine;
      part.differentiate_amplitude(left);
      boundary = boundary - reach_.at_end(part);
    }
    if (has_changed)
      f = with_.normal(std::move(left), f.rest ? std::vector{*f.rest} : std::vector<Rest<Real>>());
    return has_changed;
  }

  std::string divergence(const G& f, bool may_cancel) const {
    if (f.is_zero() || Reach<Real>::is_integrable(f.lead())) return "";
    // Near enough to the end, a leading term outweighs all that are smaller.
    const bool stands_alone = !f.terms.empty() && f.terms[0].coefficient.has_sign() &&
                              (!f.rest || is_bounded(f.rest->factor)) &&
                              (f.terms.size() == 1 || f.terms[1].scale.compare(f.lead()) < 0);
    if ((stands_alone && !f.terms[0].has_wave()) || !contains_zero(with_.factored(f).factor)) {
      return order_text(f.lead(), is_at_infinity_);
    }
    // Then half a wave has an integral that does not vanish, which Cauchy's criterion forbids.
    const bool swings = stands_alone && may_cancel && f.lead().growth.empty() &&
                        (f.lead() / speed_of(f.terms[0])[0].scale).trend() >= 0;
    return swings ? "its waves do not die down" : "";
  }

  const Reach<Real>& reach_;
  GermAlgebra<Real> with_;
  bool is_at_infinity_;
};

}  // namespace

template <class Real>
Tail<Real> integrate_tail(const GermAlgebra<Real>& algebra, const Germ<Real>& integrand,
                          const Approach<Real>& approach, bool may_cancel) {
  try {
    return TailIntegral<Real>(algebra, !approach.point).run(integrand, may_cancel);
  } catch (const Unresolved&) {
    return {};
  }
}

template Tail<double> integrate_tail(const GermAlgebra<double>&, const Germ<double>&,
                                     const Approach<double>&, bool);
template Tail<BigFloat> integrate_tail(const GermAlgebra<BigFloat>&, const Germ<BigFloat>&,
                                       const Approach<BigFloat>&, bool);

}  // namespace abound::solvers::limits
