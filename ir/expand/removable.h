// Encloses a value across a removable singularity, as a smooth function of its pivot.
#pragma once

#include "ir/expand/rules.h"
#include "ir/removable/removable.h"

namespace abound::ir {

// As the results of an elementary function's call at this degree: Enclose, or with
// `of_derivatives` Derivatives.
struct OuterFunction {
  std::vector<Value> coefficients;
  Value range;
  Value is_preferable;  // A test: they are true and bounded, and the pivot is near the point.
};

// `values` has the pivot, and the constants that the steps read. Nothing if the degree is too high.
std::optional<OuterFunction> enclose_removable(std::span<const Node> nodes,
                                               std::span<const Enclosed> values,
                                               const Removable& removable, Value point, int degree,
                                               bool of_derivatives, Emitter& emitter);

}  // namespace abound::ir
