// Each operation as a linear map of its operands, plus an interval.
#pragma once

#include "ir/expand/expand.h"
#include "ir/relax/linear_map.h"

namespace abound::ir::relax {

struct Link {
  Value operand;
  LinearMap map;
};

// Wherever a value is needed, it is the sum of its links plus some number of the offset.
struct Line {
  std::vector<Link> links;
  Value offset = Emitter::zero;
};

struct Relaxation {
  Line narrowest;
  // At a kink the narrowest line is a chord, which is the best bound on one side only. This one is
  // for the other side. Both are whole enclosures, so no bound rests on the choice between them.
  std::optional<Line> tangent;
  bool is_convex = true;  // Whether the tangent is for the lower side.
};

// Nothing unless the operation is linear in those of its operands that vary.
std::optional<Line> exact_line(std::span<const Node> nodes, const Visit& visit, Emitter& emitter);

// Gives the range of a line's value, as narrowly as the method can.
using RangeOf = std::function<Value(const Line& line, std::int64_t size, Value known)>;
// For any other operation.
Relaxation relax(std::span<const Node> nodes, const Visit& visit, const RangeOf& range_of,
                 Emitter& emitter);

// The link that multiplies one operand of an elementwise operation by `factor`.
Link scaled_operand(std::span<const Node> nodes, const Visit& visit, int operand, Value factor);

}  // namespace abound::ir::relax
