#include "solvers/minimize.h"

#include "solvers/optimization/functions.h"
#include "solvers/optimization/sum_search.h"

namespace abound::solvers {
namespace {

using namespace optimization;

// A search for the minimum, or for the maximum as minus the minimum of the negated function.
template <class Real>
class Extremum {
 public:
  Extremum(codegen::Compiler<Real>& compiler, const ir::Function& function, bool is_maximum,
           std::span<const Inequality> constraints, const Region<Real>& region,
           const Settings& settings)
      : search_(compiler, is_maximum ? negated(function) : function, constraints, region, settings),
        is_maximum_(is_maximum),
        tolerance_(runtime::convert<Real>(Interval<BigFloat>::point(settings.tolerance)).lo()) {}

  // False once the search is over.
  bool advance() {
    // The rest of the allowance is room for rounding the bracket outward when it is printed.
    if (is_met() || !search_.advance({.gap = allowance() * 0.96875})) return false;
    bracket_ = search_.bracket();
    return true;
  }

  Interval<Real> bracket() const { return is_maximum_ ? -bracket_ : bracket_; }
  const SumSearch<Real>& search() const { return search_; }

  Optimum<Real> result(Stop stop) const {
    Optimum<Real> optimum;
    optimum.doubt = search_.doubt();
    optimum.boxes = search_.boxes();
    optimum.kept = search_.kept();
    for (KeptBox& box : optimum.kept) box.range = is_maximum_ ? -box.range : box.range;
    if (search_.is_infeasible()) {
      optimum.status = Status::Infeasible;
      return optimum;
    }
    optimum.value = bracket();
    optimum.point = search_.point();
    if (!is_met()) {
      optimum.status = Status::Budget;
      optimum.stop = stop == Stop::None ? Stop::Precision : stop;
    }
    return optimum;
  }

 private:
  // Rounded down, and taken at the least size that the value can have.
  Real allowance() const { return -(-tolerance_ * max(mignitude(bracket_), Real(1.0))); }
  bool is_met() const { return is_bounded(bracket_) && width(bracket_) <= allowance(); }

  SumSearch<Real> search_;
  bool is_maximum_;
  Real tolerance_;
  Interval<Real> bracket_ = Interval<Real>::whole();
};

template <class Real>
Optimum<Real> optimize(codegen::Compiler<Real>& compiler, const ir::Function& function,
                       bool is_maximum, std::span<const Inequality> constraints,
                       const Region<Real>& region, const Settings& settings) {
  runtime::RoundUpward rounding;
  Extremum<Real> extremum(compiler, function, is_maximum, constraints, region, settings);
  Stop stop = Stop::None;
  while (stop == Stop::None && extremum.advance()) {
    report(settings, extremum.search().boxes(), extremum.bracket());
    stop = reason_to_stop(settings, extremum.search().bytes());
  }
  return extremum.result(stop);
}

}  // namespace

template <class Real>
Optimum<Real> minimize(codegen::Compiler<Real>& compiler, const ir::Function& function,
                       std::span<const Inequality> constraints, const Region<Real>& region,
                       const Settings& settings) {
  return optimize(compiler, function, false, constraints, region, settings);
}

template <class Real>
Optimum<Real> maximize(codegen::Compiler<Real>& compiler, const ir::Function& function,
                       std::span<const Inequality> constraints, const Region<Real>& region,
                       const Settings& settings) {
  return optimize(compiler, function, true, constraints, region, settings);
}

// The two searches take turns, so that a hard one leaves time for the other.
template <class Real>
Range<Real> range(codegen::Compiler<Real>& compiler, const ir::Function& function,
                  const Region<Real>& region, const Settings& settings) {
  runtime::RoundUpward rounding;
  Extremum<Real> least(compiler, function, false, {}, region, settings);
  Extremum<Real> greatest(compiler, function, true, {}, region, settings);
  Stop stop = Stop::None;
  while (stop == Stop::None) {
    bool has_advanced = least.advance();
    if (!greatest.advance() && !has_advanced) break;
    report(settings, least.search().boxes() + greatest.search().boxes(),
           Interval<Real>{least.bracket().neg_lo, greatest.bracket().hi});
    stop = reason_to_stop(settings, least.search().bytes() + greatest.search().bytes());
  }

  Range<Real> result;
  result.minimum = least.result(stop);
  result.maximum = greatest.result(stop);
  // This gives an inner end even to a search that found no point.
  Interval<Real> all = {result.minimum.value.neg_lo, result.maximum.value.hi};
  for (Optimum<Real>* end : {&result.minimum, &result.maximum}) {
    if (all.lo() <= all.hi) end->value = intersect(end->value, all);
    if (end->status == Status::Ok) continue;
    result.status = end->status;
    result.stop = end->stop;
  }
  if (result.minimum.doubt && result.maximum.doubt) result.doubt = result.minimum.doubt;
  return result;
}

#define ABOUND_INSTANTIATE(Real)                                                                 \
  template Optimum<Real> minimize(codegen::Compiler<Real>&, const ir::Function&,                 \
                                  std::span<const Inequality>, const Region<Real>&,              \
                                  const Settings&);                                              \
  template Optimum<Real> maximize(codegen::Compiler<Real>&, const ir::Function&,                 \
                                  std::span<const Inequality>, const Region<Real>&,              \
                                  const Settings&);                                              \
  template Range<Real> range(codegen::Compiler<Real>&, const ir::Function&, const Region<Real>&, \
                             const Settings&);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)

}  // namespace abound::solvers
