#include "solvers/optimization/functions.h"

#include "ir/builder.h"
#include "runtime/rounding.h"

namespace abound::solvers::optimization {

ir::Function negated(const ir::Function& scalar) {
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  auto results = builder.inline_call(scalar, builder.variables_like(scalar));
  return builder.finish(builder.neg(results.front()));
}

ir::Function output_of(const ir::Function& function, std::int64_t output) {
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  auto results = builder.inline_call(function, builder.variables_like(function));
  auto result = results.begin();
  for (; output >= ir::element_count(builder.shape(*result)); ++result) {
    output -= ir::element_count(builder.shape(*result));
  }
  if (builder.shape(*result).empty()) return builder.finish(*result);
  return builder.finish(builder.gather(*result, {.offset = output}, {}));
}

}  // namespace abound::solvers::optimization
