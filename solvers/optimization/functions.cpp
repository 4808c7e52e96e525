#include "solvers/optimization/functions.h"

#include "ir/builder.h"

namespace abound::solvers::optimization {

ir::Function negated(const ir::Function& scalar) {
  ir::Builder builder;
  std::vector<ir::Value> variables;
  for (const auto& [name, shape] : scalar.variables) {
    variables.push_back(builder.variable(name, shape));
  }
  return builder.finish(builder.neg(builder.inline_call(scalar, variables).front()));
}

}  // namespace abound::solvers::optimization
