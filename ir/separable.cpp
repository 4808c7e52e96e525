#include "ir/separable.h"

#include <bit>
#include <functional>

#include "ir/builder.h"

namespace abound::ir {
namespace {

constexpr int most_steps = 1000;

class Separator {
 public:
  explicit Separator(const Function& function) : function_(function) {
    for (const Node& node : function.nodes) {
      std::uint64_t support = node.op == Op::Variable ? std::uint64_t{1} << node.first() : 0;
      for (const Value v : node.operands()) support |= v == no_value ? 0 : supports_[v];
      supports_.push_back(support);
    }
  }

  std::vector<Function> run() {
    std::vector<Function> factors;
    for (variable_ = 0; variable_ < function_.variables.size(); ++variable_) {
      builder_ = Builder();
      const Value x = builder_.variable(function_.variables[variable_].name);
      copies_.clear();
      for (const Node& node : function_.nodes) {
        const std::uint64_t support = supports_[copies_.size()];
        if (node.op == Op::Require && !std::has_single_bit(support) && support != 0) return {};
        const bool is_own = (support & ~(std::uint64_t{1} << variable_)) == 0;
        copies_.push_back(!is_own                   ? no_value
                          : node.op == Op::Variable ? x
                                                    : builder_.insert(node, copies_));
      }
      steps_ = 0;
      const Value factor = own_factor(function_.results[0]);
      if (factor == no_value) return {};
      factors.push_back(builder_.finish(factor));
    }
    return factors;
  }

 private:
  // The constants go with the first variable. no_value unless the value has one variable at most.
  Value own_part(Value v, int neutral) {
    if (std::popcount(supports_[v]) > 1) return no_value;
    const bool is_own = supports_[v] == 0 ? variable_ == 0 : copies_[v] != no_value;
    return is_own ? copies_[v] : builder_.constant(neutral);
  }

  Value joined(const Node& node, Value a, Value b) {
    if (a == no_value || (b == no_value && node.b != no_value)) return no_value;
    builder_.location = node.location;
    return builder_.elementwise(node.op, a, b, node.attribute);
  }

  Value own_factor(Value v) {
    if (const Value part = own_part(v, 1); part != no_value || ++steps_ > most_steps) return part;
    const Node& node = function_.nodes[v];
    if (node.op == Op::Neg)
      return variable_ == 0 ? joined(node, own_factor(node.a), no_value) : own_factor(node.a);
    if (node.op == Op::Mul || node.op == Op::Div)
      return joined(node, own_factor(node.a), own_factor(node.b));
    if (node.op != Op::Apply) return no_value;
    if (node.function() == Elementary::Exp) return joined(node, own_summand(node.a), no_value);
    if (node.function() == Elementary::Abs) return joined(node, own_factor(node.a), no_value);
    return node.function() == Elementary::IntegerPower
               ? joined(node, own_factor(node.a), copies_[node.b])
               : no_value;
  }

  Value own_summand(Value v) {
    if (const Value part = own_part(v, 0); part != no_value || ++steps_ > most_steps) return part;
    const Node& node = function_.nodes[v];
    if (node.op == Op::Neg) return joined(node, own_summand(node.a), no_value);
    if (node.op == Op::Add || node.op == Op::Sub)
      return joined(node, own_summand(node.a), own_summand(node.b));
    if (node.op == Op::Mul && supports_[node.a] == 0)
      return joined(node, copies_[node.a], own_summand(node.b));
    const bool is_scaled = (node.op == Op::Mul || node.op == Op::Div) && supports_[node.b] == 0;
    return is_scaled ? joined(node, own_summand(node.a), copies_[node.b]) : no_value;
  }

  const Function& function_;
  std::vector<std::uint64_t> supports_;  // One bit for each variable.
  // Of the factor in hand.
  std::size_t variable_ = 0;
  Builder builder_;
  std::vector<Value> copies_;
  int steps_ = 0;
};

}  // namespace

std::vector<Function> separable_factors(const Function& function) {
  constexpr std::size_t most_variables = 64;
  return function.variables.size() <= most_variables ? Separator(function).run()
                                                     : std::vector<Function>();
}

}  // namespace abound::ir
