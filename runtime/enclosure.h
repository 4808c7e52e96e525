// Enclosures of one elementary function F, for any lane type.
//
// `range` is where the argument y may be. Every result speaks only of the y in it at which F has a
// value. `parameter` is the exponent of the two powers; the other functions ignore it. Each lane's
// result is independent of the other lanes, bit for bit. Operands that are no intervals (NaN,
// lo > hi) give any result, but in bounded time.
#pragma once

#include "runtime/interval.h"

namespace abound::runtime {

// [0, 0] if F is proven to have a value on all of `range`, [1, 1] if on none of it, else [0, 1].
template <class F, class L>
Interval<L> outside(const Interval<L>& range, const Interval<L>& parameter);

// Holds F(y). The whole line if there is no such value.
template <class F, class L>
Interval<L> image(const Interval<L>& range, const Interval<L>& parameter);

// results[j] holds the j-th derivative over j!, for j <= degree. Across a kink, results[1] holds
// all subgradients and the later ones are the whole line. Across a pole, at or across a jump, or
// past the domain's end, all from results[1] on are the whole line.
template <class F, class L>
void derivatives(const Interval<L>& range, const Interval<L>& parameter, int degree,
                 Interval<L>* results);

// For 1 <= degree = k, every y0 in `center` and every y, F(y) is in the sum over j <= k of
// results[j] * (y - y0)^j. `center` may be wide, unbounded, and outside `range` or the domain.
// results[k + 1] is the image. results[k + 2] is [0, 0] if the results below k hold F's Taylor
// coefficients at every y0, and [-1, -1] if a kink, jump or singularity called for other ones.
template <class F, class L>
void enclose(const Interval<L>& center, const Interval<L>& range, const Interval<L>& parameter,
             int degree, Interval<L>* results);

}  // namespace abound::runtime
