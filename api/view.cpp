#include "api/view.h"

#include "api/query.h"

namespace abound::api {

QueryView view(const Query& any) {
  auto of_kind = [&](const auto& query) -> QueryView {
    // A call has its function from its kernel.
    const auto& definition = [&]() -> const auto& {
      if constexpr (requires { query.kernel; }) {
        return query.kernel;
      } else {
        return query;
      }
    }();
    const ir::Function* function = nullptr;
    std::string_view name;
    const Inequality* claim = nullptr;
    if constexpr (requires { definition.name; }) {
      function = definition.function.get();
      name = definition.name;
    } else if constexpr (requires { query.claim; }) {
      claim = &query.claim;
      function = &claim->margin;
    } else {
      function = &query.function;
    }
    std::span<const VariableRegion> region;
    std::span<const Inequality> constraints;
    if constexpr (requires { query.region; }) region = query.region;
    if constexpr (requires { query.constraints; }) constraints = query.constraints;
    return {query_forms()[any.index()], *function, region, constraints, query.options, query.origin,
            definition.origin.subject,  name,      claim};
  };
  return std::visit(of_kind, any);
}

bool searches(const QueryView& query) {
  if (query.form.subject == QueryForm::Subject::Tensor) {
    return query.options.method == BoundMethod::Sharp;
  }
  return query.form.subject != QueryForm::Subject::KernelName;
}

}  // namespace abound::api
