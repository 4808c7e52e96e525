// Every elementary function, and the definitions of what runtime/enclosure.h declares.
#pragma once

#include "runtime/enclosure.h"
#include "runtime/enclosure/kink.h"
#include "runtime/enclosure/step.h"
#include "runtime/enclosure/taylor.h"
#include "runtime/functions/catalog.h"
#include "runtime/functions/turning_tables.h"

namespace abound::runtime {

template <class F, class L>
Interval<L> outside(const Interval<L>& range, const Interval<L>& parameter) {
  using namespace functions;
  if constexpr (!__is_base_of(Smooth, F)) {
    return exactly<L>(0.0);
  } else {
    auto [all, none] = coverage<F>(range, parameter);
    if constexpr (F::has_poles) {
      all = all &&
            !F::turns(0, sample<F>(range.lo(), parameter), sample<F>(range.hi, parameter)).broken;
    }
    return Interval<L>::between(select(none, L(1.0), L(0.0)), select(all, L(0.0), L(1.0)));
  }
}

template <class F, class L>
Interval<L> image(const Interval<L>& range, const Interval<L>& parameter) {
  using namespace functions;
  if constexpr (__is_base_of(Kinked, F)) {
    return F::over(range);
  } else if constexpr (__is_base_of(Stepped, F)) {
    return step_image<F>(range);
  } else {
    KnownFunction<F, L> f = {{}, parameter};
    Interval<L> ends = clip<F>(range);
    return select(coverage<F>(range, parameter).none, Interval<L>::whole(),
                  cover(f, f.at(ends.lo()), f.at(ends.hi)).value);
  }
}

template <class F, class L>
void derivatives(const Interval<L>& range, const Interval<L>& parameter, int degree,
                 Interval<L>* results) {
  using namespace functions;
  if constexpr (__is_base_of(Kinked, F)) {
    kink_derivatives<F>(range, degree, results);
  } else if constexpr (__is_base_of(Stepped, F)) {
    step_derivatives<F>(range, degree, results);
  } else {
    enclose_derivatives(KnownFunction<F, L>{{}, parameter}.erased(), clip<F>(range),
                        coverage<F>(range, parameter), degree, results);
  }
}

template <class F, class L>
void enclose(const Interval<L>& center, const Interval<L>& range, const Interval<L>& parameter,
             int degree, Interval<L>* results) {
  using namespace functions;
  if constexpr (__is_base_of(Kinked, F)) {
    enclose_kink<F>(center, range, degree, results);
  } else if constexpr (__is_base_of(Stepped, F)) {
    enclose_step<F>(center, range, degree, results);
  } else {
    KnownFunction<F, L> f = {{}, parameter};
    Request<L> request = {center, clip<F>(center), clip<F>(range),
                          coverage<F>(center, parameter).all, coverage<F>(range, parameter).none};
    // The default degree, which the solvers use too, has code of its own.
    if constexpr (is_lanes<L> && !F::is_bulky) {
      if (degree == 2) return enclose_smooth(f, request, 2, results);
    }
    if constexpr (is_lanes<L> && F::is_slight) {
      if (degree == 1) return enclose_smooth(f, request, 1, results);
    }
    enclose_any(f.erased(), request, degree, results);
  }
}

}  // namespace abound::runtime
