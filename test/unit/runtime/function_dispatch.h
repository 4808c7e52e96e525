// What function_builds*.cpp instantiate.
#pragma once

#include "runtime/functions/all.h"
#include "test/unit/runtime/function_builds.h"

namespace abound::runtime::testing {

template <class F, class L>
void dispatch(Entry entry, const Interval<L>& center, const Interval<L>& range,
              const Interval<L>& parameter, int degree, Interval<L>* results) {
  if (entry == Entry::Outside) *results = outside<F>(range, parameter);
  if (entry == Entry::Image) *results = image<F>(range, parameter);
  if (entry == Entry::Derivatives) derivatives<F>(range, parameter, degree, results);
  if (entry == Entry::Enclose) enclose<F>(center, range, parameter, degree, results);
}

#define ABOUND_DISPATCH(Type, name) &dispatch<functions::Type, L>,
template <class L>
constexpr decltype(&dispatch<functions::Exp, L>) dispatchers[] = {
    ABOUND_FUNCTIONS(ABOUND_DISPATCH)};
#undef ABOUND_DISPATCH

template <int N>
void call_lanes(const Call<double>& call, Interval<double>* results) {
  using Packed = Interval<Lanes<N>>;
  auto pack = [](const Interval<double>* lanes) {
    Packed packed = {0.0, 0.0};
    for (int i = 0; i < N; ++i) {
      packed.neg_lo.v[i] = lanes[i].neg_lo;
      packed.hi.v[i] = lanes[i].hi;
    }
    return packed;
  };
  Packed out[max_enclosure_degree + 3];
  dispatchers<Lanes<N>>[static_cast<int>(call.function)](
      call.entry, pack(call.centers), pack(call.ranges), {call.parameter.neg_lo, call.parameter.hi},
      call.degree, out);
  for (int i = 0; i < N; ++i) {
    for (int j = 0; j < call.results(); ++j) *results++ = {out[j].neg_lo.v[i], out[j].hi.v[i]};
  }
}

}  // namespace abound::runtime::testing
