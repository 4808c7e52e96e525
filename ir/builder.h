// Builds functions. Each node is simplified as it arrives, so every pass that rebuilds a function
// simplifies it too.
#pragma once

#include <functional>

#include "ir/simplifier.h"

namespace abound::ir {

// A requirement that is not yet in the function, with the value that needs it if that is known.
struct Need {
  Node requirement;
  Value of = no_value;
  // If set, it applies as a whole once any element of this condition holds, and `of` is the branch.
  Value takers = no_value;
};

// Shapes are the caller's to check, or those of ir/tensors. A limit that is passed throws Error at
// `location`.
class Builder : public Simplifier {
 public:
  Value variable(std::string name, Shape shape = {});
  Value given(std::string name, Shape shape = {});
  // Declares the variables of `function`.
  std::vector<Value> variables_like(const Function& function);
  // The same with its given parameters too, if its nodes are to be inserted one by one.
  void declare_like(const Function& function);

  Value tensor(std::shared_ptr<const Data> data, Shape shape);
  Value pi() { return insert({.op = Op::Pi}); }
  Value unknown(Value lo, Value hi) { return elementwise(Op::Unknown, lo, hi); }
  Value min(Value a, Value b) { return elementwise(Op::Min, a, b); }
  Value max(Value a, Value b) { return elementwise(Op::Max, a, b); }
  Value freeze(Value a) { return elementwise(Op::Freeze, a); }

  Value hypot(Value a, Value b) { return elementwise(Op::Hypot, a, b); }

  // These four also record what they require of their operands.
  Value div(Value a, Value b);
  Value power(Value base, Value exponent);
  Value apply(Elementary function, Value a);
  Value atan2(Value y, Value x);

  // Runs `build`, and returns what that requires instead of recording it.
  std::vector<Need> needs_of(const std::function<void()>& build);
  // Records it, or hands it to the innermost `needs_of`.
  void require(Need need);
  // Records it in any case.
  void record(Node requirement);

  Value scatter(Value a, const Walk& walk, Shape shape) {
    return along(Op::Scatter, a, walk, std::move(shape));
  }
  Value scatter_max(Value a, const Walk& walk, Shape shape) {
    return along(Op::ScatterMax, a, walk, std::move(shape));
  }
  // `positions` holds two or more integers, which are flat indices of `a` and of the result in
  // turn.
  Value take(Value a, std::shared_ptr<const Data> positions, Shape shape);
  Value put(Value a, std::shared_ptr<const Data> positions, Shape shape);
  Value matmul(Value a, Value b, const ProductShape& product, Shape shape);
  Value reshape(Value a, Shape shape);

  // Copies `callee`, with these values for its variables and given parameters, and returns its
  // results. The copies keep their own locations.
  std::vector<Value> inline_call(const Function& callee, std::span<const Value> variables,
                                 std::span<const Value> given = {});

 private:
  Value partial(Elementary function, Value a, Value exponent = no_value);
  Value power_by_tensor(Value base, Value exponents);
  // Requires a and the exponent to be in the function's domain, for the sake of what `make` makes.
  template <class Make>
  Value requiring(Elementary function, Value a, Value exponent, Make make);

  std::vector<std::vector<Need>> needs_;  // Of each `needs_of` that is running.
  std::int64_t variable_elements_ = 0;
  std::int64_t given_elements_ = 0;
};

}  // namespace abound::ir
