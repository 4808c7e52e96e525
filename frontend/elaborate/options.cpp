#include "frontend/elaborate/options.h"

#include <fmt/core.h>

#include <algorithm>

#include "api/catalog.h"
#include "frontend/elaborate/builtins.h"
#include "frontend/elaborate/elaborator.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"

namespace abound::frontend {
namespace {

class WrittenValue final : public api::OptionValue {
 public:
  WrittenValue(const ast::Setting& setting, Elaborator& elaborator)
      : name_(setting.name.text), value_(setting.value), elaborator_(elaborator) {}

  ir::Rational number() const override { return elaborator_.exact(value_, name_); }
  std::int64_t integer() const override { return elaborator_.integer(value_, name_); }
  bool truth() const override { return truth_of(value_, name_); }

  std::size_t choice(Words words) const override {
    std::string word = lower_case(value_.operands.empty() ? value_.text : "");
    auto found = std::ranges::find(words, word);
    if (found != words.end()) return found - words.begin();
    ir::Error refusal = error("be " + join(words, "or"));
    refusal.hint = did_you_mean(word, words);
    throw refusal;
  }

  std::string path(std::string_view extension) const override {
    std::string_view written = string_of(value_, name_);
    if (!lower_case(written).ends_with(extension))
      throw error(fmt::format("name a file that ends in {}", extension));
    return elaborator_.environment().source()->resolve(written);
  }

  ir::Error error(const std::string& demand) const override {
    return ir::Error(fmt::format("{} must {}", name_, demand), value_.location);
  }

 private:
  std::string_view name_;
  const ast::Expr& value_;
  Elaborator& elaborator_;
};

ir::Error unknown_option(const ast::Word& name, const api::QueryForm& form) {
  std::vector<std::string_view> known;
  known.reserve(form.options.size());
  for (const api::OptionForm* option : form.options) known.push_back(option->name);
  constexpr std::pair<std::string_view, std::string_view> synonyms[] = {
      {"order", "degree"},  {"deg", "degree"},     {"tolerance", "tol"}, {"eps", "tol"},
      {"atol", "tol"},      {"epsabs", "tol"},     {"epsrel", "rtol"},   {"reltol", "rtol"},
      {"maxiter", "steps"}, {"prec", "precision"},
  };
  std::string hint = did_you_mean(name.text, known);
  for (auto [synonym, option] : synonyms) {
    if (synonym == name.text && std::ranges::count(known, option))
      hint = fmt::format("did you mean '{}'?", option);
  }
  if (name.text == "center") hint = "write x in [a, b] at CENTER";
  if (hint.empty()) hint = "it takes " + join(known, "and");
  if (form.subject == api::QueryForm::Subject::KernelName) {
    hint += "; the kernel's definition sets the rest";
  }
  return ir::Error(fmt::format("{} has no option {}", form.keyword, quote(name.text)),
                   name.location, hint);
}

}  // namespace

void read_options(const ast::Statement& statement, Environment& environment,
                  api::Clauses& clauses) {
  const api::QueryForm& form = *statement.query;
  std::set<std::string_view> seen;
  for (const ast::Setting& setting : statement.settings) {
    const api::OptionForm* option = form.find_option(setting.name.text);
    if (!option) throw unknown_option(setting.name, form);
    if (!seen.insert(option->name).second) {
      throw ir::Error(fmt::format("the option '{}' is set twice", option->name),
                      setting.name.location);
    }
    std::set<SourceRef> sources;
    Elaborator elaborator(environment, sources);
    option->set(WrittenValue(setting, elaborator), clauses.options);
    clauses.origin.options.emplace_back(option->name, setting.value.location);
  }
  for (const api::OptionForm* option : form.ignored_options) {
    clauses.origin.ignore(option->name, fmt::format("on {}", form.keyword));
  }
}

}  // namespace abound::frontend
