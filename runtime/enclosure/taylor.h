// The enclosure of a smooth function: the Taylor form, and what takes its place where it fails.
#pragma once

#include "runtime/enclosure/remainder.h"

namespace abound::runtime::functions {

template <class L>
struct Request {
  Interval<L> center;
  Interval<L> clipped_center;
  Interval<L> clipped_range;
  MaskOf<L> center_defined;
  MaskOf<L> nowhere_defined;  // Of the range.
};

// The sum of the widths: finite only if no coefficient is unbounded or NaN.
template <class L>
ABOUND_INLINE L total_width(const Interval<L>* results, int k) {
  L sum = width(results[0]);
  for (int j = 1; j <= k; ++j) sum = sum + width(results[j]);
  return sum;
}

template <class L>
ABOUND_INLINE MaskOf<L> is_wide(const Interval<L>& center) {
  return !(width(center) <= (mignitude(center) + L(1.0)) * L(thin));
}

// Near an infinite slope the Taylor coefficients exist, but are too large to be of use.
template <class F, class L>
ABOUND_INLINE MaskOf<L> is_steep(const F& f, const Sample<L>& center, const Interval<L>& range,
                                 int k) {
  return f.clearance(center, k) <= select(is_bounded(range), width(range) * L(0x1p-20), L(0.0));
}

// Interval arithmetic over a wide center is true but loose. As a function of y0, r is a running
// mean of D_k too, so the center's two ends and the turning values bound it.
template <class L>
void narrow_wide_center(const AnyFunction<L>& f, const Interval<L>& center, const Sample<L>& lo,
                        const Sample<L>& hi, const MaskOf<L>& lanes, int k, Interval<L>* results) {
  Sample<L> first = f.at(center.lo());
  Sample<L> last = f.at(center.hi);
  Coefficients<L> d(k);
  Interval<L> top = find_turns(f, k, select(first.y.hi < lo.y.hi, first, lo),
                               select(last.y.hi > hi.y.hi, last, hi))
                        .values;
  any_taylor_form<L>(f, first, lo, hi, k, d);
  top = hull(top, d[k]);
  any_taylor_form<L>(f, last, lo, hi, k, d);
  d[k] = hull(top, d[k]);
  derivative_ranges<L>(f, first, last, k - 1, d);
  for (int j = 0; j <= k; ++j) results[j] = select(lanes, intersect(results[j], d[j]), results[j]);
}

// With c a point of the range and s the secant slopes from it, F(y) is in F(c) + s (y0 - c) +
// s (y - y0). That is used unless it is much wider than the image, which is an enclosure too.
template <class L>
void fall_back(const AnyFunction<L>& f, const Request<L>& request, const Sample<L>& lo,
               const Sample<L>& hi, const MaskOf<L>& lanes, int k, Interval<L>* results) {
  const Interval<L>& range = request.clipped_range;
  const Interval<L>& image = results[k + 1];
  Sample<L> pivot = f.at(min(max(midpoint(request.center), range.lo()), range.hi));
  Interval<L> line[2];
  auto broken = any_taylor_form(f, pivot, lo, hi, 1, line);
  line[0] = line[0] + line[1] * (request.center - pivot.y);
  L gap = width(line[0]) + width(line[1]) * magnitude(range - request.center);
  auto sloped = !broken && !request.nowhere_defined && gap < width(image) * L(2.0);

  results[0] = select(lanes, select(sloped, line[0], image), results[0]);
  for (int j = 1; j <= k; ++j) results[j] = select(lanes, exactly<L>(0.0), results[j]);
  results[1] = select(lanes && sloped, line[1], results[1]);
  results[k + 2] = select(lanes, exactly<L>(-1.0), results[k + 2]);
}

// `failed` marks the lanes that have no Taylor form.
template <class L>
[[gnu::noinline]] void mend(const AnyFunction<L>& f, Request<L> request, const Sample<L>& lo,
                            const Sample<L>& hi, MaskOf<L> failed, int k, Interval<L>* results) {
  const Interval<L>& center = request.center;
  failed = failed || !is_bounded(center);
  auto unbounded = !(total_width(results, k) < L(infinity));
  auto loose = !failed && center.lo() < center.hi && (is_wide(center) || unbounded);
  if (any(loose)) narrow_wide_center(f, request.clipped_center, lo, hi, loose, k, results);

  auto bounded_image = is_bounded(results[k + 1]);
  for (int j = 0; j <= k; ++j) {
    failed = failed || (bounded_image && !is_bounded(results[j])) || !(width(results[j]) >= L(0.0));
  }
  if (any(failed)) fall_back(f, request, lo, hi, failed, k, results);
}

template <class F, class L>
ABOUND_INLINE void enclose_smooth(const F& f, const Request<L>& request, int k,
                                  Interval<L>* results) {
  Sample<L> lo = f.at(request.clipped_range.lo());
  Sample<L> hi = f.at(request.clipped_range.hi);
  Sample<L> center = sample_over(f, request.clipped_center);
  auto failed = taylor_form(f, center, lo, hi, k, results);
  results[k + 1] = select(request.nowhere_defined, Interval<L>::whole(), cover(f, lo, hi).value);
  results[k + 2] = exactly<L>(0.0);

  failed = failed || !request.center_defined || request.nowhere_defined ||
           is_steep(f, center, request.clipped_range, k);
  if (any(failed || is_wide(request.center) || !(total_width(results, k) < L(infinity)))) {
    mend(f.erased(), request, lo, hi, failed, k, results);
  }
}

template <class L>
[[gnu::noinline]] void enclose_any(const AnyFunction<L>& f, Request<L> request, int k,
                                   Interval<L>* results) {
  enclose_smooth(f, request, k, results);
}

}  // namespace abound::runtime::functions
