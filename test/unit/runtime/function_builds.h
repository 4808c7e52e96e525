// The elementary functions as compiled for each lane type, behind one signature.
#pragma once

#include "runtime/big_float.h"
#include "runtime/elementary.h"

namespace abound::runtime::testing {

enum class Entry { Outside, Image, Derivatives, Enclose };

template <class Real>
struct Call {
  Elementary function;
  Entry entry;
  int degree;
  Interval<Real> parameter;
  Interval<Real> centers[4];  // One for each lane.
  Interval<Real> ranges[4];

  constexpr int results() const {
    if (entry == Entry::Enclose) return degree + 3;
    return entry == Entry::Derivatives ? degree + 1 : 1;
  }
};

// Result j of lane i goes to results[i * call.results() + j]. The caller rounds upward.
void call_two_lanes(const Call<double>& call, Interval<double>* results);   // Without FMA.
void call_four_lanes(const Call<double>& call, Interval<double>* results);  // With AVX2 and FMA.
void call_big_float(const Call<BigFloat>& call, Interval<BigFloat>* results);

}  // namespace abound::runtime::testing
