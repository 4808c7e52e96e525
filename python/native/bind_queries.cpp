// Queries from their clauses, and from the text of a program.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/text/spelling.h"
#include "python/native/bindings.h"
#include "runtime/rounding.h"
#include "solvers/conditions.h"

namespace abound::python {
namespace {

// The package has turned every number into a Fraction.
class KeywordValue final : public api::OptionValue {
 public:
  KeywordValue(std::string_view name, nb::handle value) : name_(name), value_(value) {}

  ir::Rational number() const override {
    if (nb::isinstance<nb::bool_>(value_) || !nb::hasattr(value_, "denominator")) {
      throw error("be a finite number");
    }
    return to_rational(value_);
  }
  std::int64_t integer() const override {
    if (const auto whole = number().to_integer()) return *whole;
    throw error("be a whole number of a sensible size");
  }
  bool truth() const override {
    if (!nb::isinstance<nb::bool_>(value_)) throw error("be True or False");
    return nb::cast<bool>(value_);
  }
  std::size_t choice(std::span<const std::string_view> words) const override {
    const auto found = std::ranges::find(words, text());
    if (found == words.end()) throw error("be " + frontend::join(words, "or"));
    return found - words.begin();
  }
  std::string path(std::string_view extension) const override {
    if (text().empty() && extension.empty()) throw error("name a file");
    if (!text().ends_with(extension))
      throw error(fmt::format("name a file that ends in {}", extension));
    return text();
  }
  ir::Error error(const std::string& demand) const override {
    return ir::Error(fmt::format("{} must {}", name_, demand));
  }

 private:
  std::string text() const {
    return nb::isinstance<nb::str>(value_) ? nb::cast<std::string>(value_) : "";
  }

  std::string_view name_;
  nb::handle value_;
};

class Clauses {
 public:
  Clauses(std::string_view keyword, const std::string& subject)
      : form_(*api::find_query_form(keyword)) {
    clauses_.origin.subject = clauses_.name = subject;
    clauses_.origin.text = fmt::format("{} {}", keyword, subject);
  }

  void set_subject(const ir::Function& function) {
    if (form_.subject == api::QueryForm::Subject::Claim) {
      clauses_.claim = solvers::as_claim(function, clauses_.constraints);
    } else if (form_.subject == api::QueryForm::Subject::Equations) {
      clauses_.function = solvers::as_residuals(function);
    } else {
      clauses_.function = function;
    }
  }

  // After the options.
  void add_constraints(const ir::Function& conditions) {
    if (!form_.takes_constraints) {
      throw nb::type_error(fmt::format("{} takes no constraints", form_.keyword).c_str());
    }
    if (!form_.takes_equations) solvers::refuse_equations(conditions);
    solvers::append_inequalities(conditions, clauses_.constraints, clauses_.options.within);
    clauses_.origin.constraints = "the constraints hold";
  }

  void add_region(std::optional<api::Constant> lo, std::optional<api::Constant> hi,
                  std::optional<api::Constant> center, bool lacks_lo, bool lacks_hi) {
    clauses_.region.push_back(
        {std::move(lo), std::move(hi), std::move(center), {}, lacks_lo, lacks_hi});
  }

  void set_distribution(std::string_view name, std::vector<ir::Function> arguments) {
    using api::Distribution;
    const auto* form = std::ranges::find(Distribution::forms, name, &Distribution::Form::name);
    if (form == std::end(Distribution::forms) || form->count != arguments.size()) {
      throw nb::type_error("there is no such distribution");
    }
    const auto kind = static_cast<Distribution::Kind>(form - Distribution::forms);
    auto is_scalar = [](const ir::Function& each) { return each.shape.empty(); };
    if (kind != Distribution::Kind::Samples && !std::ranges::all_of(arguments, is_scalar)) {
      throw ir::Error(fmt::format("the arguments of {} must be scalars", name));
    }
    clauses_.distribution = {kind, std::move(arguments)};
  }

  void set_kernel(const Query& kernel, std::vector<api::Constant> given) {
    kernel_ = kernel.query;
    clauses_.kernel = &std::get<api::Kernel>(*kernel_);
    clauses_.given = std::move(given);
    clauses_.options.precision = clauses_.kernel->options.precision;
  }

  void set_option(std::string_view name, nb::handle value) {
    const auto option = std::ranges::find(form_.options, name, &api::OptionForm::name);
    if (option == form_.options.end()) {
      std::vector<std::string_view> known;
      known.reserve(form_.options.size());
      for (const api::OptionForm* each : form_.options) known.push_back(each->name);
      throw nb::type_error(fmt::format("{} has no option '{}'; it takes {}", form_.keyword, name,
                                       frontend::join(known, "and"))
                               .c_str());
    }
    (*option)->set(KeywordValue(name, value), clauses_.options);
    clauses_.origin.options.emplace_back((*option)->name, ir::Location{});
  }

  Query make() const {
    runtime::RoundNearest for_builder;
    return {std::make_shared<const api::Query>(form_.make(api::Clauses(clauses_)))};
  }

 private:
  const api::QueryForm& form_;
  api::Clauses clauses_;
  std::shared_ptr<const api::Query> kernel_;
};

std::vector<Query> read_program(std::string_view text,
                                std::vector<std::pair<std::string, ir::Function>> constants) {
  runtime::RoundNearest for_parser;
  const nb::gil_scoped_release others_may_run;
  const auto checker = std::make_shared<frontend::Checker>();
  std::vector<Query> queries;
  try {
    const std::uint32_t source = checker->add_source("<program>", text, ".");
    for (auto& [name, constant] : constants) checker->define(name, std::move(constant), source);
    for (const auto& query : checker->check(source)) {
      api::inspect(*query);
      queries.push_back({query, checker});
    }
  } catch (const ir::Error& error) {
    if (error.location.line == 0) throw;
    throw ProgramError(describe(error, {nullptr, checker}, "error"));
  }
  return queries;
}

std::vector<std::string> warnings_of(const Query& query) {
  std::vector<std::string> texts;
  for (const ir::Error& each : api::view(*query.query).origin.warnings) {
    texts.push_back(describe(each, query, "warning"));
  }
  return texts;
}

// The name and the shape of each.
nb::list listed(const std::vector<ir::Parameter>& parameters) {
  nb::list all;
  for (const auto& [name, shape] : parameters)
    all.append(nb::make_tuple(name, nb::tuple(nb::cast(shape))));
  return all;
}

}  // namespace

void bind_queries(nb::module_& module) {
  using nb::arg;
  auto view = [](const Query& query) { return api::view(*query.query); };
  nb::class_<Query>(module, "Query")
      .def_prop_ro("variables",
                   [=](const Query& query) { return listed(view(query).function.variables); })
      .def_prop_ro(
          "shape",
          [=](const Query& query) { return nb::tuple(nb::cast(view(query).function.shape)); })
      .def_prop_ro("unit_of_work",
                   [=](const Query& query) { return view(query).form.unit_of_work; })
      .def_prop_ro("plot", [=](const Query& query) { return view(query).options.plot; })
      .def_prop_ro("save", [=](const Query& query) { return view(query).options.save; })
      .def_prop_ro("checkpoint", [=](const Query& query) { return view(query).options.checkpoint; })
      .def_prop_ro("takes_executor",
                   [=](const Query& query) { return view(query).form.takes_executor(); })
      .def_prop_ro("timeout",
                   [=](const Query& query) {
                     return view(query).options.timeout.value_or(api::Options::default_timeout);
                   })
      .def_prop_ro("warnings", warnings_of);
  nb::class_<Clauses>(module, "Clauses")
      .def(nb::init<std::string_view, const std::string&>())
      .def("set_subject", &Clauses::set_subject)
      .def("add_constraints", &Clauses::add_constraints)
      .def("add_region", &Clauses::add_region, arg().none(), arg().none(), arg().none(), arg(),
           arg())
      .def("set_distribution", &Clauses::set_distribution)
      .def("set_kernel", &Clauses::set_kernel)
      .def("set_option", &Clauses::set_option)
      .def("make", &Clauses::make);
  module.def("read_program", read_program);
}

}  // namespace abound::python
