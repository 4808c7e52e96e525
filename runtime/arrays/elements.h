// Access to the elements of an array of intervals.
//
// With L = Lanes<N>, element e is lane e % N of block e / N. The lanes past the last element may
// hold anything in an operand. In a result they repeat the last element, so that a result of size 1
// fills its block. With any other L a block is one element.
#pragma once

#include <cstdint>

#include "runtime/interval.h"

namespace abound::runtime::arrays {

using Index = std::int64_t;

template <class L>
inline constexpr int lane_count = 1;
template <int N>
inline constexpr int lane_count<Lanes<N>> = N;

ABOUND_INLINE constexpr Index smaller(Index a, Index b) { return a < b ? a : b; }
ABOUND_INLINE constexpr Index divide_up(Index a, Index b) { return (a + b - 1) / b; }
ABOUND_INLINE constexpr Index round_up(Index a, Index step) { return divide_up(a, step) * step; }

// Copies go through memcpy, which may alias a block and touches no neighbouring lane.
template <class T>
ABOUND_INLINE T read(const double* from) {
  T value;
  __builtin_memcpy(&value, from, sizeof value);
  return value;
}
template <class T>
ABOUND_INLINE void write(double* to, const T& value) {
  __builtin_memcpy(to, &value, sizeof value);
}

// Where element e has its neg_lo, counted in doubles. Its hi is N further on.
template <int N>
ABOUND_INLINE Index position(Index e) {
  return e + (e & -N);
}

template <class L>
ABOUND_INLINE const Interval<L>& element(const Interval<L>* array, Index e) {
  return array[e];
}
template <int N>
ABOUND_INLINE Interval<double> element(const Interval<Lanes<N>>* array, Index e) {
  const double* at = reinterpret_cast<const double*>(array) + position<N>(e);
  return {read<double>(at), read<double>(at + N)};
}

template <class L>
ABOUND_INLINE void set_element(Interval<L>* array, Index e, const Interval<L>& value) {
  array[e] = value;
}
template <int N>
ABOUND_INLINE void set_element(Interval<Lanes<N>>* array, Index e, const Interval<double>& value) {
  double* at = reinterpret_cast<double*>(array) + position<N>(e);
  write(at, value.neg_lo);
  write(at + N, value.hi);
}

template <class L>
ABOUND_INLINE void fill_padding(Interval<L>* array, Index size) {
  for (Index e = size; e % lane_count<L> != 0; ++e) set_element(array, e, element(array, size - 1));
}

template <int N>
ABOUND_INLINE Interval<Lanes<N>> splat(const Interval<double>& x) {
  return {x.neg_lo, x.hi};
}
template <int N>
ABOUND_INLINE Interval<double> lane(const Interval<Lanes<N>>& x, int i) {
  return {x.neg_lo.v[i], x.hi.v[i]};
}

template <int N>
ABOUND_INLINE Mask<N> first_lanes(Index count) {
  typename Lanes<N>::Bits numbers = {};
  for (int i = 0; i < N; ++i) numbers[i] = i;
  return {numbers < count};
}

// Elements e, e + 1, ..., e + N - 1. If they lie in two blocks, three overlapping reads hold them.
template <int N>
ABOUND_INLINE Interval<Lanes<N>> load(const Interval<Lanes<N>>* array, Index e) {
  using L = Lanes<N>;
  const double* at = reinterpret_cast<const double*>(array) + position<N>(e);
  Interval<L> here = {read<L>(at), read<L>(at + N)};
  Index shift = e & (N - 1);
  if (shift == 0) return here;
  return select(first_lanes<N>(N - shift), here, Interval<L>{here.hi, read<L>(at + 2 * N)});
}

// The same when only `count` elements may exist. The other lanes are 0.
template <int N>
ABOUND_INLINE Interval<Lanes<N>> load(const Interval<Lanes<N>>* array, Index e, Index count) {
  using L = Lanes<N>;
  if (count >= N) return load(array, e);
  Interval<L> zero = {0.0, 0.0};
  Index shift = e & (N - 1);
  if (shift + count > N) return select(first_lanes<N>(count), load(array, e), zero);
  // They lie in one block, which may be the last, so the upper ends are read one by one.
  const double* at = reinterpret_cast<const double*>(array) + position<N>(e);
  Interval<L> result = {read<L>(at), 0.0};
#pragma unroll
  for (int i = 0; i < N - 1; ++i) result.hi.v[i] = read<double>(at + N + smaller(i, count - 1));
  return select(first_lanes<N>(count), result, zero);
}

// Calls visit(i, load(array, first + i, count - i)) for i = 0, N, ... below count.
template <int N, class Visit>
ABOUND_INLINE void for_each_block(const Interval<Lanes<N>>* array, Index first, Index count,
                                  Visit visit) {
  Index i = 0;
  if ((first & (N - 1)) == 0) {
    for (const auto* block = array + first / N; i + N <= count; i += N) visit(i, *block++);
  }
  for (; i < count; i += N) visit(i, load(array, first + i, count - i));
}

// Sets min(count, N) elements from e on, and writes to no other.
template <int N>
ABOUND_INLINE void store(Interval<Lanes<N>>* array, Index e, Index count,
                         const Interval<Lanes<N>>& value) {
  if (count >= N && (e & (N - 1)) == 0) {
    array[e / N] = value;
    return;
  }
#pragma unroll
  for (int i = 0; i < N; ++i) {
    if (i < count) set_element(array, e + i, lane(value, i));
  }
}

}  // namespace abound::runtime::arrays
