#include "solvers/minimize.h"

#include <tuple>

#include "solvers/optimization/functions.h"
#include "solvers/optimization/search/sum_search.h"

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
      : compiler_(compiler),
        function_(function),
        is_maximum_(is_maximum),
        constraints_(constraints),
        region_(region),
        settings_(settings),
        target_(settings.tolerance, settings.most_work) {}

  // False once the search is over. If it is cancelled, `result` still holds.
  bool advance() {
    if (!search_) {
      search_.emplace(compiler_, is_maximum_ ? negated(function_) : function_, constraints_,
                      region_, settings_);
      // One that resumes may have met its goal already.
      if (search_->boxes() > 0) {
        take_stock();
        return true;
      }
    }
    if (is_over_) return false;
    // The rest is room for rounding the bracket outward when it is printed.
    constexpr double share_of_width = 0.96875;
    const Real wanted = wanted_width();
    const bool has_advanced = search_->advance({.gap = wanted * share_of_width});
    // With a crew, the bracket also narrows between this search's turns.
    take_stock();
    is_stuck_ = !has_advanced && !is_over_ && !(wanted_width() < wanted);
    is_over_ = is_over_ || is_stuck_;
    return !is_stuck_;
  }

  Interval<Real> bracket() const { return is_maximum_ ? -bracket_ : bracket_; }
  std::size_t boxes() const { return search_ ? search_->boxes() : 0; }
  std::size_t bytes() const { return search_ ? search_->bytes() : 0; }

  Optimum<Real> result(Stop stop) const {
    Optimum<Real> optimum;
    optimum.status = target_.is_met() ? Status::Ok : Status::Budget;
    optimum.stop = is_over_ ? Stop::None : stop;
    if (!search_) {
      optimum.possible_fault = first_fault(function_, constraints_);
      return optimum;
    }
    optimum.possible_fault = search_->possible_fault();
    optimum.boxes = search_->boxes();
    optimum.kept = search_->kept();
    for (KeptBox& box : optimum.kept) box.range = is_maximum_ ? -box.range : box.range;
    if (search_->is_infeasible()) {
      optimum.status = Status::Infeasible;
      return optimum;
    }
    optimum.value = bracket();
    optimum.point = search_->point();
    optimum.box = search_->surroundings();
    optimum.lacks_point = !optimum.point;
    if (is_stuck_) {
      optimum.stop = Stop::Precision;
      optimum.obstacle = search_->obstacle();
    }
    return optimum;
  }

 private:
  void take_stock() {
    bracket_ = search_->bracket();
    is_over_ = target_.is_reached(bracket_, search_->work());
  }

  // If the bracket leaves the value's size open, the incumbent's is the best guess.
  Real wanted_width() const {
    const bool goes_by_incumbent = target_.absolute() == Real(0.0) && contains_zero(bracket_) &&
                                   is_finite(bracket_.hi) && bracket_.hi > Real(0.0);
    return target_.width_for(goes_by_incumbent ? Interval<Real>::point(bracket_.hi) : bracket_);
  }

  codegen::Compiler<Real>& compiler_;
  const ir::Function& function_;
  bool is_maximum_;
  std::span<const Inequality> constraints_;
  const Region<Real>& region_;
  const Settings& settings_;
  Target<Real> target_;
  std::optional<SumSearch<Real>> search_;  // Absent until the function is lowered.
  Interval<Real> bracket_ = Interval<Real>::whole();
  bool is_over_ = false, is_stuck_ = false;
};

// Calls `round` until it returns false, or the search has to stop.
template <class Round, class Bytes>
Stop run_rounds(const Settings& settings, Round round, Bytes bytes) {
  Stop stop = Stop::None;
  const Stop cancelled = settings.within_time([&] {
    while (stop == Stop::None && round()) stop = settings.reason_to_stop(bytes());
  });
  return cancelled == Stop::None ? stop : cancelled;
}

template <class Real>
Optimum<Real> optimize(codegen::Compiler<Real>& compiler, const ir::Function& function,
                       bool is_maximum, std::span<const Inequality> constraints,
                       const Region<Real>& region, const Settings& settings) {
  runtime::RoundUpward rounding;
  Extremum<Real> extremum(compiler, function, is_maximum, constraints, region, settings);
  auto round = [&] {
    if (!extremum.advance()) return false;
    settings.report(extremum.boxes(), extremum.bracket());
    return true;
  };
  return extremum.result(run_rounds(settings, round, [&] { return extremum.bytes(); }));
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
                  std::span<const Inequality> constraints, const Region<Real>& region,
                  const Settings& settings) {
  runtime::RoundUpward rounding;
  Extremum<Real> least(compiler, function, false, constraints, region, settings);
  Extremum<Real> greatest(compiler, function, true, constraints, region, settings);
  auto round = [&] {
    bool has_advanced = least.advance();
    if (!greatest.advance() && !has_advanced) return false;
    settings.report(least.boxes() + greatest.boxes(),
                    Interval<Real>{least.bracket().neg_lo, greatest.bracket().hi});
    return true;
  };
  const Stop stop = run_rounds(settings, round, [&] { return least.bytes() + greatest.bytes(); });

  Range<Real> result;
  result.minimum = least.result(stop);
  result.maximum = greatest.result(stop);
  // This gives an inner end even to a search that found no point.
  Interval<Real> all = {result.minimum.value.neg_lo, result.maximum.value.hi};
  for (Optimum<Real>* end : {&result.minimum, &result.maximum}) {
    if (all.lo() <= all.hi) end->value = intersect(end->value, all);
    // The end that is further from its goal speaks for both.
    auto shortfall = [](const Outcome& each) {
      return std::tuple(each.status == Status::Infeasible, each.status != Status::Ok,
                        each.stop != Stop::None);
    };
    if (shortfall(*end) > shortfall(result)) static_cast<Outcome&>(result) = *end;
  }
  result.possible_fault =
      result.maximum.possible_fault ? result.minimum.possible_fault : std::nullopt;
  return result;
}

#define ABOUND_INSTANTIATE(Real)                                                    \
  template Optimum<Real> minimize(codegen::Compiler<Real>&, const ir::Function&,    \
                                  std::span<const Inequality>, const Region<Real>&, \
                                  const Settings&);                                 \
  template Optimum<Real> maximize(codegen::Compiler<Real>&, const ir::Function&,    \
                                  std::span<const Inequality>, const Region<Real>&, \
                                  const Settings&);                                 \
  template Range<Real> range(codegen::Compiler<Real>&, const ir::Function&,         \
                             std::span<const Inequality>, const Region<Real>&, const Settings&);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers
