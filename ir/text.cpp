// One declaration or node to a line:
//
//   variable w [3]
//   %0 = variable 0 : [3]
//   %1 = apply exp %0 : [3] @1:7
//   %2 = scatter walk 0 [3] [0] %1
//   return %2
//
// A node has its attribute, its operands, its shape unless scalar, and its place in the source. A
// test has its comparison with 0 as the attribute, and the guard of a requirement follows `if`.
#include "ir/text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <unordered_map>

namespace abound::ir {
namespace {

std::string hex(double number) {
  char digits[32];
  char* end = std::to_chars(digits, std::end(digits), std::abs(number), std::chars_format::hex).ptr;
  return (number < 0 ? "-0x" : "0x") + std::string(digits, end);
}

struct AttributeText {
  std::string operator()(std::monostate) const { return ""; }
  std::string operator()(std::int64_t first) const { return " " + std::to_string(first); }
  std::string operator()(Elementary f) const { return " " + std::string(runtime::facts(f).name); }
  std::string operator()(Signs signs) const { return " " + std::string(symbol_of(signs)); }
  std::string operator()(const Rational& number) const { return " " + number.to_string(); }
  std::string operator()(const ProductShape& product) const { return " " + to_string(product); }
  std::string operator()(const std::shared_ptr<const Walk>& walk) const {
    return " " + to_string(*walk);
  }
  std::string operator()(const std::shared_ptr<const Data>& data) const {
    std::string text = " [";
    for (std::size_t i = 0; i < data->lo.size(); ++i) {
      if (i > 0) text += ", ";
      if (!data->exact.empty()) {
        text += data->exact[i].to_string();
      } else {
        text += hex(data->lo[i]) + (data->hi.empty() ? "" : " ~ " + hex(data->hi[i]));
      }
    }
    return text + "]";
  }
};

std::string shape_suffix(const Shape& shape) {
  return shape.empty() ? "" : " : " + to_string(shape);
}

class Parser {
 public:
  Parser(std::string_view text, std::uint32_t source) : rest_(text), next_{source, 1, 1} {}

  Function run() {
    advance();
    while (token_ != "return") {
      if (accept("\n")) continue;
      if (token_ == "variable" || token_ == "given") {
        auto& parameters = take() == "given" ? function_.given : function_.variables;
        std::string name(take());
        parameters.push_back({name, token_ == "[" ? integers() : Shape{}});
      } else {
        node();
      }
      expect("\n");
    }
    Location end = at_;
    advance();
    do function_.results.push_back(operand());
    while (accept(","));
    if (accept(":")) function_.shape = integers();
    while (accept("\n")) continue;
    if (!token_.empty()) fail("the end of the text");
    verify_at(end);
    for (auto [value, origin] : origins_) function_.nodes[value].location = origin;
    return std::move(function_);
  }

 private:
  void verify_at(Location end) const {
    try {
      verify(function_);
    } catch (Error& error) {
      if (error.location.line == 0) error.location = end;
      throw;
    }
  }

  void advance() {
    auto skip = [&](std::size_t count) {
      count = std::min(count, rest_.size());
      next_.column += count;
      rest_.remove_prefix(count);
    };
    skip(rest_.find_first_not_of(" \t\r"));
    if (rest_.starts_with('#')) skip(rest_.find('\n'));
    at_ = next_;
    token_ = rest_.substr(0, std::max<std::size_t>(1, rest_.find_first_of(" \t\r\n[],:=@~#")));
    skip(token_.size());
    if (token_ == "\n") next_ = {at_.source, at_.line + 1, 1};
  }

  [[noreturn]] void fail(std::string_view expected) const {
    throw Error("expected " + std::string(expected == "\n" ? "the end of the line" : expected),
                at_);
  }
  std::string_view take() {
    std::string_view taken = token_;
    advance();
    return taken;
  }
  bool accept(std::string_view token) { return token_ == token && (advance(), true); }
  void expect(std::string_view token) {
    if (!accept(token)) fail(token);
  }

  std::int64_t integer() {
    std::int64_t value = 0;
    auto [end, error] = std::from_chars(token_.data(), token_.data() + token_.size(), value);
    if (error != std::errc() || end != token_.data() + token_.size()) fail("an integer");
    advance();
    return value;
  }

  Rational number() {
    auto value = Rational::parse(token_);
    if (!value) fail("a number");
    advance();
    return *value;
  }

  template <class ReadItem>
  void list(ReadItem read_item) {
    expect("[");
    if (accept("]")) return;
    do read_item();
    while (accept(","));
    expect("]");
  }

  Shape integers() {
    Shape values;
    list([&] { values.push_back(integer()); });
    return values;
  }

  Value operand() {
    auto found = names_.find(token_);
    if (found == names_.end()) fail("the name of an earlier value");
    advance();
    return found->second;
  }

  std::shared_ptr<const Data> data() {
    std::vector<Rational> lower;
    std::vector<Rational> upper;
    list([&] {
      lower.push_back(number());
      upper.push_back(accept("~") ? number() : lower.back());
      if (upper.back() < lower.back()) fail("ends in increasing order");
    });
    if (lower == upper) return Data::from(std::move(lower));
    return std::make_shared<Data>(Data{Data::from(lower)->lo, Data::from(upper)->upper(), {}});
  }

  std::shared_ptr<const Walk> walk() {
    expect("walk");
    Walk walk{.offset = integer()};
    Shape extents = integers();
    Shape strides = integers();
    if (extents.size() != strides.size() || extents.size() > Walk::max_rank) {
      fail("one stride for each of at most 8 extents");
    }
    walk.rank = std::ssize(extents);
    std::ranges::copy(extents, walk.extent);
    std::ranges::copy(strides, walk.stride);
    return std::make_shared<Walk>(walk);
  }

  Signs signs() {
    std::string symbol(take());
    if (accept("=")) symbol += '=';
    const std::optional<Signs> found = find_signs(symbol);
    if (!found) fail("a comparison before this");
    return *found;
  }

  Attribute attribute(Op op) {
    using enum OpFacts::Has;
    switch (facts(op).attribute) {
      case Nothing:
        break;
      case First:
        return integer();
      case Function: {
        auto function = runtime::find_elementary(token_);
        if (!function) fail("the name of a function");
        advance();
        return *function;
      }
      case Number:
        return number();
      case Product: {
        Shape sizes = integers();
        if (sizes.size() != 4) fail("batch, rows, inner and columns");
        return ProductShape{sizes[0], sizes[1], sizes[2], sizes[3]};
      }
      case Walk:
        return walk();
      case Data:
        return data();
      case Signs:
        return signs();
    }
    return {};
  }

  void node() {
    Node node{.location = at_};
    if (!token_.starts_with('%')) fail("a declaration, a node or 'return'");
    if (names_.contains(token_)) fail("a new name");
    std::string_view name = take();
    expect("=");
    const std::optional<Op> op = find_op(token_);
    if (!op) fail("an operation");
    advance();
    node.op = *op;
    node.attribute = attribute(node.op);
    if (token_.starts_with('%')) node.a = operand();
    if (accept(",")) node.b = operand();
    if (accept(node.op == Op::Require ? "if" : ",")) node.c = operand();
    if (accept(":")) node.shape = integers();
    auto value = static_cast<Value>(function_.nodes.size());
    if (accept("@")) {
      auto line = static_cast<std::uint32_t>(integer());
      expect(":");
      origins_.emplace_back(value,
                            Location{at_.source, line, static_cast<std::uint32_t>(integer())});
    }
    names_[name] = value;
    function_.nodes.push_back(std::move(node));
  }

  std::string_view rest_;
  std::string_view token_;
  Location at_;
  Location next_;
  Function function_;
  std::unordered_map<std::string_view, Value> names_;
  // Set last, so that the verifier's errors point into the text.
  std::vector<std::pair<Value, Location>> origins_;
};

}  // namespace

std::string to_string(const Walk& walk) {
  return "walk " + std::to_string(walk.offset) + " " +
         to_string(Shape(walk.extent, walk.extent + walk.rank)) + " " +
         to_string(Shape(walk.stride, walk.stride + walk.rank));
}

std::string to_string(const ProductShape& product) {
  return to_string(Shape{product.batch, product.rows, product.inner, product.columns});
}

std::string to_string(const Function& function) {
  std::string text;
  auto declare = [&](const char* keyword, const std::vector<Parameter>& parameters) {
    for (const auto& [name, shape] : parameters) {
      text += keyword + name + (shape.empty() ? "" : " " + to_string(shape)) + "\n";
    }
  };
  declare("variable ", function.variables);
  declare("given ", function.given);
  for (std::size_t i = 0; i < function.nodes.size(); ++i) {
    const Node& node = function.nodes[i];
    text += "%" + std::to_string(i) + " = " + std::string(facts(node.op).name);
    text += std::visit(AttributeText{}, node.attribute);
    const char* separator = " %";
    for (Value operand : {node.a, node.b}) {
      if (operand != no_value) text += separator + std::to_string(operand);
      separator = ", %";
    }
    if (node.c != no_value) {
      text += (node.guard() == no_value ? separator : " if %") + std::to_string(node.c);
    }
    text += shape_suffix(node.shape);
    if (node.location.line != 0) {
      text +=
          " @" + std::to_string(node.location.line) + ":" + std::to_string(node.location.column);
    }
    text += "\n";
  }
  for (std::size_t i = 0; i < function.results.size(); ++i) {
    text += (i == 0 ? "return %" : ", %") + std::to_string(function.results[i]);
  }
  return text + shape_suffix(function.shape) + "\n";
}

Function parse(std::string_view text, std::uint32_t source) { return Parser(text, source).run(); }

}  // namespace abound::ir
