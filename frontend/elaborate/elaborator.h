// From expressions to IR: calls are inlined, loops unrolled and shapes checked.
#pragma once

#include <set>

#include "frontend/elaborate/environment.h"
#include "ir/tensors/branches.h"

namespace abound::frontend {

namespace tensors = ir::tensors;

// Makes one function, and is of no use after it has thrown.
class Elaborator {
 public:
  // Adds to `sources` those that the function's locations may point into.
  Elaborator(Environment& environment, std::set<SourceRef>& sources)
      : environment_(environment), sources_(sources) {}

  static std::shared_ptr<Let> make_let(const ast::Expr& expr, Environment& environment);

  ir::Value declare_variable(const ast::Word& name, const ir::Shape& shape);
  ir::Value declare_given(const ast::Word& name, const ir::Shape& shape);
  // Makes it an error to use the names of `variables`, in what has to be constant. A let that has
  // the name `own` stays in view, so that `descend f(w) for w from w` starts at it.
  void exclude(const std::set<std::string_view>& variables, std::string_view own = {}) {
    excluded_ = &variables;
    own_name_ = own;
  }

  // A number or a tensor of them, a condition, and whichever of the two it is.
  ir::Value value(const ast::Expr& expr);
  ir::Value condition(const ast::Expr& expr);
  ir::Value value_or_condition(const ast::Expr& expr);
  // The parts of a condition that must all hold. Unlike those of `condition`, they may have any
  // shapes.
  std::vector<ir::Value> conjuncts(const ast::Expr& expr);
  // The values that a loop runs through, or the one value of another expression.
  void expand(const ast::Expr& expr, std::vector<ir::Value>& values);
  std::vector<ir::Value> elements(const ast::Expr& list);

  // Constants that are needed before anything runs. `what` names them in errors.
  ir::Rational exact(const ast::Expr& expr, std::string_view what);
  std::int64_t integer(const ast::Expr& expr, std::string_view what);
  std::vector<std::int64_t> integers(const ast::Expr& expr, std::string_view what);
  ir::Shape shape(const ast::Expr& expr);

  // Counts towards the limit on expansion what `value` took beyond one simple step.
  ir::Value charged(ir::Value value);

  // The builder, set to place what follows at `location`.
  ir::Builder& at(ir::Location location) {
    builder_.location = location;
    return builder_;
  }
  Environment& environment() const { return environment_; }
  ir::Function finish(ir::Value result, ir::Location where);
  ir::Function finish(std::vector<ir::Value> results, ir::Location where);  // Flat.

 private:
  ir::Rational exact(ir::Value result, std::string_view what, ir::Location where) const;
  void charge_power(ir::Value base, ir::Value exponent);
  ir::Value evaluate(const ast::Expr& expr);
  ir::Value name(const ast::Expr& expr);
  ir::Value chain(const ast::Expr& expr);
  std::vector<ir::Value> comparisons(const ast::Expr& chain);
  ir::Value logical(const ast::Expr& expr);
  ir::Value call(const ast::Expr& expr);
  ir::Value inline_def(const Global& def, std::span<const ir::Value> arguments,
                       const ast::Expr& call);
  ir::Value list(const ast::Expr& expr);
  ir::Value index(const ast::Expr& expr);
  ir::Value block(const ast::Expr& expr);
  tensors::Subscript subscript(const ast::Expr& expr);
  ir::Value import(const std::shared_ptr<Let>& let);
  ir::Error with_callers(const ir::Error& error) const;

  Environment& environment_;
  std::set<SourceRef>& sources_;
  ir::Builder builder_;
  Scope scope_;
  std::vector<const ast::Expr*> calls_;  // Of the defs that are being inlined.
  std::set<const Global*> running_;
  std::set<const ast::Expr*> checked_loops_;
  int depth_ = 0;
  ir::Value newest_charged_ = 0;
  std::unordered_map<const Let*, ir::Value> imported_;
  Let* defining_ = nullptr;
  const std::set<std::string_view>* excluded_ = nullptr;
  std::string_view own_name_;
};

// Throws `problem` if an element of `lo` is known exactly to be greater than that of `hi`.
void check_order(const ir::Node& lo, const ir::Node& hi, const ir::Error& problem,
                 Environment& environment);

}  // namespace abound::frontend
