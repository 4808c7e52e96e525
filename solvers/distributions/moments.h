// Proven moments of the distributions that `jensen` knows.
#pragma once

#include "solvers/jensen.h"

namespace abound::solvers::distributions {

// Recurrences for moments cancel, so they run with many more bits than the result has.
using Wide = Interval<runtime::BigFloat>;

// The moments of X - c for some number c, by order from 0.
struct Moments {
  std::vector<Wide> whole;  // E[(X - c)^j]
  // At odd j, an upper bound on E[max(c - X, 0)^j]: the half moment below c.
  std::vector<runtime::BigFloat> below;
};

struct Description {
  Wide mean;
  Wide support;
  Moments central;
};

// With moments up to `order`, good to about `bits` bits if time allows. Needs RoundUpward. Throws
// ir::Error if the arguments describe no distribution.
Description describe(const Distribution& distribution, int order, int bits,
                     const Settings& settings);

// The moments about `center`, which should be near the mean.
Moments moments_about(const Description& description, const runtime::BigFloat& center);

}  // namespace abound::solvers::distributions
