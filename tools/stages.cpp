#include "tools/stages.h"

#include "api/query.h"
#include "codegen/object.h"
#include "ir/text.h"

namespace abound::tools {

std::optional<Stage> find_stage(std::string_view name) {
  const auto* found = std::ranges::find(stage_names, name);
  if (found == stage_names.end()) return std::nullopt;
  return static_cast<Stage>(found - stage_names.begin());
}

std::string stage_text(const ir::Function& function, const std::string& name,
                       ir::LowerOptions lowering, const EmitOptions& options) {
  if (options.stage == Stage::Ir) return ir::to_string(function);
  lowering.degree = options.degree.value_or(lowering.degree);
  lowering.method = options.method.value_or(lowering.method);
  ir::Program program = ir::lower(function, lowering);
  if (options.stage == Stage::Lowered) return ir::to_string(program);
  auto kind = options.stage == Stage::Llvm ? codegen::Listing::Llvm : codegen::Listing::Assembly;
  return codegen::listing(program, name, kind, options.cpu);
}

std::string stage_text(const api::Query& any, const EmitOptions& options) {
  using Form = api::QueryForm;
  const api::QueryView query = api::view(any);
  const auto* call = std::get_if<api::Call>(&any);
  bool is_for_solver = api::searches(query) && query.form.subject != Form::Subject::Tensor;
  auto lowering = api::lower_options(call ? call->kernel.options : query.options,
                                     is_for_solver ? ir::Reader::Solver : ir::Reader::Person);
  // A loss may have far too many variables for a polynomial in them.
  if (query.function.variables.empty() || query.form.variables == Form::Variables::Starts) {
    lowering.degree = 0;
  }
  std::string name(query.name.empty() ? query.form.keyword : query.name);
  std::string text = stage_text(query.function, name, lowering, options);
  for (std::size_t i = 0; i < query.constraints.size(); ++i) {
    std::string constraint = "constraint" + std::to_string(i + 1);
    text += stage_text(query.constraints[i].margin, constraint, lowering, options);
  }
  return text;
}

}  // namespace abound::tools
