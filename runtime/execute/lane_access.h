// Moves numbers between arrays and the lanes of a lane type.
#pragma once

#include <cstddef>

#include "runtime/interval.h"

namespace abound::runtime::execute {

// For the lane types that hold one number.
template <class L>
struct LaneAccess {
  using Real = L;
  static constexpr std::size_t lanes = 1;

  static L load(const Real* from) { return *from; }
  static void store(Real* to, const L& x) { *to = x; }
  static Real get(const L& x, std::size_t) { return x; }
  static void set(L& x, std::size_t, const Real& value) { x = value; }
};

template <int N>
struct LaneAccess<Lanes<N>> {
  using Real = double;
  static constexpr std::size_t lanes = N;

  ABOUND_INLINE static Lanes<N> load(const double* from) {
    Lanes<N> x;
    __builtin_memcpy(&x.v, from, sizeof x.v);
    return x;
  }
  ABOUND_INLINE static void store(double* to, Lanes<N> x) {
    __builtin_memcpy(to, &x.v, sizeof x.v);
  }
  ABOUND_INLINE static double get(const Lanes<N>& x, std::size_t lane) { return x.v[lane]; }
  ABOUND_INLINE static void set(Lanes<N>& x, std::size_t lane, double value) { x.v[lane] = value; }
};

template <class L>
using RealOf = typename LaneAccess<L>::Real;
template <class L>
inline constexpr std::size_t lanes_of = LaneAccess<L>::lanes;

ABOUND_INLINE constexpr std::size_t at_most(std::size_t n, std::size_t limit) {
  return n < limit ? n : limit;
}
template <class L>
ABOUND_INLINE constexpr std::size_t vectors_for(std::size_t elements) {
  return (elements + lanes_of<L> - 1) / lanes_of<L>;
}

template <class L>
ABOUND_INLINE Interval<L> splat(const Interval<RealOf<L>>& x) {
  return {L(x.neg_lo), L(x.hi)};
}

// Elements first, first + 1, ... of the `size` numbers that lie `pitch` apart. The last one repeats
// in the lanes past the end, so a value of size 1 is in every lane.
template <class L>
ABOUND_INLINE L load_elements(const RealOf<L>* from, std::size_t pitch, std::size_t first,
                              std::size_t size) {
  if (pitch == 1 && first + lanes_of<L> <= size) return LaneAccess<L>::load(from + first);
  L x(from[first * pitch]);
  for (std::size_t lane = 1; lane < lanes_of<L>; ++lane) {
    LaneAccess<L>::set(x, lane, from[at_most(first + lane, size - 1) * pitch]);
  }
  return x;
}

template <class L>
ABOUND_INLINE void store_elements(RealOf<L>* to, std::size_t pitch, std::size_t first,
                                  std::size_t size, const L& x) {
  for (std::size_t lane = 0; lane < lanes_of<L> && first + lane < size; ++lane) {
    to[(first + lane) * pitch] = LaneAccess<L>::get(x, lane);
  }
}

}  // namespace abound::runtime::execute
