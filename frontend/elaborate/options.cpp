#include "frontend/elaborate/options.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/elaborate/builtins.h"
#include "frontend/elaborate/elaborator.h"
#include "frontend/limits.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"
#include "ir/limits.h"

namespace abound::frontend {
namespace {

using enum QueryKind;

// Each in the order of its enumeration.
constexpr std::string_view bound_methods[] = {"fast", "tight", "sharp", "lagrange"};
constexpr std::string_view descent_methods[] = {"saferate", "safecombination", "direct"};
constexpr std::string_view bilinear_rules[] = {"auto", "exact", "midrad", "split"};

// Reads the value of one option.
struct Reader {
  const ast::Setting& setting;
  Elaborator& elaborator;

  std::string_view name() const { return setting.name.text; }
  ir::Error error(const std::string& demand, const std::string& hint = {}) const {
    return ir::Error(fmt::format("{} must {}", name(), demand), setting.value.location, hint);
  }

  std::int64_t integer(std::int64_t least, std::int64_t most) const {
    std::int64_t value = elaborator.integer(setting.value, name());
    if (value >= least && value <= most) return value;
    throw error(fmt::format("be from {} to {}, not {}", least, most, value));
  }

  ir::Rational positive() const {
    ir::Rational value = elaborator.exact(setting.value, name());
    if (value.sign() <= 0) throw error("be greater than 0");
    return value;
  }

  // Larger amounts are as good as no limit.
  double amount(double most) const { return std::min(positive().enclose<double>().hi, most); }

  template <class Enum>
  Enum choice(Words choices) const {
    std::string word = lower_case(setting.value.operands.empty() ? setting.value.text : "");
    auto found = std::ranges::find(choices, word);
    if (found != choices.end()) return static_cast<Enum>(found - choices.begin());
    throw error("be " + join(choices, "or"), did_you_mean(word, choices));
  }

  std::string path(std::string_view extension) const {
    std::string_view written = string_of(setting.value, name());
    if (!lower_case(written).ends_with(extension))
      throw error(fmt::format("name a file that ends in {}", extension));
    return elaborator.environment().source()->resolve(written);
  }
};

constexpr unsigned of(std::initializer_list<QueryKind> kinds) {
  unsigned set = 0;
  for (QueryKind kind : kinds) set |= 1U << static_cast<unsigned>(kind);
  return set;
}

constexpr unsigned bracketing = of({Range, Minimize, Maximize, Integrate});
// Bound iterates with method=sharp.
constexpr unsigned iterating = bracketing | of({Prove, Descend, Bound, Jensen});

struct Option {
  std::string_view name;
  unsigned queries;
  void (*read)(const Reader&, Options&);
};

constexpr Option table[] = {
    {"degree", of({Bound, Kernel, Integrate, Jensen}),
     [](const Reader& in, Options& out) { out.degree = in.integer(0, ir::limits::degree); }},
    {"method", of({Bound, Kernel}),
     [](const Reader& in, Options& out) { out.method = in.choice<BoundMethod>(bound_methods); }},
    {"method", of({Descend}),
     [](const Reader& in, Options& out) {
       out.descent = in.choice<DescentMethod>(descent_methods);
     }},
    {"bilinear", of({Bound, Kernel, Descend}),
     [](const Reader& in, Options& out) {
       out.bilinear = in.choice<runtime::Bilinear>(bilinear_rules);
     }},
    {"slack", of({Bound, Kernel}),
     [](const Reader& in, Options& out) { out.slack = in.amount(1e9); }},
    {"tol", bracketing, [](const Reader& in, Options& out) { out.tolerance = in.positive(); }},
    {"cells", of({Integrate}),
     [](const Reader& in, Options& out) { out.cells = in.integer(1, limits::cells); }},
    {"steps", of({Descend}),
     [](const Reader& in, Options& out) { out.steps = in.integer(0, limits::steps); }},
    {"save", of({Descend}), [](const Reader& in, Options& out) { out.save = in.path(".npz"); }},
    {"precision", ~0U,
     [](const Reader& in, Options& out) {
       out.precision = static_cast<int>(
           in.integer(runtime::WorkingPrecision::of_double, ir::limits::precision));
     }},
    {"plot", ~of({Kernel, Print}),
     [](const Reader& in, Options& out) { out.plot = in.path(".svg"); }},
    {"timeout", iterating, [](const Reader& in, Options& out) { out.timeout = in.amount(1e9); }},
    {"memory", iterating,
     [](const Reader& in, Options& out) {
       out.memory = static_cast<std::size_t>(in.amount(1e9) * 0x1p30);
     }},
    {"trace", iterating,
     [](const Reader& in, Options& out) { out.trace = truth_of(in.setting.value, "trace"); }},
};

ir::Error unknown_option(const ast::Word& name, QueryKind query) {
  std::vector<std::string_view> known;
  for (const Option& option : table) {
    if (option.queries & of({query})) known.push_back(option.name);
  }
  constexpr std::pair<std::string_view, std::string_view> synonyms[] = {
      {"order", "degree"}, {"deg", "degree"}, {"tolerance", "tol"}, {"eps", "tol"},
      {"atol", "tol"},     {"rtol", "tol"},   {"maxiter", "steps"}, {"prec", "precision"},
  };
  std::string hint = did_you_mean(name.text, known);
  for (auto [synonym, option] : synonyms) {
    if (synonym == name.text && std::ranges::count(known, option))
      hint = fmt::format("did you mean '{}'?", option);
  }
  if (name.text == "center") hint = "write x in [a, b] at CENTER";
  if (hint.empty()) hint = "it takes " + join(known, "and");
  if (query == Call) hint += "; the kernel's definition sets the rest";
  return ir::Error(fmt::format("{} has no option {}", keyword(query), quote(name.text)),
                   name.location, hint);
}

}  // namespace

Options read_options(const ast::Statement& statement, Environment& environment, Options options) {
  std::set<std::string_view> seen;
  for (const ast::Setting& setting : statement.settings) {
    const Option* option = std::ranges::find_if(table, [&](const Option& each) {
      return each.name == setting.name.text && (each.queries & of({statement.query}));
    });
    if (option == std::end(table)) throw unknown_option(setting.name, statement.query);
    if (!seen.insert(option->name).second) {
      throw ir::Error(fmt::format("the option '{}' is set twice", option->name),
                      setting.name.location);
    }
    std::set<SourceRef> sources;
    Elaborator elaborator(environment, sources);
    option->read({setting, elaborator}, options);
  }
  return options;
}

std::vector<std::string_view> option_words() {
  std::vector<std::string_view> words = {"true", "false"};
  for (const Option& option : table) words.push_back(option.name);
  for (Words values : {Words(bound_methods), Words(descent_methods), Words(bilinear_rules)}) {
    words.insert(words.end(), values.begin(), values.end());
  }
  return words;
}

}  // namespace abound::frontend
