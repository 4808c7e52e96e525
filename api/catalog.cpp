#include "api/catalog.h"

#include <fmt/core.h>

#include "api/query.h"
#include "ir/limits.h"

namespace abound::api {
namespace {

constexpr std::int64_t most_cells = 1'000'000'000;
constexpr std::int64_t most_steps = 10'000'000;

std::int64_t integer(const OptionValue& in, std::int64_t least, std::int64_t most) {
  std::int64_t value = in.integer();
  if (value >= least && value <= most) return value;
  throw in.error(fmt::format("be from {} to {}, not {}", least, most, value));
}

ir::Rational positive(const OptionValue& in) {
  ir::Rational value = in.number();
  if (value.sign() <= 0) throw in.error("be greater than 0");
  return value;
}

// More than a billion seconds or GiB is as good as no limit.
double amount(const OptionValue& in) {
  return std::min(positive(in).to_interval<double>().hi, 1e9);
}

// Each in the order of its enumeration.
constexpr std::string_view bound_methods[] = {"fast",   "tight",    "sharp",   "lagrange",
                                              "affine", "backward", "diagonal"};
constexpr std::string_view descent_methods[] = {"saferate", "safecombination", "direct"};
constexpr std::string_view directions[] = {"gradient", "momentum", "adam"};
constexpr std::string_view bilinear_rules[] = {"auto", "exact", "midrad", "split"};
constexpr std::string_view truths[] = {"true", "false"};

using In = const OptionValue&;

namespace option {
// clang-format off
constexpr OptionForm
    degree = {"degree", [](In in, Options& out) { out.degree = integer(in, 0, ir::limits::degree); }},
    method = {"method", [](In in, Options& out) {
      out.method = static_cast<BoundMethod>(in.choice(bound_methods)); }, bound_methods},
    descent = {"method", [](In in, Options& out) {
      out.descent = static_cast<solvers::DescentMethod>(in.choice(descent_methods)); }, descent_methods},
    direction = {"direction", [](In in, Options& out) {
      out.direction = static_cast<solvers::Direction>(in.choice(directions)); }, directions},
    bilinear = {"bilinear", [](In in, Options& out) {
      out.bilinear = static_cast<runtime::Bilinear>(in.choice(bilinear_rules)); }, bilinear_rules},
    slack = {"slack", [](In in, Options& out) { out.slack = amount(in); }},
    tol = {"tol", [](In in, Options& out) { out.tol = positive(in); }},
    rtol = {"rtol", [](In in, Options& out) { out.rtol = positive(in); }},
    within = {"within", [](In in, Options& out) { out.within = positive(in); }},
    cells = {"cells", [](In in, Options& out) { out.cells = integer(in, 1, most_cells); }},
    steps = {"steps", [](In in, Options& out) { out.steps = integer(in, 0, most_steps); }},
    save = {"save", [](In in, Options& out) { out.save = in.path(".npz"); }},
    checkpoint = {"checkpoint", [](In in, Options& out) { out.checkpoint = in.path(""); }},
    precision = {"precision", [](In in, Options& out) {
      out.precision = integer(in, double_bits, ir::limits::precision); }},
    picture = {"plot", [](In in, Options& out) { out.plot = in.path(".svg"); }},
    timeout = {"timeout", [](In in, Options& out) { out.timeout = amount(in); }},
    memory = {"memory", [](In in, Options& out) {
      out.memory = static_cast<std::size_t>(amount(in) * 0x1p30); }},
    trace = {"trace", [](In in, Options& out) { out.trace = in.truth(); }, truths};
// clang-format on
}  // namespace option

// The options of every search, after those of its own.
std::vector<const OptionForm*> searching(std::vector<const OptionForm*> own) {
  own.insert(own.end(), {&option::precision, &option::picture, &option::timeout, &option::memory,
                         &option::trace});
  return own;
}

// Each member of a kind's struct takes the clause of its name.
template <class Kind>
Query make(Clauses&& from) {
  Kind query{.options = std::move(from.options), .origin = std::move(from.origin)};
  if constexpr (std::is_same_v<Kind, Kernel>) {
    query.name = std::move(from.name);
    query.function = std::make_shared<const ir::Function>(std::move(from.function));
  } else if constexpr (requires { query.function; }) {
    query.function = std::move(from.function);
  }
  if constexpr (requires { query.claim; }) query.claim = std::move(from.claim);
  if constexpr (requires { query.kernel; }) query.kernel = *from.kernel;
  if constexpr (requires { query.region; }) query.region = std::move(from.region);
  if constexpr (requires { query.constraints; }) query.constraints = std::move(from.constraints);
  if constexpr (requires { query.distribution; }) query.distribution = std::move(from.distribution);
  if constexpr (requires { query.given; }) query.given = std::move(from.given);
  if constexpr (requires { note_unused_options(query); }) note_unused_options(query);
  if constexpr (requires { check(query); }) check(query);
  return query;
}

using Subject = QueryForm::Subject;
using Variables = QueryForm::Variables;
using Given = QueryForm::Given;

std::vector<QueryForm> all_forms() {
  return {
      {.keyword = "bound",
       .subject = Subject::Tensor,
       .variables = Variables::CenteredRegions,
       .options = searching({&option::degree, &option::method, &option::bilinear, &option::slack}),
       .usage = "write bound EXPRESSION for x in [a, b]",
       .example = "bound f(x) for x in [-1, 1] at 0",
       .summary = R"(polynomial bounds; add "with degree=3, method=tight")",
       .make = make<Bound>},
      {.keyword = "range",
       .takes_constraints = true,
       .takes_equations = true,
       .options = searching({&option::tol, &option::rtol, &option::within, &option::checkpoint}),
       .usage = "write range EXPRESSION for x in [a, b]",
       .example = "range f(x) for x in [-1, 1]",
       .summary = "the least and the greatest value",
       .make = make<Range>},
      {.keyword = "minimize",
       .takes_constraints = true,
       .takes_equations = true,
       .options = searching({&option::tol, &option::rtol, &option::within, &option::checkpoint}),
       .usage = "write minimize EXPRESSION for x in [a, b]",
       .example = "minimize f(x) for x in [-1, 1]",
       .summary = R"(the least value; add "subject to x^2 >= 0.5")",
       .make = make<Minimize>},
      {.keyword = "maximize",
       .takes_constraints = true,
       .takes_equations = true,
       .options = searching({&option::tol, &option::rtol, &option::within, &option::checkpoint}),
       .usage = "write maximize EXPRESSION for x in [a, b]",
       .example = "maximize f(x) for x in [-1, 1]",
       .summary = "the greatest value",
       .make = make<Maximize>},
      {.keyword = "prove",
       .subject = Subject::Claim,
       .takes_constraints = true,
       .takes_equations = true,
       .options = searching({&option::within, &option::checkpoint}),
       .usage = "write prove A <= B for x in [a, b]",
       .example = "prove f(x) > 0 for x in [-1, 1]",
       .summary = R"(a proof, or a point where it fails; add "subject to x != 0")",
       .make = make<Prove>},
      {.keyword = "solve",
       .subject = Subject::Equations,
       .takes_constraints = true,
       .options = searching({&option::tol, &option::rtol, &option::checkpoint}),
       .usage = "write solve A == B, C == D for x in [a, b], y in [c, d]",
       .example = "solve f(x) == 1 for x in [-1, 1]",
       .summary = "every solution, each proven unique",
       .make = make<Solve>},
      {.keyword = "integrate",
       .takes_constraints = true,
       .takes_nested_limits = true,
       .options = searching({&option::degree, &option::tol, &option::rtol, &option::cells}),
       .unit_of_work = "cells",
       .usage = "write integrate EXPRESSION for x in [a, b]",
       .example = "integrate f(x) for x in [-1, 1]",
       .summary = "an integral",
       .make = make<Integrate>},
      {.keyword = "jensen",
       .variables = Variables::Distribution,
       .options = {&option::degree, &option::tol, &option::rtol, &option::precision,
                   &option::picture, &option::timeout, &option::trace},
       .ignored_options = {&option::memory},
       .usage = "write jensen EXPRESSION for x ~ uniform(a, b)",
       .example = "jensen f(x) for x ~ uniform(0, 1)",
       .summary = "an expectation and its Jensen gap",
       .make = make<Jensen>},
      {.keyword = "descend",
       .variables = Variables::Starts,
       .options = searching({&option::descent, &option::direction, &option::bilinear,
                             &option::steps, &option::save}),
       .unit_of_work = "steps",
       .usage = "write descend EXPRESSION for x from START",
       .example = "descend f(x)^2 for x from 1",
       .summary = R"(falling losses; add "with steps=20")",
       .make = make<Descend>},
      {.keyword = "kernel",
       .subject = Subject::Tensor,
       .variables = Variables::Names,
       .given = Given::Names,
       .options = {&option::degree, &option::method, &option::bilinear, &option::precision},
       .ignored_options = {&option::slack},
       .usage = "write kernel NAME = bound EXPRESSION for x, w[3] given a",
       .example = "kernel k = bound c*x for x given c",
       .summary = "a compiled bound",
       .make = make<Kernel>},
      {.keyword = "call",
       .subject = Subject::KernelName,
       .variables = Variables::CenteredRegions,
       .given = Given::Values,
       .options = {&option::precision, &option::picture},
       .usage = "write call NAME for x in [a, b] given c = VALUE",
       .example = "call k for x in [0, 1] given c = 2",
       .summary = "its bounds on a region",
       .make = make<Call>},
      {.keyword = "print",
       .subject = Subject::Tensor,
       .variables = Variables::None,
       .options = {&option::precision},
       .usage = "print takes a constant; for a function, write bound or range",
       .example = "print f(0.5)",
       .summary = R"(a value; here "print" may be left out)",
       .make = make<Print>},
  };
}

}  // namespace

const OptionForm* QueryForm::find_option(std::string_view name) const {
  for (const auto* list : {&options, &ignored_options}) {
    for (const OptionForm* option : *list) {
      if (option->name == name) return option;
    }
  }
  return nullptr;
}

std::span<const QueryForm> query_forms() {
  static const std::vector<QueryForm> forms = all_forms();
  return forms;
}

const QueryForm* find_query_form(std::string_view keyword) {
  for (const QueryForm& form : query_forms()) {
    if (form.keyword == keyword) return &form;
  }
  return nullptr;
}

}  // namespace abound::api
