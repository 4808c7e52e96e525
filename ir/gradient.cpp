#include <algorithm>
#include <map>

#include "ir/builder.h"
#include "ir/transforms.h"

namespace abound::ir {
namespace {

class ReverseMode {
 public:
  explicit ReverseMode(const Function& function)
      : function_(function),
        has_branches_(std::ranges::count(function.nodes, Op::Select, &Node::op) > 0),
        adjoints_(function.nodes.size(), no_value) {
    builder_.declare_like(function);
    for (const Node& node : function.nodes) values_.push_back(builder_.insert(node, values_));
  }

  Function run() {
    Value result = function_.results.front();
    accumulate(result, [&] { return builder_.constant(1); });
    for (std::size_t i = function_.nodes.size(); i-- > 0;) {
      if (adjoints_[i] == no_value) continue;
      builder_.location = function_.nodes[i].location;
      propagate(function_.nodes[i], values_[i], adjoints_[i]);
    }
    std::vector<Value> results;
    std::int64_t first = 0;
    for (const Parameter& variable : function_.variables) {
      append_partials(first, element_count(variable.shape), results);
      first += element_count(variable.shape);
    }
    return builder_.finish(std::move(results), {first});
  }

 private:
  // Adds to the adjoint of `target`, which has its shape. A constant needs none.
  template <class Contribution>
  void accumulate(Value target, Contribution contribution) {
    if (target == no_value || !builder_.varies(values_[target])) return;
    Value term = contribution();
    const Shape& shape = function_.nodes[target].shape;
    if (builder_.shape(term).empty()) {
      term = builder_.fill(term, shape);
    } else if (shape.empty()) {
      term = builder_.scatter(term, straight_walk(0, element_count(builder_.shape(term)), 0), {});
    }
    Value& adjoint = adjoints_[target];
    adjoint = adjoint == no_value ? term : builder_.add(adjoint, term);
  }

  void propagate(const Node& node, Value value, Value adjoint) {
    Value a = node.a == no_value ? no_value : values_[node.a];
    Value b = node.b == no_value ? no_value : values_[node.b];
    auto scaled = [&](Value factor) { return builder_.mul(adjoint, factor); };
    auto step = [&](Value x, Value y) {
      return builder_.elementwise(Op::Slope, builder_.sub(x, y), no_value, Elementary::Relu);
    };
    switch (node.op) {
      case Op::Variable:
        slices_.emplace(node.first(), adjoint);
        break;
      case Op::Neg:
        accumulate(node.a, [&] { return builder_.neg(adjoint); });
        break;
      case Op::Add:
      case Op::Sub:
        accumulate(node.a, [&] { return adjoint; });
        accumulate(node.b, [&] { return node.op == Op::Add ? adjoint : builder_.neg(adjoint); });
        break;
      case Op::Mul:
        accumulate(node.a, [&] { return scaled(b); });
        accumulate(node.b, [&] { return scaled(a); });
        break;
      case Op::Div: {
        Value share = quotient(adjoint, b);
        accumulate(node.a, [&] { return share; });
        accumulate(node.b, [&] { return builder_.neg(builder_.mul(share, value)); });
        break;
      }
      case Op::Min:
      case Op::Max: {
        Value to_a = scaled(node.op == Op::Max ? step(a, b) : step(b, a));
        accumulate(node.a, [&] { return to_a; });
        accumulate(node.b, [&] { return builder_.sub(adjoint, to_a); });
        break;
      }
      case Op::Hypot:
        accumulate(node.a, [&] { return scaled(quotient(a, value)); });
        accumulate(node.b, [&] { return scaled(quotient(b, value)); });
        break;
      case Op::Atan2: {
        const Value radius = builder_.hypot(b, a);
        auto turn = [&](Value arm) { return scaled(quotient(quotient(arm, radius), radius)); };
        accumulate(node.a, [&] { return turn(b); });
        accumulate(node.b, [&] { return builder_.neg(turn(a)); });
        break;
      }
      case Op::Select:
        accumulate(node.b, [&] { return builder_.select(a, adjoint, builder_.constant(0)); });
        accumulate(node.c, [&] { return builder_.select(a, builder_.constant(0), adjoint); });
        break;
      case Op::Apply:
        if (runtime::facts(node.function()).has_jumps) break;
        accumulate(node.a, [&] {
          Value exponent = node.exponent() == no_value ? no_value : b;
          return scaled(slope(node.function(), a, exponent, value));
        });
        accumulate(node.exponent(), [&] {
          Value log = builder_.elementwise(Op::Apply, a, no_value, Elementary::Log);
          return scaled(builder_.mul(value, log));
        });
        break;
      case Op::Gather:
        accumulate(node.a,
                   [&] { return builder_.scatter(adjoint, node.walk(), builder_.shape(a)); });
        break;
      case Op::Scatter:
        accumulate(node.a,
                   [&] { return builder_.gather(adjoint, node.walk(), builder_.shape(a)); });
        break;
      case Op::Take:
        accumulate(node.a, [&] { return builder_.put(adjoint, node.data(), builder_.shape(a)); });
        break;
      case Op::Put:
        accumulate(node.a, [&] { return builder_.take(adjoint, node.data(), builder_.shape(a)); });
        break;
      case Op::MatMul:
        propagate_product(node, a, b, adjoint);
        break;
      case Op::Slope:
        throw Error("a gradient cannot be differentiated again", node.location);
      // These do not change with the variables, or only by jumps.
      case Op::Test:
      case Op::Not:
      case Op::And:
      case Op::Or:
      case Op::Constant:
      case Op::Tensor:
      case Op::Pi:
      case Op::Given:
      case Op::Unknown:
      case Op::Freeze:
      case Op::ScatterMax:
      case Op::Require:
        break;
    }
  }

  // In a branch that is not taken the adjoint is 0 and the divisor may be too. Only a product then
  // gives 0.
  Value quotient(Value a, Value b) {
    if (!has_branches_) return builder_.elementwise(Op::Div, a, b);
    return builder_.mul(a, builder_.elementwise(Op::Div, builder_.constant(1), b));
  }

  // Polynomials stay polynomials, and the exponential is not computed twice.
  Value slope(Elementary function, Value a, Value exponent, Value value) {
    if (function == Elementary::Exp) return value;
    if (function == Elementary::IntegerPower && builder_.exact(exponent)->sign() > 0) {
      Value lowered = builder_.sub(exponent, builder_.constant(1));
      return builder_.mul(exponent, builder_.power(a, lowered));
    }
    if (exponent != no_value && builder_.varies(exponent)) {
      Value lowered = builder_.sub(exponent, builder_.constant(1));
      return builder_.mul(exponent, builder_.elementwise(Op::Apply, a, lowered, function));
    }
    return builder_.elementwise(Op::Slope, a, exponent, function);
  }

  void propagate_product(const Node& node, Value a, Value b, Value adjoint) {
    const ProductShape& p = node.product();
    auto transpose = [&](Value matrix, std::int64_t rows, std::int64_t columns) {
      return builder_.gather(matrix, transposing(p.batch, rows, columns), {p.batch, columns, rows});
    };
    accumulate(node.a, [&] {
      return builder_.matmul(adjoint, transpose(b, p.inner, p.columns),
                             {p.batch, p.rows, p.columns, p.inner}, builder_.shape(a));
    });
    accumulate(node.b, [&] {
      return builder_.matmul(transpose(a, p.rows, p.inner), adjoint,
                             {p.batch, p.inner, p.rows, p.columns}, builder_.shape(b));
    });
  }

  // The partial derivatives for one variable: scalars if it is only read as scalars.
  void append_partials(std::int64_t first, std::int64_t count, std::vector<Value>& results) {
    auto begin = slices_.lower_bound(first);
    auto end = slices_.lower_bound(first + count);
    auto is_scalar = [&](const auto& slice) { return builder_.shape(slice.second).empty(); };
    Value zero = builder_.constant(0);
    if (std::all_of(begin, end, is_scalar)) {
      std::size_t start = results.size();
      results.resize(start + count, zero);
      for (auto slice = begin; slice != end; ++slice) {
        Value& partial = results[start + slice->first - first];
        partial = builder_.add(partial, slice->second);
      }
      return;
    }
    Value sum = zero;
    for (auto slice = begin; slice != end; ++slice) {
      std::int64_t size = element_count(builder_.shape(slice->second));
      Walk walk = straight_walk(slice->first - first, size);
      sum = builder_.add(sum, size == count ? builder_.reshape(slice->second, {count})
                                            : builder_.scatter(slice->second, walk, {count}));
    }
    results.push_back(sum);
  }

  const Function& function_;
  bool has_branches_;
  Builder builder_;
  std::vector<Value> values_;
  std::vector<Value> adjoints_;
  std::multimap<std::int64_t, Value> slices_;  // Adjoints of Variable nodes, by first element.
};

}  // namespace

Function gradient(const Function& function) { return ReverseMode(function).run(); }

}  // namespace abound::ir
