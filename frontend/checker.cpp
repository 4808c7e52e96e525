#include "frontend/checker.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/elaborate/elaborator.h"
#include "frontend/elaborate/names.h"
#include "frontend/elaborate/queries.h"
#include "frontend/syntax/keywords.h"
#include "frontend/syntax/parser.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"

namespace abound::frontend {

struct Checker::State {
  Dialect dialect() const { return {interactive, globals.contains("not")}; }

  bool interactive = false;
  Sources sources;
  Globals globals;
  std::uint64_t definitions_made = 0;
};

namespace {

using Queries = std::vector<std::shared_ptr<const Query>>;

// Changes to the definitions, which are undone unless they are committed.
class Transaction {
 public:
  explicit Transaction(Globals& globals) : globals_(globals) {}
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction() {
    for (; !replaced_.empty(); replaced_.pop_back()) {
      auto& [entry, before] = replaced_.back();
      entry->second = std::move(before);
      if (!entry->second.source) globals_.erase(entry);
    }
  }

  void define(Global global) {
    auto entry = globals_.try_emplace(std::string(global.name.text)).first;
    replaced_.emplace_back(entry, std::exchange(entry->second, std::move(global)));
  }
  void commit() { replaced_.clear(); }

 private:
  Globals& globals_;
  std::vector<std::pair<Globals::iterator, Global>> replaced_;
};

void check_def(const ast::Statement& def, const Environment& environment) {
  Scope scope;
  for (auto [name, where] : def.parameters) {
    if (scope.find(name)) throw ir::Error(fmt::format("{} is named twice", quote(name)), where);
    scope.bind(name, ir::no_value);
  }
  check_names(def.body, scope, environment, def.name.text);
}

void check_is_new(const ast::Word& name, const Environment& environment) {
  const Global* earlier = environment.find(name.text);
  if (!earlier) return;
  if (earlier->name.location.line == 0) {
    throw ir::Error(fmt::format("{} is already defined, outside the program", quote(name.text)),
                    name.location);
  }
  bool elsewhere = earlier->source != environment.source();
  throw ir::Error(
      fmt::format("{} is already defined, at line {}{}", quote(name.text),
                  earlier->name.location.line, elsewhere ? " of " + earlier->source->name : ""),
      name.location);
}

}  // namespace

Checker::Checker(bool interactive) : state_(std::make_unique<State>()) {
  state_->interactive = interactive;
}
Checker::~Checker() = default;

std::uint32_t Checker::add_source(std::string name, std::string_view bytes, std::string folder,
                                  std::uint32_t first_line) {
  return state_->sources.add(
      {0, std::move(name), decode_text(bytes), std::move(folder), first_line});
}

void Checker::release_source(std::uint32_t source) { state_->sources.release(source); }

void Checker::define(std::string_view name, ir::Function constant, std::uint32_t source) {
  auto let = std::make_shared<Let>();
  let->function = std::move(constant);
  let->is_copied = let->function.nodes.size() == 1;
  auto& [key, global] = *state_->globals.try_emplace(std::string(name)).first;
  global = {state_->sources.find(source), {key}, key, state_->definitions_made++, std::move(let)};
}

Queries Checker::check(std::uint32_t source) {
  using Kind = ast::Statement::Kind;
  Environment environment(state_->globals, state_->sources, state_->sources.find(source));
  Transaction transaction(state_->globals);
  Queries queries;
  parse(*environment.source(), state_->dialect(), [&](ast::Statement statement) {
    Global global{environment.source(), statement.name, statement.text, state_->definitions_made++};
    bool defines = !statement.name.text.empty();
    if (defines && !state_->interactive) check_is_new(statement.name, environment);
    if (statement.kind == Kind::Let) {
      global.let = Elaborator::make_let(statement.body, environment);
    } else if (statement.kind == Kind::Def) {
      check_def(statement, environment);
      global.def = std::make_shared<const ast::Statement>(std::move(statement));
    } else {
      global.kernel = queries.emplace_back(make_query(statement, environment));
    }
    if (defines) transaction.define(std::move(global));
  });
  transaction.commit();
  return queries;
}

std::string Checker::syntax_tree(std::uint32_t source) const {
  std::string text;
  parse(*state_->sources.find(source), state_->dialect(),
        [&](const ast::Statement& statement) { text += to_string(statement); });
  return text;
}

std::string Checker::describe(const ir::Error& error, std::string_view severity,
                              bool colour) const {
  return state_->sources.describe(error, severity, colour);
}

std::vector<Checker::Definition> Checker::definitions() const {
  std::map<std::uint64_t, const Global*> in_order;
  for (const auto& [name, global] : state_->globals) in_order[global.order] = &global;
  std::vector<Definition> all;
  all.reserve(in_order.size());
  for (auto [order, global] : in_order) {
    all.push_back({std::string(global->name.text), std::string(global->text), global->kernel});
  }
  return all;
}

ir::Function Checker::function_of(std::string_view name) {
  auto found = state_->globals.find(name);
  if (found == state_->globals.end()) {
    std::vector<std::string_view> known;
    for (const auto& [each, global] : state_->globals) known.push_back(each);
    throw ir::Error(fmt::format("{} is not defined", quote(name)), {}, did_you_mean(name, known));
  }
  const Global& global = found->second;
  if (global.kernel) return api::view(*global.kernel).function;

  Environment environment(state_->globals, state_->sources, global.source);
  std::set<SourceRef> sources;
  Elaborator elaborator(environment, sources);
  ast::Expr use{global.def ? ast::Expr::Kind::Call : ast::Expr::Kind::Name, global.name.location,
                global.name.text};
  if (global.def) {
    for (const ast::Word& parameter : global.def->parameters) {
      elaborator.declare_variable(parameter, {});
      use.operands.push_back({ast::Expr::Kind::Name, parameter.location, parameter.text});
    }
  }
  return elaborator.finish(elaborator.value(use), use.location);
}

std::vector<std::string> Checker::completions(std::string_view prefix) const {
  std::set<std::string_view> words;
  auto offer = [&](Words more) { words.insert(more.begin(), more.end()); };
  for (const api::QueryForm& form : api::query_forms()) {
    words.insert(form.keyword);
    for (const api::OptionForm* option : form.options) {
      words.insert(option->name);
      offer(option->words);
    }
  }
  offer(clause_keywords);
  offer(other_keywords);
  offer(constant_names);
  offer(distribution_names());
  for (const Builtin& builtin : builtins()) words.insert(builtin.name);
  for (const auto& [name, global] : state_->globals) words.insert(name);
  std::erase_if(words, [&](std::string_view word) { return !word.starts_with(prefix); });
  return {words.begin(), words.end()};
}

}  // namespace abound::frontend
