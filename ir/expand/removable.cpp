// If w vanishes to the order m at the point, the Taylor coefficient j of w/t^m at any u is a
// divided difference of w, with m nodes at the point and j + 1 at u. By Hermite and Genocchi that
// is a mean of the coefficient j + m of w between the two. So Taylor arithmetic over a range that
// holds the point divides by t^m by moving its coefficients down.
#include "ir/expand/removable.h"

#include "ir/expand/local.h"

namespace abound::ir {
namespace {

// Lagrange's remainder is wide, so it is taken this many degrees further out.
constexpr int remainder_degrees = 4;

using Series = std::vector<Value>;  // Taylor coefficients.

class Replay {
 public:
  Replay(std::span<const Node> nodes, std::span<const Enclosed> values, const Removable& removable,
         Value point, int degree, Emitter& emitter)
      : nodes_(nodes),
        values_(values),
        removable_(removable),
        point_(point),
        degree_(degree),
        emitter_(emitter) {}

  // The series at the point, and the one over `range`, which holds the point.
  std::pair<Series, Series> cancelling(Value range) {
    const Value reach = emitter_.sub(range, point_);
    using Pair = std::array<Series, 2>;
    std::map<Value, std::pair<Pair, int>> known = {
        {removable_.pivot, {{variable(point_), variable(range)}, degree_}}};
    // Multiplies both by t^power. `valid` is the degree up to which they mean anything.
    auto shift = [&](Pair& both, int& valid, int power) {
      for (; power > 0; --power) {
        both = {times_offset(both[0], Emitter::zero), times_offset(both[1], reach)};
      }
      if (power == 0) return;
      valid += power;
      for (Series& series : both) {
        series.erase(series.begin(), series.begin() - power);
        series.resize(degree_ + 1, Emitter::zero);
      }
      both[1] = narrowed(both[0], both[1], valid, reach);
    };
    for (const auto& [v, step] : removable_.steps) {
      const Node& node = nodes_[v];
      std::array<Pair, 2> in;
      int valid = degree_;
      for (int i : {0, 1}) {
        const auto found = known.find(node.operands()[i]);
        const Series fixed = found == known.end() ? constant(node.operands()[i]) : Series();
        auto [both, own] =
            found == known.end() ? std::pair(Pair{fixed, fixed}, degree_) : found->second;
        shift(both, own, step.before[i]);
        in[i] = std::move(both);
        valid = std::min(valid, own);
      }
      outside_at_point_ = emitter_.add(
          outside_at_point_, outside(node, step.is_exponential, in[0][0][0], in[1][0][0]));
      Pair out;
      for (int i : {0, 1}) {
        out[i] = step.is_exponential
                     ? apply({.op = Op::Mul}, call(Elementary::Log, in[0][i]), in[1][i])
                     : apply(node, in[0][i], in[1][i]);
      }
      shift(out, valid, step.after);
      if (step.is_exponential) out = {call(Elementary::Exp, out[0]), call(Elementary::Exp, out[1])};
      known[v] = {std::move(out), valid};
    }
    auto& [both, valid] = known.rbegin()->second;
    both[1] = narrowed(both[0], both[1], valid, reach);
    for (Series& series : both) series.resize(valid + 1);
    return {both[0], both[1]};
  }

  // A test, once `cancelling` has run: each step has a value at the point, and so is smooth there.
  // Exact arithmetic takes that for granted of a constant whose value it does not know. It cancels
  // a/a, although a may be a parameter that is given as 0.
  Value is_smooth() { return emitter_.neg(outside_at_point_); }

  // The series at a place other than the point, with nothing cancelled.
  Series as_written(Value at) {
    std::map<Value, Series> known = {{removable_.pivot, variable(at)}};
    auto of = [&](Value v) { return known.contains(v) ? known[v] : constant(v); };
    for (const auto& [v, step] : removable_.steps)
      known[v] = apply(nodes_[v], of(nodes_[v].a), of(nodes_[v].b));
    return known.rbegin()->second;
  }

  // Taylor's theorem for coefficient j, at a distance d from where `low` is the series: the sum
  // over i >= first of C(i, j) low_i d^(i - first). It may end at any i with a number of `over`
  // instead, so each partial result of Horner's scheme lies in both.
  template <class Step>
  Value nested(const Series& low, const Series& over, int last, int j, int first, Step step) {
    Rational weight = 1;
    for (int i = j + 1; i <= last; ++i) weight = weight * i / (i - j);
    Value sum = emitter_.mul(emitter_.constant(weight), over[last]);
    for (int i = last; i-- > first;) {
      weight = weight * (i + 1 - j) / (i + 1);
      const Value factor = emitter_.constant(weight);
      sum = emitter_.intersect(step(sum, emitter_.mul(factor, low[i])),
                               emitter_.mul(factor, over[i]));
    }
    return sum;
  }

  // The same for every d of `reach`, which contains 0.
  Value nested_over(const Series& low, const Series& over, int last, int j, int first,
                    Value reach) {
    auto side = [&](Opcode horner) {
      return nested(low, over, last, j, first,
                    [&](Value sum, Value next) { return emitter_.emit(horner, sum, reach, next); });
    };
    return emitter_.emit(Opcode::Hull, side(Opcode::HornerBelow), side(Opcode::HornerAbove));
  }

 private:
  Series padded(Series series) const {
    series.resize(degree_ + 1, Emitter::zero);
    return series;
  }
  Series variable(Value range) const { return padded({range, Emitter::one}); }
  Series constant(Value v) const {
    return padded({v == no_value ? Emitter::zero : values_[v].range});
  }

  // As Opcode::Outside, for a step whose operands have these values.
  Value outside(const Node& node, bool is_exponential, Value a, Value b) {
    auto of = [&](Elementary function, Value argument, Value parameter) {
      return emitter_.call(Opcode::Outside, function, {argument, parameter, no_value});
    };
    if (node.op == Op::Div) return of(Elementary::IntegerPower, b, Emitter::minus_one);
    if (node.op != Op::Apply) return Emitter::zero;
    return is_exponential ? of(Elementary::Log, a, Emitter::zero) : of(node.function(), a, b);
  }

  Series times_offset(const Series& a, Value offset) {
    Series result(a.size());
    for (std::size_t j = 0; j < a.size(); ++j) {
      result[j] = emitter_.mul_add(a[j], offset, j > 0 ? a[j - 1] : Emitter::zero);
    }
    return result;
  }

  Series narrowed(const Series& at_point, const Series& over, int valid, Value reach) {
    Series result = over;
    for (int j = 0; j < valid; ++j) result[j] = nested_over(at_point, over, valid, j, j, reach);
    return result;
  }

  Series call(Elementary function, const Series& a) {
    return apply({.op = Op::Apply, .attribute = function}, a, constant(no_value));
  }

  Series apply(const Node& node, const Series& a, const Series& b) {
    const bool b_varies = node.b == removable_.pivot || removable_.steps.contains(node.b);
    const Enclosed result = local_.rules().elementwise(nodes_, node, local_.from_powers(a),
                                                       local_.from_powers(b), {}, b_varies);
    Series series = local_.by_power(result.polynomial);
    series[0] = result.range;
    return series;
  }

  std::span<const Node> nodes_;
  std::span<const Enclosed> values_;
  const Removable& removable_;
  Value point_;
  int degree_;
  Emitter& emitter_;
  LocalExpansion local_{emitter_, degree_, Reduction::Drop};
  Value outside_at_point_ = Emitter::zero;
};

}  // namespace

std::optional<OuterFunction> enclose_removable(std::span<const Node> nodes,
                                               std::span<const Enclosed> values,
                                               const Removable& removable, Value point, int degree,
                                               bool of_derivatives, Emitter& emitter) {
  const int last =
      std::min(degree + remainder_degrees, runtime::max_enclosure_degree - removable.lost_degrees);
  if (last < degree) return std::nullopt;
  const Enclosed& pivot = values[removable.pivot];
  const Value center = coefficient_of(pivot.polynomial);
  const Value own = of_derivatives ? pivot.range : emitter.emit(Opcode::Hull, pivot.range, center);
  const Value range = emitter.emit(Opcode::Hull, own, point);
  Replay replay(nodes, values, removable, point, last + removable.lost_degrees, emitter);
  const auto [at_point, over] = replay.cancelling(range);
  const Value is_smooth = replay.is_smooth();

  OuterFunction outer{{over.begin(), over.begin() + degree + 1},
                      emitter.choose(is_smooth, over[0], emitter.whole())};
  if (!of_derivatives && degree > 0) {
    const Value distance = emitter.sub(center, point);
    const Value is_apart = emitter.sub(
        emitter.call(Opcode::Image, Elementary::Abs, {distance, Emitter::zero, no_value}),
        emitter.number(runtime::smallest_double));
    const Series written =
        Replay(nodes, values, removable, point, last, emitter).as_written(center);
    Series at_center(last + 1);
    for (int j = 0; j <= last; ++j) {
      const Value moved = replay.nested(at_point, over, last, j, j, [&](Value sum, Value next) {
        return emitter.mul_add(sum, distance, next);
      });
      at_center[j] = emitter.choose(is_apart, emitter.intersect(moved, written[j]), moved);
    }
    std::copy_n(at_center.begin(), degree, outer.coefficients.begin());
    outer.coefficients[degree] =
        replay.nested_over(at_center, over, last, 0, degree, emitter.sub(own, center));
  }

  // Further off, the quotient as written loses less than a range that has to reach the point.
  const Value near =
      emitter.emit(Opcode::Max, emitter.mul(emitter.emit(Opcode::Width, own), emitter.number(4)),
                   emitter.number(0x1p-10));
  const Value is_near = emitter.sub(near, emitter.emit(Opcode::Width, range));
  outer.is_preferable = emitter.emit(
      Opcode::IfBounded, emitter.add(outer.coefficients.front(), outer.coefficients.back()),
      emitter.choose(is_smooth, is_near, Emitter::no), Emitter::no);
  return outer;
}

}  // namespace abound::ir
