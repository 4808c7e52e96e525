// Gathers and scatters by a list of positions, which is itself an array of integers.
#pragma once

#include "runtime/arrays/elements.h"

namespace abound::runtime {
namespace arrays {

template <class L>
ABOUND_INLINE Index listed(const Interval<L>* positions, Index i) {
  const auto& position = element(positions, i);
  if constexpr (lane_count<L> == 1) {
    return static_cast<Index>(position.hi.to_double({}));
  } else {
    return static_cast<Index>(position.hi);
  }
}

}  // namespace arrays

// Element i of `out` is the element of `in` at position i.
template <class L>
void take(const Interval<L>* in, const Interval<L>* positions, std::int64_t count,
          Interval<L>* out) {
  using namespace arrays;
  for (Index i = 0; i < count; ++i) set_element(out, i, element(in, listed(positions, i)));
  fill_padding(out, count);
}

// `out` starts as 0, and element i of `in` is added at position i.
template <class L>
void put(const Interval<L>* in, const Interval<L>* positions, std::int64_t count, Interval<L>* out,
         std::int64_t out_size) {
  using namespace arrays;
  for (Index i = 0; i < divide_up(out_size, lane_count<L>); ++i) out[i] = {L(0.0), L(0.0)};
  for (Index i = 0; i < count; ++i) {
    const Index at = listed(positions, i);
    set_element(out, at, element(out, at) + element(in, i));
  }
  fill_padding(out, out_size);
}

}  // namespace abound::runtime
