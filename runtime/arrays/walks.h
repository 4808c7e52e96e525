// Gathers and scatters along a walk.
#pragma once

#include "runtime/arrays/elements.h"
#include "runtime/tensor.h"

namespace abound::runtime {
namespace arrays {

// Steps step, step + 1, ... of a walk, which are at offset, offset + stride, ...
struct Run {
  Index step;
  Index offset;
  Index stride;
  Index length;
};

// Calls `visit` on each run of the walk, in order, and returns the number of steps. Dimensions that
// continue one another are merged first, so that the runs are as long as can be.
template <class Visit>
ABOUND_INLINE Index for_each_run(const Walk& walk, Visit visit) {
  Index extent[Walk::max_rank + 1] = {1};  // Innermost first.
  Index stride[Walk::max_rank + 1] = {0};
  Index last = 0;
  Index steps = 1;
  for (Index d = walk.rank - 1; d >= 0; --d) {
    steps *= walk.extent[d];
    if (walk.extent[d] == 1) continue;
    if (extent[last] != 1 && walk.stride[d] == stride[last] * extent[last]) {
      extent[last] *= walk.extent[d];
      continue;
    }
    if (extent[last] != 1) ++last;
    extent[last] = walk.extent[d];
    stride[last] = walk.stride[d];
  }

  Index counter[Walk::max_rank + 1] = {};
  for (Run run = {0, walk.offset, stride[0], extent[0]}; run.step < steps; run.step += run.length) {
    visit(run);
    for (Index d = 1; d <= last; ++d) {
      run.offset += stride[d];
      if (++counter[d] < extent[d]) break;
      run.offset -= stride[d] * extent[d];
      counter[d] = 0;
    }
  }
  return steps;
}

// Covers i = 0 .. length - 1 by `whole(i)`, where element first + i begins a block that lies within
// the range, and by `single(i)` elsewhere.
template <int N, class Single, class Whole>
ABOUND_INLINE void by_blocks(Index first, Index length, Single single, Whole whole) {
  Index i = 0;
  for (Index lead = smaller(-first & (N - 1), length); i < lead; ++i) single(i);
  for (; i + N <= length; i += N) whole(i);
  for (; i < length; ++i) single(i);
}

template <class L>
ABOUND_INLINE void gather_run(const Interval<L>* in, const Run& run, Interval<L>* out) {
  constexpr int N = lane_count<L>;
  auto source = [=](Index i) { return element(in, run.offset + i * run.stride); };
  auto single = [=](Index i) { set_element(out, run.step + i, source(i)); };
  if constexpr (N == 1) {
    for (Index i = 0; i < run.length; ++i) single(i);
  } else {
    by_blocks<N>(run.step, run.length, single, [=](Index i) {
      Interval<L> block = splat<N>(source(i));
      if (run.stride == 1) {
        block = load(in, run.offset + i);
      } else if (run.stride != 0) {
#pragma unroll
        for (int j = 1; j < N; ++j) {
          Interval<double> next = source(i + j);
          block.neg_lo.v[j] = next.neg_lo;
          block.hi.v[j] = next.hi;
        }
      }
      store(out, run.step + i, N, block);
    });
  }
}

struct Sum {
  static constexpr Interval<double> identity = {0.0, 0.0};
  template <class L>
  ABOUND_INLINE static Interval<L> of(const Interval<L>& a, const Interval<L>& b) {
    return a + b;
  }
};

struct Maximum {
  static constexpr Interval<double> identity = {infinity, -infinity};
  template <class L>
  ABOUND_INLINE static Interval<L> of(const Interval<L>& a, const Interval<L>& b) {
    return max(a, b);
  }
};

template <class Combine, int N>
ABOUND_INLINE Interval<double> combine_lanes(const Interval<Lanes<N>>& x) {
  Interval<double> total = lane(x, 0);
#pragma unroll
  for (int i = 1; i < N; ++i) total = Combine::of(total, lane(x, i));
  return total;
}

// Combines block(0), block(N), ... below `length`. Summing in two levels keeps the rounding error
// of a long sum small.
template <class Combine, int N, class Block>
ABOUND_INLINE Interval<double> reduce(Index length, Block block) {
  constexpr Index chunk = 128 * N;
  Interval<Lanes<N>> total = splat<N>(Combine::identity);
  for (Index first = 0; first < length; first += chunk) {
    Interval<Lanes<N>> part = splat<N>(Combine::identity);
    Index end = smaller(first + chunk, length);
    for (Index i = first; i < end; i += N) part = Combine::of(part, block(i));
    total = Combine::of(total, part);
  }
  return combine_lanes<Combine>(total);
}

template <class Combine, class L>
ABOUND_INLINE void scatter_run(const Interval<L>* in, const Run& run, Interval<L>* out) {
  constexpr int N = lane_count<L>;
  auto join = [=](Index e, const auto& value) {
    set_element(out, e, Combine::of(element(out, e), value));
  };
  auto single = [=](Index i) { join(run.offset + i * run.stride, element(in, run.step + i)); };
  Index done = 0;
  if constexpr (N > 1) {
    if (run.stride == 1) {
      by_blocks<N>(run.offset, run.length, single, [=](Index i) {
        Interval<L>& block = out[(run.offset + i) / N];
        block = Combine::of(block, load(in, run.step + i));
      });
      return;
    }
    if (run.stride == 0 && run.length >= N) {
      done = run.length & -N;
      join(run.offset, reduce<Combine, N>(done, [=](Index i) { return load(in, run.step + i); }));
    }
  }
  for (Index i = done; i < run.length; ++i) single(i);
}

template <class Combine, class L>
void scatter_with(const Interval<L>* in, const Walk& walk, Interval<L>* out, Index out_size) {
  Interval<L> identity = {L(Combine::identity.neg_lo), L(Combine::identity.hi)};
  for (Index i = 0; i < divide_up(out_size, lane_count<L>); ++i) out[i] = identity;
  for_each_run(walk, [=](const Run& run) { scatter_run<Combine>(in, run, out); });
  fill_padding(out, out_size);
}

}  // namespace arrays

// Element i of `out` is the element of `in` at step i.
template <class L>
void gather(const Interval<L>* in, const Walk& walk, Interval<L>* out) {
  using namespace arrays;
  fill_padding(out, for_each_run(walk, [=](const Run& run) { gather_run(in, run, out); }));
}

// `out` starts as 0, and element i of `in` is added at step i.
template <class L>
void scatter(const Interval<L>* in, const Walk& walk, Interval<L>* out, std::int64_t out_size) {
  arrays::scatter_with<arrays::Sum>(in, walk, out, out_size);
}

// The same with max for +. The walk must reach every element of `out`.
template <class L>
void scatter_max(const Interval<L>* in, const Walk& walk, Interval<L>* out, std::int64_t out_size) {
  arrays::scatter_with<arrays::Maximum>(in, walk, out, out_size);
}

}  // namespace abound::runtime
