// What names mean: the definitions of a program, and the local names within an expression.
#pragma once

#include <map>
#include <unordered_map>

#include "frontend/data/read.h"
#include "frontend/syntax/ast.h"
#include "frontend/text/source.h"

namespace abound::frontend {

// The value of a global let. The earlier lets that it uses are given parameters rather than copies,
// so that a chain of lets takes linear space and an interval(a, b) stays one unknown.
struct Let {
  Let() = default;
  Let(const Let&) = delete;
  Let& operator=(const Let&) = delete;
  ~Let();

  ir::Function function;
  std::vector<std::shared_ptr<Let>> uses;  // One for each given parameter.
  bool is_condition = false;
  bool is_copied = false;          // Small enough for later lets to copy, and fold.
  std::vector<SourceRef> sources;  // That its locations point into.
};

// A let, a def or a kernel. A def looks up the names in its body when it is called.
struct Global {
  SourceRef source;
  ast::Word name;
  std::string_view text;
  std::uint64_t order = 0;
  std::shared_ptr<Let> let;
  std::shared_ptr<const ast::Statement> def;
  std::shared_ptr<const api::Query> kernel;
};

using Globals = std::map<std::string, Global, std::less<>>;

// Variables, parameters, indices and the lets of blocks. Later names hide earlier ones.
class Scope {
 public:
  struct Mark {
    std::size_t size, first_visible;
  };

  void bind(std::string_view name, ir::Value value);
  std::optional<ir::Value> find(std::string_view name) const;
  std::vector<std::string_view> names() const;

  Mark mark() const { return {bindings_.size(), first_visible_}; }
  // Hides all names so far, as the body of a def needs.
  void hide_all() { first_visible_ = bindings_.size(); }
  void restore(Mark mark);

 private:
  struct Binding {
    std::string_view name;
    ir::Value value;
    std::size_t hides;
  };

  std::vector<Binding> bindings_;
  std::unordered_map<std::string_view, std::size_t> latest_;  // 1 + the index, or 0.
  std::size_t first_visible_ = 0;
};

// Everything that the statements of one source share.
class Environment {
 public:
  Environment(const Globals& globals, const Sources& sources, SourceRef source);

  const Global* find(std::string_view name) const;
  const Globals& globals() const { return globals_; }
  const Sources& sources() const { return sources_; }
  const SourceRef& source() const { return source_; }

  // These two throw once the source has used up its share.
  void spend_expansion(std::int64_t steps, ir::Location where) {
    expansion_left_ -= steps;
    if (expansion_left_ < 0) refuse_expansion(where);
  }
  void spend_operations(const ir::Function& function, ir::Location where);

  // Reads each array once.
  const Array& load(const DataRequest& request, ir::Location where);

 private:
  [[noreturn]] static void refuse_expansion(ir::Location where);

  const Globals& globals_;
  const Sources& sources_;
  SourceRef source_;
  std::int64_t expansion_left_;
  std::int64_t operations_left_;
  std::map<DataRequest, Array> loaded_;
  std::int64_t loaded_elements_ = 0;
};

}  // namespace abound::frontend
