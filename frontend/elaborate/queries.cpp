#include "frontend/elaborate/queries.h"

#include <fmt/core.h>

#include <algorithm>

#include "api/output/words.h"
#include "api/query.h"
#include "frontend/elaborate/clauses.h"
#include "frontend/elaborate/elaborator.h"
#include "frontend/elaborate/options.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"
#include "solvers/conditions.h"

namespace abound::frontend {
namespace {

using api::Constant;
using api::Distribution;
using api::Inequality;
using api::VariableRegion;
using ast::Expr;
using ir::Shape;
using ir::Value;
using Subject = api::QueryForm::Subject;
using Variables = api::QueryForm::Variables;

const ir::Node& result_of(const Constant& constant) { return constant.nodes[constant.results[0]]; }

class QueryMaker {
 public:
  QueryMaker(const ast::Statement& statement, Environment& environment)
      : statement_(statement),
        form_(*statement.query),
        environment_(environment),
        sources_{environment.source()} {
    for (const ast::Variable& variable : statement.variables) names_.insert(variable.name.text);
  }

  api::Query make() {
    check_clauses(statement_);
    query_.origin = {statement_.location, std::string(statement_.text),
                     std::string(statement_.subject_text),
                     std::string(statement_.constraints_text)};
    query_.name = statement_.name.text;
    if (form_.subject == Subject::KernelName) {
      make_call();
    } else {
      read_variables();
      make_functions();
    }
    read_options(statement_, environment_, query_);
    add_constraints();
    query_.origin.sources.assign(sources_.begin(), sources_.end());
    return form_.make(std::move(query_));
  }

 private:
  Elaborator for_constants(std::string_view own_name = {}) {
    Elaborator elaborator(environment_, sources_);
    elaborator.exclude(names_, own_name);
    return elaborator;
  }

  // If `shape` is known, the constant is a scalar or has that shape. If not, a tensor sets it.
  Constant constant(const Expr& expr, const ast::Word& owner, std::optional<Shape>& shape,
                    bool fill = false) {
    Elaborator elaborator = for_constants(owner.text);
    Value value = elaborator.value(expr);
    ir::Builder& builder = elaborator.at(expr.location);
    Shape found = builder.shape(value);
    if (!shape && !found.empty()) shape = found;
    if (!found.empty() && tensors::common_shape(found, *shape) != shape) {
      throw ir::Error(fmt::format("this has the shape {}, but {} has the shape {}",
                                  ir::to_string(found), quote(owner.text), ir::to_string(*shape)),
                      expr.location);
    }
    if (fill || !found.empty()) value = tensors::broadcast(builder, value, *shape);
    return elaborator.finish(value, expr.location);
  }

  // What cannot be compared exactly is left to the run.
  void check_order(const Constant& lo, const Constant& hi, const std::string& problem,
                   ir::Location where, const std::string& hint = {}) const {
    frontend::check_order(result_of(lo), result_of(hi), ir::Error(problem, where, hint),
                          environment_);
  }

  std::optional<Shape> written_shape(const ast::Variable& variable) {
    if (!variable.shape) return std::nullopt;
    return for_constants().shape(*variable.shape);
  }

  // Nothing unless it depends on an earlier variable, and the query allows that.
  std::optional<Constant> nested_end(const Expr& expr, const ast::Variable& owner,
                                     std::optional<Shape>& shape) {
    if (!form_.takes_nested_limits || !mentions_earlier_variable(expr)) return std::nullopt;
    Elaborator elaborator(environment_, sources_);
    std::set<std::string_view> later = names_;
    for (std::size_t i = 0; i < shapes_.size(); ++i) {
      elaborator.declare_variable(statement_.variables[i].name, shapes_[i]);
      later.erase(statement_.variables[i].name.text);
    }
    elaborator.exclude(later, owner.name.text);
    const Value value = elaborator.value(expr);
    if (!elaborator.at(expr.location).shape(value).empty() || (shape && !shape->empty())) {
      throw ir::Error(
          "a limit that depends on a variable must be a scalar, and so must its own variable",
          expr.location);
    }
    shape.emplace();
    return elaborator.finish(value, expr.location);
  }

  bool mentions_earlier_variable(const Expr& expr) const {
    auto is_named = [&](const ast::Variable& each) { return each.name.text == expr.text; };
    if (expr.kind == Expr::Kind::Name &&
        std::ranges::any_of(std::span(statement_.variables).first(shapes_.size()), is_named)) {
      return true;
    }
    return std::ranges::any_of(expr.operands,
                               [&](const Expr& each) { return mentions_earlier_variable(each); });
  }

  // Nothing for an infinite end.
  std::optional<Constant> end(const ast::Variable& variable, bool upper,
                              std::optional<Shape>& shape) {
    const Expr& written = variable.values[upper];
    const Expr* bare = &written;
    bool positive = true;
    for (; bare->kind == Expr::Kind::Negate; bare = &bare->operands[0]) positive = !positive;
    if (bare->kind != Expr::Kind::Name || bare->text != "inf" || environment_.find("inf")) {
      if (auto nested = nested_end(written, variable, shape)) return nested;
      return constant(written, variable.name, shape);
    }
    if (positive == upper) return std::nullopt;
    throw ir::Error(upper ? "a region cannot end at -inf" : "a region cannot start at inf",
                    written.location);
  }

  VariableRegion region_of(const ast::Variable& variable, std::optional<Shape>& shape) {
    VariableRegion region{.location = variable.name.location};
    if (variable.role == ast::Variable::Role::In) {
      region.lo = end(variable, false, shape);
      region.hi = end(variable, true, shape);
      // An end of no volume makes no difference to an integral.
      auto is_nested = [](const std::optional<Constant>& end) {
        return end && !end->variables.empty();
      };
      if (is_nested(region.lo) || is_nested(region.hi)) return region;
      region.lacks_lo = variable.lacks_lo && region.lo;
      region.lacks_hi = variable.lacks_hi && region.hi;
    }
    if (variable.values.size() != 2)
      region.center = constant(variable.values.back(), variable.name, shape);
    std::string name = quote(variable.name.text);
    if (region.lo && region.hi) {
      check_order(*region.lo, *region.hi, fmt::format("the region of {} is empty", name),
                  variable.values[0].location, "the lower end comes first");
    }
    if (!region.center) return region;
    std::string outside = fmt::format("the center of {} is outside its region", name);
    if (region.lo)
      check_order(*region.lo, *region.center, outside, variable.values.back().location);
    if (region.hi)
      check_order(*region.center, *region.hi, outside, variable.values.back().location);
    return region;
  }

  void read_variables() {
    for (const ast::Variable& variable : statement_.variables) {
      std::optional<Shape> shape = written_shape(variable);
      if (form_.variables == Variables::Distribution) {
        read_distribution(variable.values[0], variable.name);
      } else if (form_.variables != Variables::Names) {
        query_.region.push_back(region_of(variable, shape));
      }
      shapes_.push_back(shape.value_or(Shape{}));
    }
  }

  void read_distribution(const Expr& call, const ast::Word& variable) {
    const auto& distributions = Distribution::forms;
    const auto* form = std::ranges::find(distributions, call.text, &Distribution::Form::name);
    if (call.kind != Expr::Kind::Call || form == std::end(distributions)) {
      std::string hint = did_you_mean(call.text, distribution_names());
      throw ir::Error(
          "the distribution must be " + join(distribution_names(), "or") + ", with its arguments",
          call.location, hint);
    }
    bool plain = std::ranges::none_of(call.operands, [](const Expr& argument) {
      return argument.kind == Expr::Kind::Labelled || argument.kind == Expr::Kind::Loop;
    });
    if (call.operands.size() != form->count || !plain) {
      throw ir::Error(fmt::format("'{}' takes {}, by position", form->name,
                                  api::counted(form->count, "arguments")),
                      call.location, fmt::format("write {}({})", form->name, form->parameters));
    }
    Distribution& distribution = query_.distribution;
    distribution.kind = static_cast<Distribution::Kind>(form - distributions);
    distribution.location = call.location;
    for (const Expr& argument : call.operands) {
      std::optional<Shape> shape;
      if (distribution.kind != Distribution::Kind::Samples) shape.emplace();
      distribution.arguments.push_back(constant(argument, variable, shape));
    }
    check_parameters(call);
  }

  void check_parameters(const Expr& call) const {
    using enum Distribution::Kind;
    const auto& [kind, arguments, location] = query_.distribution;
    auto require_sign = [&](std::size_t i, int least, const char* demand) {
      const ir::Node& node = result_of(arguments[i]);
      if (node.op == ir::Op::Constant && node.number().sign() < least)
        throw ir::Error(demand, call.operands[i].location);
    };
    if (kind == Normal) require_sign(1, 1, "sigma must be greater than 0");
    if (kind == Exponential) require_sign(0, 1, "the rate must be greater than 0");
    if (kind == Samples || kind == Normal || kind == Exponential) return;
    if (kind == Beta) {
      for (std::size_t i : {0, 1})
        require_sign(i, 1, "the parameters of beta must be greater than 0");
      return;
    }
    const Constant& lo = arguments[arguments.size() - 2];
    check_order(lo, arguments.back(), "the support is empty", location,
                "the lower end comes first");
    if (kind == TruncNormal) require_sign(1, 1, "sigma must be greater than 0");
    if (kind == Moments) {
      require_sign(1, 0, "a variance cannot be negative");
      check_order(lo, arguments[0], "the mean is outside the support", location);
      check_order(arguments[0], arguments.back(), "the mean is outside the support", location);
    }
  }

  Elaborator for_function() {
    Elaborator elaborator(environment_, sources_);
    for (std::size_t i = 0; i < shapes_.size(); ++i)
      elaborator.declare_variable(statement_.variables[i].name, shapes_[i]);
    for (const ast::Variable& parameter : statement_.given) {
      elaborator.declare_given(parameter.name, written_shape(parameter).value_or(Shape{}));
    }
    environment_.spend_expansion(std::ssize(shapes_), statement_.location);
    return elaborator;
  }

  ir::Function conditions(const Expr& expr, std::span<const Expr> further = {}) {
    Elaborator elaborator = for_function();
    std::vector<Value> all = elaborator.conjuncts(expr);
    for (const Expr& each : further)
      std::ranges::copy(elaborator.conjuncts(each), std::back_inserter(all));
    return elaborator.finish(std::move(all), expr.location);
  }

  void make_functions() {
    if (form_.subject == Subject::Claim) {
      query_.claim = solvers::as_claim(conditions(statement_.body), query_.constraints);
    } else if (form_.subject == Subject::Equations) {
      query_.function =
          solvers::as_residuals(conditions(statement_.body, statement_.further_equations));
    } else {
      make_subject();
    }
    for (const Expr& constraint : statement_.constraints) {
      constraints_.push_back(conditions(constraint));
      if (!form_.takes_equations) solvers::refuse_equations(constraints_.back());
    }
  }

  // What an equation among them means depends on the options.
  void add_constraints() {
    std::vector<Inequality> written;
    for (const ir::Function& each : constraints_)
      solvers::append_inequalities(each, written, query_.options.within);
    query_.constraints.insert(query_.constraints.begin(), written.begin(), written.end());
  }

  void make_subject() {
    Elaborator elaborator = for_function();
    const Expr& body = statement_.body;
    Value value = elaborator.value(body);
    if (form_.subject == Subject::Scalar) {
      ir::Builder& builder = elaborator.at(body.location);
      if (ir::element_count(builder.shape(value)) != 1) {
        throw ir::Error(fmt::format("{} needs a scalar, but this has the shape {}", form_.keyword,
                                    ir::to_string(builder.shape(value))),
                        body.location, "pick an element, or reduce it with sum or mean");
      }
      value = builder.reshape(value, {});
    }
    query_.function = elaborator.finish(value, body.location);
  }

  const api::Kernel& called_kernel() const {
    const Expr& name = statement_.body;
    if (name.kind != Expr::Kind::Name) {
      throw ir::Error("call takes the name of a kernel", name.location,
                      "write call NAME for x in [a, b]");
    }
    const Global* global = environment_.find(name.text);
    if (global && global->kernel) return std::get<api::Kernel>(*global->kernel);
    std::vector<std::string_view> kernels;
    for (const auto& [known, each] : environment_.globals()) {
      if (each.kernel) kernels.push_back(known);
    }
    std::string hint = did_you_mean(name.text, kernels);
    throw ir::Error(fmt::format("there is no kernel {}", quote(name.text)), name.location,
                    hint.empty() ? "define one with kernel NAME = bound EXPRESSION for x" : hint);
  }

  // What the call writes for each of the kernel's parameters, in the kernel's order.
  std::vector<const ast::Variable*> match(const std::vector<ir::Parameter>& parameters,
                                          const std::vector<ast::Variable>& written,
                                          std::string_view noun) {
    std::map<std::string_view, std::size_t> positions;
    std::vector<std::string_view> names;
    for (const ir::Parameter& parameter : parameters)
      positions.emplace(names.emplace_back(parameter.name), positions.size());
    std::vector<const ast::Variable*> matched(parameters.size());
    for (const ast::Variable& each : written) {
      auto [name, where] = each.name;
      if (!positions.contains(name)) {
        throw ir::Error(
            fmt::format("the kernel {} has no {} {}", quote(query_.name), noun, quote(name)), where,
            did_you_mean(name, names));
      }
      const Shape& shape = parameters[positions[name]].shape;
      if (Shape found = written_shape(each).value_or(shape); found != shape) {
        throw ir::Error(fmt::format("{} has the shape {} here, but {} in the kernel", quote(name),
                                    ir::to_string(found), ir::to_string(shape)),
                        where);
      }
      matched[positions[name]] = &each;
    }
    if (auto missing = std::ranges::find(matched, nullptr); missing != matched.end()) {
      throw ir::Error(fmt::format("this call leaves out the {} {}", noun,
                                  quote(names[missing - matched.begin()])),
                      statement_.body.location, "write call NAME for x in [a, b] given c = VALUE");
    }
    return matched;
  }

  void make_call() {
    query_.kernel = &called_kernel();
    query_.name = query_.kernel->name;
    const ir::Function& function = *query_.kernel->function;
    auto variables = match(function.variables, statement_.variables, "variable");
    for (std::size_t i = 0; i < variables.size(); ++i) {
      std::optional<Shape> shape = function.variables[i].shape;
      query_.region.push_back(region_of(*variables[i], shape));
    }
    auto given = match(function.given, statement_.given, "given parameter");
    for (std::size_t i = 0; i < given.size(); ++i) {
      std::optional<Shape> shape = function.given[i].shape;
      query_.given.push_back(constant(given[i]->values[0], given[i]->name, shape, true));
    }
    query_.options.precision = query_.kernel->options.precision;
  }

  const ast::Statement& statement_;
  const api::QueryForm& form_;
  Environment& environment_;
  std::set<SourceRef> sources_;
  std::set<std::string_view> names_;  // Of the variables.
  std::vector<Shape> shapes_;
  std::vector<ir::Function> constraints_;
  api::Clauses query_;
};

}  // namespace

std::shared_ptr<const api::Query> make_query(const ast::Statement& statement,
                                             Environment& environment) {
  return std::make_shared<const api::Query>(QueryMaker(statement, environment).make());
}

std::vector<std::string_view> distribution_names() {
  std::vector<std::string_view> names;
  for (const Distribution::Form& form : Distribution::forms) names.push_back(form.name);
  return names;
}

}  // namespace abound::frontend
