#include "ir/relax/lines.h"

#include <algorithm>

#include "ir/expand/local.h"

namespace abound::ir::relax {
namespace {

// The sum of some multiples of the operands. Those that do not vary go into the offset.
Line combination(std::span<const Node> nodes, const Visit& visit,
                 std::initializer_list<Value> factors, Value offset, Emitter& emitter) {
  Line line{.offset = offset};
  for (int i = 0; const Value factor : factors) {
    if (!visit.varies[i]) {
      line.offset = emitter.mul_add(factor, visit.ranges[i], line.offset);
    } else if (factor != Emitter::zero) {
      line.links.push_back(scaled_operand(nodes, visit, i, factor));
    }
    ++i;
  }
  return line;
}

// No slope need be a good one: each offset is a bound for whichever slope it is given.
class Relaxer {
 public:
  Relaxer(std::span<const Node> nodes, const Visit& visit, Emitter& emitter)
      : nodes_(nodes), visit_(visit), node_(nodes[visit.value]), emitter_(emitter) {}

  Relaxation run(const RangeOf& range_of) {
    if (facts(node_.op).is_condition) return {{.offset = visit_.range}};
    if (node_.op == Op::Select) return {chosen_branch()};
    if (node_.op == Op::MatMul) return {bilinear()};
    if (node_.op == Op::Min || node_.op == Op::Max) return extreme(range_of);
    if (node_.op == Op::Apply && node_.function() == Elementary::Relu) return ramp();
    if (node_.op == Op::Apply && node_.function() == Elementary::Abs) return absolute_value();
    return {std::ranges::count(visit_.varies, true) == 1 ? chord() : tangent_plane()};
  }

 private:
  Value midpoint(Value a) { return emitter_.emit(Opcode::Midpoint, seal(a)); }
  Value seal(Value a) { return emitter_.emit(Opcode::Seal, a); }
  Value width(Value a) { return emitter_.emit(Opcode::Width, a); }
  Value magnitude(Value a) {
    return emitter_.emit(Opcode::Upper, emitter_.emit(Opcode::Max, a, emitter_.neg(a)));
  }
  Line line(std::initializer_list<Value> factors, Value offset) {
    return combination(nodes_, visit_, factors, offset, emitter_);
  }

  // relu(y) - s y is (1 - s) y above 0 and -s y below. `build` makes a line from a slope and the
  // hull of those two. The tangent lies along the longer side of the kink.
  template <class Build>
  Relaxation kink(Value y, Build build) {
    const Value above = emitter_.emit(Opcode::Max, y, Emitter::zero);
    const Value below = emitter_.emit(Opcode::Min, y, Emitter::zero);
    auto with_slope = [&](Value slope) {
      return build(
          slope, emitter_.emit(Opcode::Hull, emitter_.mul(emitter_.sub(Emitter::one, slope), above),
                               emitter_.neg(emitter_.mul(slope, below))));
    };
    const Value share = emitter_.emit(Opcode::Div, emitter_.emit(Opcode::Upper, above), width(y));
    const Value chord = emitter_.choose(
        y, Emitter::one, emitter_.choose(emitter_.neg(y), Emitter::zero, midpoint(share)));
    const Value tangent =
        emitter_.choose(emitter_.sub(chord, emitter_.number(0.5)), Emitter::one, Emitter::zero);
    return {with_slope(chord), with_slope(tangent)};
  }

  Relaxation ramp() {
    return kink(visit_.ranges[0], [&](Value slope, Value rest) { return line({slope}, rest); });
  }

  // |y| = 2 relu(y) - y.
  Relaxation absolute_value() {
    return kink(visit_.ranges[0], [&](Value slope, Value rest) {
      return line({emitter_.sub(emitter_.add(slope, slope), Emitter::one)},
                  emitter_.add(rest, rest));
    });
  }

  // max(a, b) = b + relu(a - b), and min(a, b) = a - relu(a - b).
  Relaxation extreme(const RangeOf& range_of) {
    Value lead = emitter_.sub(visit_.ranges[0], visit_.ranges[1]);
    if (visit_.varies[0] && visit_.varies[1]) {
      lead = seal(range_of(line({Emitter::one, Emitter::minus_one}, Emitter::zero),
                           element_count(node_.shape), lead));
    }
    Relaxation result = kink(lead, [&](Value slope, Value rest) {
      const Value other = emitter_.sub(Emitter::one, slope);
      return node_.op == Op::Max ? line({slope, other}, rest)
                                 : line({other, slope}, emitter_.neg(rest));
    });
    result.is_convex = node_.op == Op::Max;
    return result;
  }

  // A branch's own lines hold only where it is taken, so a choice in doubt leaves just the range.
  Line chosen_branch() {
    const Value truth = visit_.ranges[0];
    return line({Emitter::zero, emitter_.emit(Opcode::Lower, truth),
                 emitter_.sub(Emitter::one, emitter_.emit(Opcode::Upper, truth))},
                emitter_.mul(width(truth), visit_.range));
  }

  // a b = a n + m b - m n + (a - m)(b - n), for the midpoints m and n.
  Line bilinear() {
    const ProductShape& shape = node_.product();
    const Value m = midpoint(visit_.ranges[0]), n = midpoint(visit_.ranges[1]);
    const Value rest = emitter_.matmul(emitter_.sub(visit_.ranges[0], m),
                                       emitter_.sub(visit_.ranges[1], n), shape);
    return {{{node_.a, LinearMap::right(n, shape)}, {node_.b, LinearMap::left(m, shape)}},
            emitter_.sub(rest, emitter_.matmul(m, n, shape))};
  }

  std::array<Enclosed, 3> constant_operands() const {
    std::array<Enclosed, 3> operands;
    for (int i = 0; i < 3; ++i) {
      if (visit_.ranges[i] != no_value) operands[i] = Rules::constant(visit_.ranges[i]);
    }
    return operands;
  }
  Enclosed expand(LocalExpansion& local, const std::array<Enclosed, 3>& operands) const {
    return local.rules().elementwise(nodes_, node_, operands[0], operands[1], operands[2],
                                     visit_.varies[1]);
  }

  // The chord's slope leaves the narrowest offset if the function is convex or concave. The offset
  // comes from a quadratic enclosure on each half of the range.
  Line chord() {
    const int operand = visit_.varies[0] ? 0 : 1;
    const Value y = visit_.ranges[operand];
    auto operands = constant_operands();
    struct Half {
      Value y, center, offset, range, value, slope, curvature;
    };
    auto half = [&](Opcode clip) -> Half {
      const Value part = emitter_.emit(clip, y, midpoint(y)), center = midpoint(part);
      LocalExpansion local(emitter_, 2);
      operands[operand] = local.variable(center, part);
      const auto [p, range] = expand(local, operands);
      return {part,
              center,
              local.offset(0),
              range,
              coefficient_of(p),
              local.coefficient(p, {0}),
              local.coefficient(p, {0, 0})};
    };
    auto at = [&](Opcode end) {
      LocalExpansion local(emitter_, 0);
      operands[operand] = Rules::constant(emitter_.emit(end, y));
      return expand(local, operands).range;
    };
    const Half left = half(Opcode::Min), right = half(Opcode::Max);
    const Value rise = emitter_.sub(at(Opcode::Upper), at(Opcode::Lower));
    const Value secant = emitter_.emit(Opcode::DivStrict, rise, width(y));
    // On a narrow range the difference quotient is lost in rounding.
    const Value is_accurate =
        emitter_.sub(emitter_.mul(magnitude(secant), emitter_.number(0x1p-30)), width(secant));
    const Value mean = emitter_.mul(emitter_.add(left.slope, right.slope), emitter_.number(0.5));
    const Value slope = midpoint(emitter_.choose(is_accurate, secant, mean));

    auto rest = [&](const Half& h) {
      const Value bend =
          parabola_range(emitter_.sub(h.slope, slope), h.curvature, h.offset, emitter_);
      const Value at_center = emitter_.sub(h.value, emitter_.mul(slope, h.center));
      return seal(emitter_.intersect(emitter_.add(at_center, bend),
                                     emitter_.sub(h.range, emitter_.mul(slope, h.y))));
    };
    std::array<Value, 2> slopes = {Emitter::zero, Emitter::zero};
    slopes[operand] = slope;
    return unless_useless(slopes, emitter_.emit(Opcode::Hull, rest(left), rest(right)));
  }

  // From the quadratic enclosure about the midpoints.
  Line tangent_plane() {
    LocalExpansion local(emitter_, 2);
    const std::array centers = {midpoint(visit_.ranges[0]), midpoint(visit_.ranges[1])};
    const Enclosed a = local.variable(centers[0], visit_.ranges[0]);
    const Enclosed b = local.variable(centers[1], visit_.ranges[1]);
    Enclosed rest = expand(local, {a, b, {}});
    const std::array slopes = {midpoint(local.coefficient(rest.polynomial, {0})),
                               midpoint(local.coefficient(rest.polynomial, {1}))};
    Rules& rules = local.rules();
    rest = rules.difference(std::move(rest), rules.product(a, Rules::constant(slopes[0])));
    rest = rules.difference(std::move(rest), rules.product(b, Rules::constant(slopes[1])));
    rules.narrow_range(rest);
    return unless_useless(slopes, seal(rest.range));
  }

  // Near a pole or a jump, a level line through the range is narrower.
  Line unless_useless(std::array<Value, 2> slopes, Value offset) {
    const Value range = visit_.range;
    const Value rounding =
        emitter_.mul(emitter_.add(magnitude(offset), magnitude(range)), emitter_.number(0x1p-30));
    const Value room = emitter_.sub(emitter_.add(width(range), rounding), width(offset));
    const Value is_useful =
        emitter_.emit(Opcode::IfBounded, offset,
                      emitter_.emit(Opcode::IfBounded, range, room, Emitter::yes), Emitter::no);
    Line result{.offset = emitter_.choose(is_useful, offset, range)};
    for (int i = 0; i < 2; ++i) {
      if (!visit_.varies[i]) continue;
      result.links.push_back(
          scaled_operand(nodes_, visit_, i, emitter_.choose(is_useful, slopes[i], Emitter::zero)));
    }
    return result;
  }

  std::span<const Node> nodes_;
  const Visit& visit_;
  const Node& node_;
  Emitter& emitter_;
};

}  // namespace

Link scaled_operand(std::span<const Node> nodes, const Visit& visit, int operand, Value factor) {
  const Node& node = nodes[visit.value];
  const Value source = node.operands()[operand];
  return {source,
          LinearMap::scale(factor, element_count(nodes[source].shape), element_count(node.shape))};
}

std::optional<Line> exact_line(std::span<const Node> nodes, const Visit& visit, Emitter& emitter) {
  const Node& node = nodes[visit.value];
  auto line = [&](std::initializer_list<Value> factors) {
    return combination(nodes, visit, factors, Emitter::zero, emitter);
  };
  const auto [a, b, c] = visit.ranges;
  if (node.op == Op::Neg) return line({Emitter::minus_one});
  if (node.op == Op::Add) return line({Emitter::one, Emitter::one});
  if (node.op == Op::Sub) return line({Emitter::one, Emitter::minus_one});
  if (visit.varies[0] && visit.varies[1]) return std::nullopt;
  if (node.op == Op::Mul) return visit.varies[0] ? line({b}) : line({Emitter::zero, a});
  if (node.op == Op::Div && visit.varies[0])
    return line({emitter.emit(Opcode::Div, Emitter::one, b)});
  if (node.op == Op::MatMul) {
    return Line{{visit.varies[0] ? Link{node.a, LinearMap::right(b, node.product())}
                                 : Link{node.b, LinearMap::left(a, node.product())}}};
  }
  if (facts(node.op).is_elementwise) return std::nullopt;
  return Line{{{node.a, LinearMap::moving(node, element_count(nodes[node.a].shape))}}};
}

Relaxation relax(std::span<const Node> nodes, const Visit& visit, const RangeOf& range_of,
                 Emitter& emitter) {
  return Relaxer(nodes, visit, emitter).run(range_of);
}

}  // namespace abound::ir::relax
