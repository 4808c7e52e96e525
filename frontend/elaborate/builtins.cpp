#include "frontend/elaborate/builtins.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/elaborate/elaborator.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"

namespace abound::frontend {

using ast::Expr;
using ir::Value;

// One method for each built-in function. Each evaluates its arguments, and only then asks for the
// builder, which places what follows at the call.
class BuiltinCall {
 public:
  BuiltinCall(const Expr& call, std::span<const Expr* const> arguments, Elaborator& elaborator)
      : call_(call), arguments_(arguments), elaborator_(elaborator) {}

  Value elementary() {
    Value x = value(0);
    return here().apply(*runtime::find_elementary(call_.text), x);
  }

  Value min() { return extreme(&ir::Builder::min, tensors::min); }
  Value max() { return extreme(&ir::Builder::max, tensors::max); }
  Value hypot() { return binary(&ir::Builder::hypot); }
  Value atan2() { return binary(&ir::Builder::atan2); }

  Value clip() {
    const Value x = value(0), lo = value(1), hi = value(2);
    const Value raised = tensors::broadcasting(here(), &ir::Builder::max, x, lo);
    return tensors::broadcasting(here(), &ir::Builder::min, raised, hi);
  }

  Value where() {
    const Value condition = elaborator_.condition(*arguments_[0]);
    return tensors::where(here(), condition, [&] { return value(1); }, [&] { return value(2); });
  }

  Value prod() {
    if (!has_loop()) {
      throw ir::Error("'prod' takes a loop", call_.location, "write prod(x[i] for i in 0:len(x))");
    }
    std::vector<Value> factors = terms();
    return factors.empty() ? here().constant(1) : combine(std::move(factors), &ir::Builder::mul);
  }

  Value sum() {
    if (!has_loop()) return reduction(tensors::sum);
    std::vector<Value> all = terms();
    return all.empty() ? here().constant(0) : combine(std::move(all), &ir::Builder::add);
  }

  Value mean() {
    if (!has_loop()) return reduction(tensors::mean);
    std::vector<Value> all = terms();
    Value total = combine(all, &ir::Builder::add);
    return here().div(total, here().constant(std::ssize(all)));
  }

  Value norm() { return reduction(tensors::norm); }
  Value logsumexp() { return reduction(tensors::logsumexp); }

  Value softmax() {
    Value x = value(0);
    tensors::Axes axes = integers(1, "an axis");
    return tensors::softmax(here(), x, axes);
  }

  Value interval() {
    Value lo = value(0);
    Value hi = value(1);
    if (here().varies(lo) || here().varies(hi)) {
      throw ir::Error("the ends of interval(a, b) must be constants", call_.location);
    }
    check_order(here().node(lo), here().node(hi),
                ir::Error("this interval is empty", call_.location), elaborator_.environment());
    return tensors::broadcasting(here(), &ir::Builder::unknown, lo, hi);
  }

  Value dot() {
    Value a = value(0);
    Value b = value(1);
    return tensors::dot(here(), a, b);
  }

  Value transpose() {
    Value x = value(0);
    tensors::Axes order = integers(1, "an axis");
    return tensors::transpose(here(), x, order);
  }

  Value reshape() {
    Value x = value(0);
    ir::Shape shape = integers(1, "an extent");
    return tensors::reshape(here(), x, shape);
  }

  Value concat() {
    if (arguments_[0]->kind != Expr::Kind::List) {
      throw ir::Error("'concat' takes a list of tensors", arguments_[0]->location,
                      "write concat([a, b])");
    }
    std::vector<Value> parts = elaborator_.elements(*arguments_[0]);
    std::int64_t axis = integer(1, "an axis", 0);
    return tensors::concat(here(), parts, axis);
  }

  Value zeros() { return filled(0); }
  Value ones() { return filled(1); }

  Value len() {
    Value x = value(0);
    ir::Shape shape = here().shape(x);
    if (shape.empty()) throw ir::Error("a scalar has no length", arguments_[0]->location);
    return here().constant(shape[0]);
  }

  Value avgpool2d() { return pooling(tensors::avgpool2d); }
  Value maxpool2d() { return pooling(tensors::maxpool2d); }

  Value conv2d() {
    Value x = value(0);
    Value filter = value(1);
    std::int64_t stride = integer(2, "stride", 1);
    std::string padding = lower_case(text(3, "padding", "valid"));
    if (padding != "valid" && padding != "same") {
      throw ir::Error(R"(padding must be "valid" or "same")", arguments_[3]->location);
    }
    return tensors::conv2d(here(), x, filter, stride, padding == "same");
  }

  Value load() {
    Environment& environment = elaborator_.environment();
    SourceRef source = environment.sources().find(call_.location.source);
    DataRequest request{source->resolve(text(0, "the path", {})), text(1, "the name", {}),
                        integer(2, "skip", 0), text(3, "decimal", {})};
    if (request.skip < 0) throw ir::Error("skip cannot be negative", arguments_[2]->location);
    if (arguments_[3] && request.decimal != "." && request.decimal != ",") {
      throw ir::Error(R"(decimal must be "." or ",")", arguments_[3]->location);
    }
    const Array& array = environment.load(request, arguments_[0]->location);
    return here().tensor(array.data, array.shape);
  }

 private:
  ir::Builder& here() { return elaborator_.at(call_.location); }
  Value value(std::size_t i) { return elaborator_.value(*arguments_[i]); }
  bool has_loop() const { return arguments_[0]->kind == Expr::Kind::Loop; }

  std::int64_t integer(std::size_t i, std::string_view what, std::int64_t fallback) {
    return arguments_[i] ? elaborator_.integer(*arguments_[i], what) : fallback;
  }
  std::vector<std::int64_t> integers(std::size_t i, std::string_view what) {
    return arguments_[i] ? elaborator_.integers(*arguments_[i], what) : std::vector<std::int64_t>{};
  }
  std::string text(std::size_t i, std::string_view what, std::string_view fallback) const {
    return std::string(arguments_[i] ? string_of(*arguments_[i], what) : fallback);
  }

  std::vector<Value> terms() {
    std::vector<Value> values;
    for (const Expr* argument : arguments_) {
      if (argument) elaborator_.expand(*argument, values);
    }
    return values;
  }

  // In pairs, which keeps rounding errors, and the sizes of partial sums, small.
  Value combine(std::vector<Value> values, tensors::Binary operation) {
    if (values.empty()) {
      throw ir::Error(fmt::format("{} of an empty range has no value", quote(call_.text)),
                      call_.location);
    }
    for (std::size_t step = 1; step < values.size(); step *= 2) {
      for (std::size_t i = 0; i + step < values.size(); i += 2 * step) {
        values[i] = elaborator_.charged(
            tensors::broadcasting(here(), operation, values[i], values[i + step]));
      }
    }
    return values[0];
  }

  Value binary(tensors::Binary operation) {
    const Value a = value(0), b = value(1);
    return tensors::broadcasting(here(), operation, a, b);
  }

  using Reduce = Value (*)(ir::Builder&, Value, const tensors::Axes&, bool);

  // `axis` is the position of that argument, which `keepdims` follows.
  Value reduction(Reduce reduce, std::size_t axis = 1) {
    Value x = value(0);
    tensors::Axes axes = integers(axis, "an axis");
    bool keep = arguments_[axis + 1] && truth_of(*arguments_[axis + 1], "keepdims");
    return reduce(here(), x, axes, keep);
  }

  // Of one tensor's elements, or elementwise of several arguments.
  Value extreme(tensors::Binary pick, Reduce reduce) {
    constexpr std::size_t axis = 2, parameters = 4;
    if (has_loop()) return combine(terms(), pick);
    if (!arguments_[1] && arguments_.size() == parameters) return reduction(reduce, axis);
    for (const Expr* option : arguments_.subspan(axis, 2)) {
      if (!option) continue;
      throw ir::Error(
          fmt::format("{} of several arguments is elementwise, and has no axes", quote(call_.text)),
          option->location, fmt::format("write {}(x, axis=0)", call_.text));
    }
    return combine(terms(), pick);
  }

  Value pooling(Value (*pool)(ir::Builder&, Value, std::int64_t, std::int64_t)) {
    Value x = value(0);
    std::int64_t size = integer(1, "size", 2);
    std::int64_t stride = integer(2, "stride", size);
    return pool(here(), x, size, stride);
  }

  Value filled(std::int64_t number) {
    ir::Shape shape = elaborator_.shape(*arguments_[0]);
    return here().fill(here().constant(number), shape);
  }

  const Expr& call_;
  std::span<const Expr* const> arguments_;
  Elaborator& elaborator_;
};

std::span<const Builtin> builtins() {
  static const std::vector<Builtin> table = [] {
    std::vector<Builtin> all = {
        {"min", &BuiltinCall::min, {"a", "b", "axis", "keepdims"}, 1, true, 2},
        {"max", &BuiltinCall::max, {"a", "b", "axis", "keepdims"}, 1, true, 2},
        {"hypot", &BuiltinCall::hypot, {"x", "y"}, 2},
        {"atan2", &BuiltinCall::atan2, {"y", "x"}, 2},
        {"clip", &BuiltinCall::clip, {"x", "lo", "hi"}, 3},
        {"where", &BuiltinCall::where, {"condition", "a", "b"}, 3},
        {"norm", &BuiltinCall::norm, {"x", "axis", "keepdims"}},
        {"prod", &BuiltinCall::prod, {"x"}, 1, true},
        {"sum", &BuiltinCall::sum, {"x", "axis", "keepdims"}, 1, true},
        {"mean", &BuiltinCall::mean, {"x", "axis", "keepdims"}, 1, true},
        {"logsumexp", &BuiltinCall::logsumexp, {"x", "axis", "keepdims"}},
        {"softmax", &BuiltinCall::softmax, {"x", "axis"}},
        {"interval", &BuiltinCall::interval, {"a", "b"}, 2},
        {"dot", &BuiltinCall::dot, {"a", "b"}, 2},
        {"transpose", &BuiltinCall::transpose, {"x", "axes"}},
        {"reshape", &BuiltinCall::reshape, {"x", "shape"}, 2},
        {"concat", &BuiltinCall::concat, {"parts", "axis"}},
        {"zeros", &BuiltinCall::zeros, {"shape"}},
        {"ones", &BuiltinCall::ones, {"shape"}},
        {"len", &BuiltinCall::len, {"x"}},
        {"avgpool2d", &BuiltinCall::avgpool2d, {"x", "size", "stride"}},
        {"maxpool2d", &BuiltinCall::maxpool2d, {"x", "size", "stride"}},
        {"conv2d", &BuiltinCall::conv2d, {"x", "k", "stride", "padding"}, 2},
        {"load", &BuiltinCall::load, {"path", "name", "skip", "decimal"}},
    };
    for (ir::Elementary function : runtime::named_functions()) {
      all.push_back({runtime::facts(function).name, &BuiltinCall::elementary, {"x"}});
    }
    return all;
  }();
  return table;
}

const Builtin* find_builtin(std::string_view name) {
  std::span<const Builtin> table = builtins();
  auto found = std::ranges::find(table, name, &Builtin::name);
  return found == table.end() ? nullptr : &*found;
}

Value call_builtin(const Builtin& builtin, const Expr& call, std::span<const Expr* const> arguments,
                   Elaborator& elaborator) {
  return (BuiltinCall(call, arguments, elaborator).*builtin.make)();
}

std::optional<bool> as_truth(const Expr& expr) {
  std::string word = expr.kind == Expr::Kind::Name ? lower_case(expr.text) : "";
  if (word != "true" && word != "false") return std::nullopt;
  return word == "true";
}

bool truth_of(const Expr& expr, std::string_view what) {
  if (auto truth = as_truth(expr)) return *truth;
  throw ir::Error(fmt::format("{} must be true or false", what), expr.location);
}

std::string_view string_of(const Expr& expr, std::string_view what) {
  if (expr.kind != Expr::Kind::String) {
    throw ir::Error(fmt::format("{} must be a string in quotes", what), expr.location);
  }
  // The system would cut a path short there.
  if (expr.text.empty() || expr.text.find('\0') != std::string_view::npos) {
    throw ir::Error(fmt::format("{} cannot be empty or hold a null character", what),
                    expr.location);
  }
  return expr.text;
}

}  // namespace abound::frontend
