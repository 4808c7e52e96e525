// Bytes choose a box, an expression, a degree and a method. The enclosure in doubles must meet the
// expression's value at points of the box, computed to 256 bits, with no tolerance.
#include <fmt/core.h>

#include <array>
#include <cmath>

#include "codegen/compiler.h"
#include "frontend/checker.h"
#include "runtime/elementary.h"
#include "test/fuzz/fuzz.h"
#include "test/fuzz/reference.h"

using namespace abound;
using fuzz::Real;
using fuzz::Reference;
using fuzz::require;

namespace {

constexpr std::size_t samples = 6;
constexpr std::size_t most_operations = 14;

class Choices {
 public:
  explicit Choices(std::string_view bytes) : rest_(bytes) {}

  bool empty() const { return rest_.empty(); }
  unsigned below(std::size_t bound) {
    if (rest_.empty()) return 0;
    auto byte = static_cast<unsigned char>(rest_[0]);
    rest_.remove_prefix(1);
    return byte % bound;
  }
  template <class T, std::size_t count>
  T among(const T (&options)[count]) {
    return options[below(count)];
  }

 private:
  std::string_view rest_;
};

// The samples of one variable: its center, both ends, and some points between.
using Axis = std::array<double, samples>;

Axis choose_axis(Choices& choose) {
  double scale = choose.among({1.0, 1.0, 1.0, 0.1, M_PI, 30.0, 1e-9, 1e-160, 1e9, 1e150});
  double lo = (static_cast<int>(choose.below(49)) - 24) / 8.0 * scale;
  double hi = lo + scale * choose.among({1.0, 0.5, 2.0, 6.0, 0.125, 0.01, 1e-4, 1e-9, 1e-15, 0.0});
  auto part_way = [&](double fraction) { return std::clamp(lo + fraction * (hi - lo), lo, hi); };
  double center = part_way(choose.among({0.5, 0.0, 1.0, 0.25, 0.9}));
  Axis axis = {center,
               lo,
               hi,
               std::clamp(0.0, lo, hi),
               part_way(choose.below(256) / 255.0),
               center + (hi - center) * std::ldexp(1, -1 - static_cast<int>(choose.below(50)))};
  // So that the variables meet in all corners of the box.
  std::rotate(axis.begin() + 1, axis.begin() + 1 + choose.below(samples - 1), axis.end());
  return axis;
}

// Makes a block of lets, each of which may use any before it, and evaluates them at the samples.
class Generator {
 public:
  using Values = std::array<Reference, samples>;

  Generator(Choices& choose, const std::vector<Axis>& box) : choose_(choose) {
    for (std::size_t i = 0; i < box.size(); ++i) {
      define(fmt::format("x{}", i),
             [&](std::size_t s) { return Reference{Real::point(box[i][s])}; });
    }
    for (std::size_t i = 0; i < most_operations && !choose.empty(); ++i) add_operation();
  }

  std::string text() const { return fmt::format("{{ {}v{} }}", lets_, terms_.size() - 1); }
  // A let that has no value takes the block's value with it, used or not.
  Reference value(std::size_t sample) const {
    Reference result = terms_.back()[sample];
    for (const Values& term : terms_) result.state = std::max(result.state, term[sample].state);
    return result;
  }

 private:
  template <class Evaluate>
  std::size_t define(std::string_view text, Evaluate evaluate) {
    Values values;
    for (std::size_t sample = 0; sample < samples; ++sample) values[sample] = evaluate(sample);
    lets_ += fmt::format("let v{} = {}; ", terms_.size(), text);
    terms_.push_back(std::move(values));
    return terms_.size() - 1;
  }

  std::size_t operand() {
    if (choose_.below(4) != 0) return choose_.below(terms_.size());
    std::string_view text = choose_.among<const char*>(
        {"1", "2", "0", "-1", "0.5", "0.1", "1/3", "-2.5", "1.5", "1e-20", "1e300", "700", "pi"});
    Reference value = text == "pi"
                          ? fuzz::pi()
                          : Reference{ir::Rational::parse(text)->to_interval<runtime::BigFloat>()};
    return define(text, [&](std::size_t) { return value; });
  }

  void add_operation() {
    std::size_t a = choose_.below(4) != 0 ? terms_.size() - 1 : operand();
    unsigned kind = choose_.below(12);
    if (kind < 4) {
      const std::string_view name = any_function();
      define(fmt::format("{}(v{})", name, a),
             [&](std::size_t s) { return fuzz::apply(name, terms_[a][s]); });
    } else if (kind == 4) {
      int exponent = choose_.among({2, 3, -1, -2, 4, 5, 0, 17, -7});
      define(fmt::format("v{}^{}", a, exponent),
             [&](std::size_t s) { return fuzz::integer_power(terms_[a][s], exponent); });
    } else if (kind == 5) {
      add_tensor_operation(a, operand());
    } else if (kind >= 10) {
      add_branches(a);
    } else {
      std::size_t b = operand();
      if (choose_.below(2) != 0) std::swap(a, b);
      char symbol = choose_.among({'+', '*', '-', '/', '+', '*', '^', '<', '>', 'a', 'h'});
      std::string text = fmt::format("v{} {} v{}", a, symbol, b);
      constexpr std::pair<char, const char*> calls[] = {
          {'<', "min"}, {'>', "max"}, {'a', "atan2"}, {'h', "hypot"}};
      for (const auto& [letter, name] : calls) {
        if (symbol == letter) text = fmt::format("{}(v{}, v{})", name, a, b);
      }
      define(text,
             [&](std::size_t s) { return fuzz::combine(symbol, terms_[a][s], terms_[b][s]); });
    }
  }

  std::string_view any_function() {
    const auto functions = runtime::named_functions();
    return runtime::facts(functions[choose_.below(functions.size())]).name;
  }

  // The branches and the second comparison apply a function in place, so that it may have no value
  // where it is not needed.
  void add_branches(std::size_t a) {
    const std::size_t b = operand(), c = operand();
    const std::string_view first = choose_.among<const char*>({"<", "<=", ">", ">=", "==", "!="});
    const std::string_view f = any_function(), g = any_function(), h = any_function();
    constexpr const char* forms[] = {
        "where(v{0} {3} v{1}, {4}(v{0}), {5}(v{2}))",
        "where(v{0} {3} v{1} and {6}(v{0}) < v{2}, {4}(v{0}), {5}(v{2}))",
        "where(not v{0} {3} v{1} or {6}(v{0}) >= v{2}, {5}(v{2}), {4}(v{0}))",
        "where([v{0}, v{0}] {3} v{1}, {4}([v{0}, v{0}]), {5}(v{2}))[[1, 0]][1]"};
    const unsigned form = choose_.below(std::size(forms));
    define(fmt::format(fmt::runtime(forms[form]), a, b, c, first, f, g, h), [&](std::size_t s) {
      const Reference &x = terms_[a][s], &z = terms_[c][s];
      Reference holds = fuzz::compare(first, x, terms_[b][s]);
      if (form == 1 || form == 2) {
        holds = fuzz::where(holds, fuzz::compare("<", fuzz::apply(h, x), z), holds);
      }
      return fuzz::where(holds, fuzz::apply(f, x), fuzz::apply(g, z));
    });
  }

  void add_tensor_operation(std::size_t a, std::size_t b) {
    using fuzz::apply;
    using fuzz::combine;
    constexpr const char* forms[] = {"[v{0}, v{1}] @ [v{1}, v{1}]", "softmax([v{}, v{}])[0]",
                                     "logsumexp([v{}, v{}])"};
    unsigned form = choose_.below(3);
    define(fmt::format(fmt::runtime(forms[form]), a, b), [&](std::size_t s) {
      const Reference& x = terms_[a][s];
      const Reference& y = terms_[b][s];
      if (form == 0) return combine('*', combine('+', x, y), y);
      if (form == 1) return apply("sigmoid", combine('-', x, y));
      return combine('+', y, apply("softplus", combine('-', x, y)));
    });
  }

  Choices& choose_;
  std::vector<Values> terms_;
  std::string lets_;
};

struct Case {
  std::vector<Axis> box;
  std::string program;
  ir::Layout layout;
  codegen::Slots<double> slots;
  bool has_range = true;

  Real slot(std::size_t index) const {
    return runtime::convert<runtime::BigFloat>(slots.at(0, index));
  }

  Real polynomial_at(std::size_t sample) const {
    Real total = Real::point(0.0);
    for (std::size_t t = 0; t < layout.terms.size(); ++t) {
      Real term = slot(layout.coefficient_slot(0, t));
      require(term.lo() <= term.hi, "a coefficient is no interval", program);
      for (auto [variable, power] : layout.terms[t]) {
        Real offset = Real::point(box[variable][sample]) - Real::point(box[variable][0]);
        for (std::uint32_t i = 0; i < power; ++i) term = term * offset;
      }
      total = total + term;
    }
    return total;
  }

  void check(std::size_t sample, const Reference& truth) const {
    std::string where = program + "\nat";
    for (const Axis& axis : box) where += fmt::format(" {:a}", axis[sample]);
    auto faults = slots.at(0, layout.fault_slot());
    if (truth.state == Reference::State::Undefined)
      require(faults.hi > 0, "wrongly proven defined", where);
    if (truth.state != Reference::State::Defined) return;
    require(faults.lo() <= 0, "wrongly proven to have no value", where);
    require(overlaps(polynomial_at(sample), truth.value), "the polynomial misses the value", where);
    require(!has_range || overlaps(slot(layout.range_slot(0)), truth.value),
            "the range misses the value", where);
  }
};

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  runtime::WorkingPrecision precision(256);
  Choices choose(fuzz::as_text(bytes, size));
  Case test;
  test.box.resize(choose.among({1, 1, 2, 3}));
  ir::LowerOptions options{
      static_cast<int>(choose.below(test.box.size() == 1 ? 9 : 4)),
      choose.among({ir::Method::Fast, ir::Method::Tight, ir::Method::Lagrange, ir::Method::Affine,
                    ir::Method::Backward, ir::Method::Diagonal}),
      choose.among({runtime::Bilinear::Exact, runtime::Bilinear::Midrad, runtime::Bilinear::Split}),
      choose.among({ir::Reader::Person, ir::Reader::Solver, ir::Reader::Kernel})};
  test.has_range = options.reader != ir::Reader::Kernel;

  codegen::Boxes<double> boxes;
  boxes.resize(test.box.size(), 1);
  std::string region;
  for (std::size_t i = 0; i < test.box.size(); ++i) {
    test.box[i] = choose_axis(choose);
    auto [lo, hi] = std::ranges::minmax(test.box[i]);
    boxes.set(0, i, runtime::Interval<double>::between(lo, hi), test.box[i][0]);
    region +=
        fmt::format("{}x{} in [{:a}, {:a}] at {:a}", i > 0 ? ", " : "", i, lo, hi, test.box[i][0]);
  }
  Generator expression(choose, test.box);
  test.program = fmt::format("bound {} for {} with degree={}  # method {}, bilinear {}, reader {}",
                             expression.text(), region, options.degree, int(options.method),
                             int(options.bilinear), int(options.reader));

  frontend::Checker checker;
  codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
  try {
    auto queries = checker.check(checker.add_source("fuzz.ab", test.program, {}));
    const auto& enclosure = compiler.compile(api::view(*queries[0]).function, options);
    test.layout = enclosure.layout();
    enclosure.evaluate(boxes, test.slots);
  } catch (const ir::Error& error) {
    // Constants such as 700^1e300 are refused.
    std::string_view reason = error.what();
    require(reason.find("limit") != std::string_view::npos ||
                reason.find("at most") != std::string_view::npos,
            reason, test.program);
    return 0;
  }
  for (std::size_t sample = 0; sample < samples; ++sample)
    test.check(sample, expression.value(sample));
  return 0;
}
