// Turning points that have no closed form. tabulate_main.cpp isolates them when abound is built.
#pragma once

#include "runtime/enclosure/smooth.h"

namespace abound::runtime::functions {

// A zero of D_(n+1) lies in [after, before], and D_n there in [least, greatest].
struct TurningPoint {
  double after, before;
  double least, greatest;
};

// `points` lists the turning points of D_0, then of D_1, and so on. Those of D_n begin at
// `first[n]`. The generated header specialises this.
template <class F>
struct TurningTable;

template <class L>
ABOUND_INLINE Turns<L> turns_among(const TurningPoint* first, const TurningPoint* last,
                                   const Interval<L>& segment) {
  Turns<L> found;
  for (const TurningPoint* point = first; point != last; ++point) {
    auto inside = segment.neg_lo > L(-point->before) && segment.hi > L(point->after);
    Interval<L> value = {L(-point->least), L(point->greatest)};
    found.values = select(inside, hull(found.values, value), found.values);
    found.several = found.several || (found.some && inside);
    found.some = found.some || inside;
  }
  return found;
}

// The base of a function whose turning points are tabulated. It must add
//
//   int most_turns(int n)
//       A proven bound on the number of real zeros of D_(n+1). The build fails unless it finds as
//       many, so the table is complete.
//
// Its by-products must be monotone.
template <class F>
struct Tabulated : Smooth {  // NOLINT(bugprone-crtp-constructor-accessibility): an aggregate.
  static constexpr int known_order = 32;

  template <class L, class Table = TurningTable<F>>
  ABOUND_INLINE static Turns<L> turns_in(int n, const Interval<L>& segment) {
    return turns_among(Table::points + Table::first[n], Table::points + Table::first[n + 1],
                       segment);
  }
  template <class L>
  ABOUND_INLINE static Turns<L> turns(int n, const Sample<L>& lo, const Sample<L>& hi) {
    return turns_in(n, span(lo, hi));
  }
};

}  // namespace abound::runtime::functions
