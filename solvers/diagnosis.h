// Why a search stalled: which operation kept its bracket wide, and how.
#pragma once

#include "solvers/search.h"

namespace abound::solvers {

struct Stall {
  enum class Cause : std::uint8_t {
    Rounding,
    Overflow,
    Singularity,      // An operation has no finite bound, or no value, near the place.
    Jump,             // It is in doubt on which side of a jump the place is.
    InfiniteEnd,      // The place reaches to infinity.
    UnknownConstant,  // A constant is only known to lie in an interval.
    Constraints,      // No point there is proven to meet them.
    Doubles,          // The search got further than a result in doubles can show.
    HugeValue,        // The value is past the largest double, and may be infinite.
    Divergence,       // An integral is proven to diverge. The operation says how.
    Cluster,          // The solutions there, if any, could not be told apart.
    Edge,             // A solution may be on either side of an end or a constraint.
    ManySolutions,    // There are too many to list.
  };

  bool yields_to_more_bits() const {
    return cause == Cause::Rounding || cause == Cause::Overflow || cause == Cause::Jump;
  }

  Cause cause = Cause::Rounding;
  int precision = 0;      // Of the search.
  std::string operation;  // "the subtraction", "exp". Empty if no single one is to blame.
  ir::Location location;
  std::vector<Interval<BigFloat>> place;  // One side for each flat variable.
};

// Evaluates each operation of `function` on the obstacle, at the working precision and at a higher
// one. No bound rests on the answer.
Stall diagnose(const ir::Function& function, const Obstacle& obstacle);

}  // namespace abound::solvers
