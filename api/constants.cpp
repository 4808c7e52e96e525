#include "api/constants.h"

#include <algorithm>
#include <utility>

#include "api/output/notation.h"
#include "ir/exact/coefficients.h"

namespace abound::api {
namespace {

using runtime::largest_double;
using runtime::Rounding;
using runtime::WorkingPrecision;
using solvers::infinite_end;

// With these, rounding to the working precision nearly always gives the narrowest interval.
constexpr int extra_bits = 75;
// A constant that computes more elements than this gets no extra bits.
constexpr std::int64_t max_elements_with_extra_bits = 4096;

int extended_bits() { return std::max(WorkingPrecision::bits(), double_bits) + extra_bits; }

const ir::Node* sole_node(const Constant& constant, ir::Op op) {
  bool is_sole = constant.nodes.size() == 1 && constant.nodes[0].op == op;
  return is_sole && constant.results.size() == 1 ? constant.nodes.data() : nullptr;
}

std::optional<int> small_integer(const Constant& constant) {
  const ir::Node* node = sole_node(constant, ir::Op::Constant);
  auto integer = node ? node->number().to_integer() : std::nullopt;
  if (!integer || !std::in_range<int>(*integer)) return std::nullopt;
  return static_cast<int>(*integer);
}

bool is_small(const Constant& constant) {
  std::int64_t elements = 0;
  for (const ir::Node& node : constant.nodes) elements += ir::element_count(node.shape);
  return elements <= max_elements_with_extra_bits;
}

template <class Real>
Evaluation evaluate_in(const Constant& constant) {
  Evaluation result;
  if (auto number = exact_scalar(constant)) {
    result.elements.push_back(number->to_interval<Real>());
    return result;
  }
  if (const ir::Node* node = sole_node(constant, ir::Op::Tensor)) {
    const ir::Data& data = *node->data();
    if (data.hi.empty() || data.exact.empty() || std::is_same_v<Real, double>) {
      return {Brackets(codegen::Slots<double>{1, data.lo, data.upper()})};
    }
    for (const ir::Rational& number : data.exact)
      result.elements.push_back(number.to_interval<Real>());
    return result;
  }
  codegen::Compiler<Real> compiler(codegen::Engine::Interpreter);
  const codegen::Batch<Real> batch(compiler.compile(constant, {.degree = 0}), {});
  result.possible_fault = batch.fault(0);
  if (batch.is_undefined(0)) {
    throw ir::Error("this has no value: " + result.possible_fault->message,
                    result.possible_fault->location);
  }
  for (std::size_t i = 0; i < batch.layout().outputs; ++i) {
    result.elements.push_back(batch.range(0, i));
  }
  return result;
}

// For constants that a result rests on, where a possible fault cannot be passed on as a warning.
Brackets elements_of(const Constant& constant) {
  Evaluation evaluation = evaluate(constant);
  if (const auto& fault = evaluation.possible_fault) {
    throw ir::Error("this constant is not proven to have a value: " + fault->message,
                    fault->location);
  }
  return std::move(evaluation.elements);
}

// A scalar stands for every element.
std::size_t broadcast(const Brackets& elements, std::size_t i) {
  return elements.size() == 1 ? 0 : i;
}

// An end that depends on other variables counts as infinite.
const Constant* fixed(const std::optional<Constant>& end) {
  return end && end->variables.empty() ? &*end : nullptr;
}

Brackets end_of_region(const std::optional<Constant>& end, const Interval<double>& if_absent) {
  if (fixed(end)) return elements_of(*end);
  Brackets infinite;
  infinite.push_back(if_absent);
  return infinite;
}

double nearest_double(const Bracket& x) {
  WorkingPrecision extended(extended_bits());
  double nearest = runtime::midpoint(x).to_double(Rounding::Nearest);
  // Adding 0 turns -0 into 0.
  return std::clamp(nearest, -largest_double, largest_double) + 0.0;
}

// The double of `side` that is nearest to `wanted`; `wanted` itself if `side` holds no double.
double clamp_into(const Bracket& side, double wanted) {
  double first = side.lo().to_double(Rounding::Up);
  double last = side.hi.to_double(Rounding::Down);
  return first <= last ? std::clamp(wanted, first, last) : wanted;
}

// One variable's region with its constants evaluated.
class Sides {
 public:
  Sides(const VariableRegion& region, const ir::Parameter& variable)
      : region_(region),
        variable_(variable),
        lo_(end_of_region(region.lo, -infinite_end<double>())),
        hi_(end_of_region(region.hi, infinite_end<double>())),
        center_(region.center ? elements_of(*region.center) : Brackets()) {}

  bool all_alike() const { return lo_.size() == 1 && hi_.size() == 1 && center_.size() <= 1; }

  // The checker has compared those constants that are rational scalars.
  void check(std::size_t i) const {
    auto exceeds = [i](const Brackets& a, const Brackets& b) {
      if (a.doubles(broadcast(a, i)).hi <= b.doubles(broadcast(b, i)).lo()) return false;
      return a[broadcast(a, i)].lo() > b[broadcast(b, i)].hi;
    };
    auto name = [&] { return all_alike() ? variable_.name : element_name(variable_, i); };
    if (exceeds(lo_, hi_)) {
      throw ir::Error("the region of '" + name() + "' is empty: its ends are in the wrong order",
                      region_.location, "write the lower end first");
    }
    if ((region_.lacks_lo || region_.lacks_hi) &&
        !(lo_[broadcast(lo_, i)].hi < hi_[broadcast(hi_, i)].lo())) {
      throw ir::Error(
          "the region of '" + name() + "' leaves out an end, and may have no other point",
          region_.location, "square brackets keep both ends");
    }
    if (region_.center && (exceeds(lo_, center_) || exceeds(center_, hi_))) {
      throw ir::Error("the center of '" + name() + "' is outside its region", region_.location,
                      "without 'at', the center is the midpoint");
    }
  }

  template <class Real>
  solvers::Extent<Real> extent(std::size_t i) const {
    solvers::Extent<Real> result{
        .lo = fixed(region_.lo) ? rounded<Real>(lo_, broadcast(lo_, i)) : -infinite_end<Real>(),
        .hi = fixed(region_.hi) ? rounded<Real>(hi_, broadcast(hi_, i)) : infinite_end<Real>(),
        .is_unbounded_below = is_infinite(region_.lo, i),
        .is_unbounded_above = is_infinite(region_.hi, i)};
    if (region_.lacks_lo || result.lo.lo() < result.lo.hi)
      result.exact_lo = exact(region_.lo, broadcast(lo_, i));
    if (region_.lacks_hi || result.hi.lo() < result.hi.hi)
      result.exact_hi = exact(region_.hi, broadcast(hi_, i));
    return result;
  }

  template <class Real>
  std::optional<Interval<Real>> chosen_center(std::size_t i) const {
    if (!region_.center) return std::nullopt;
    return rounded<Real>(center_, broadcast(center_, i));
  }

  double wanted_center(std::size_t i) const {
    if (region_.center) return nearest_double(center_[broadcast(center_, i)]);
    // With ends that are doubles, one rounded sum is the nearest, and a network has a million.
    const Interval<double> lo = lo_.doubles(broadcast(lo_, i)), hi = hi_.doubles(broadcast(hi_, i));
    auto is_plain = [](const Interval<double>& x) {
      return x.lo() == x.hi &&
             (x.hi == 0 || (std::abs(x.hi) > 0x1p-1000 && std::abs(x.hi) < 0x1p1000));
    };
    if (is_plain(lo) && is_plain(hi)) return lo.hi / 2 + hi.hi / 2 + 0.0;
    return nearest_double({lo_[broadcast(lo_, i)].neg_lo, hi_[broadcast(hi_, i)].hi});
  }

 private:
  // A tensor of ends may have infinite ones among them.
  static bool is_infinite(const std::optional<Constant>& end, std::size_t i) {
    const ir::Node* node = end ? sole_node(*end, ir::Op::Tensor) : nullptr;
    if (!node) return !end;
    const ir::Data& data = *node->data();
    return data.exact.empty() && data.lo.size() > i &&
           !runtime::is_bounded(Interval<double>::between(data.lo[i], data.upper()[i]));
  }

  static std::shared_ptr<const ir::ExactNumber> exact(const std::optional<Constant>& end,
                                                      std::size_t i) {
    constexpr std::int64_t most_elements = 64;
    if (!fixed(end) || ir::element_count(end->shape) > most_elements || is_infinite(end, i) ||
        !is_small(*end))
      return nullptr;
    return std::make_shared<ir::ExactNumber>(ir::exact_value(*end, static_cast<std::int64_t>(i)));
  }

  const VariableRegion& region_;
  const ir::Parameter& variable_;
  Brackets lo_, hi_, center_;
};

template <class Real>
void add_center(Box<Real>& box, const Sides& sides, std::size_t i) {
  solvers::Extent<Real>& extent = box.region.back();
  double center = sides.wanted_center(i);
  if (!solvers::contains(extent.outer(), Real(center)))
    center = clamp_into(to_bracket(extent.outer()), center);
  extent.lo.neg_lo = std::max(extent.lo.neg_lo, Real(-center));
  extent.hi.hi = std::max(extent.hi.hi, Real(center));
  box.center.push_back(center);
  box.chosen.push_back(sides.chosen_center<Real>(i).value_or(extent.outer()));
}

}  // namespace

std::optional<ir::Rational> exact_scalar(const Constant& constant) {
  const ir::Node* node = sole_node(constant, ir::Op::Constant);
  return node ? std::optional(node->number()) : std::nullopt;
}

Evaluation evaluate(const Constant& constant) {
  // Most region ends are small integers, and a short search would notice what MPFR costs.
  if (auto integer = small_integer(constant)) {
    Evaluation exact;
    exact.elements.push_back(Interval<double>::point(*integer));
    return exact;
  }
  if (is_small(constant)) {
    WorkingPrecision extended(extended_bits());
    return evaluate_in<BigFloat>(constant);
  }
  bool in_doubles = WorkingPrecision::bits() == double_bits;
  return in_doubles ? evaluate_in<double>(constant) : evaluate_in<BigFloat>(constant);
}

template <class Real>
Box<Real> box_of(const QueryView& query) {
  bool has_center = query.form.variables == QueryForm::Variables::CenteredRegions;
  const auto& variables = query.function.variables;
  Box<Real> box;
  if (query.form.variables == QueryForm::Variables::Starts) return box;
  for (std::size_t v = 0; v < query.region.size(); ++v) {
    Sides sides(query.region[v], variables[v]);
    auto count = static_cast<std::size_t>(ir::element_count(variables[v].shape));
    std::size_t end = box.region.size() + count;
    for (std::size_t i = 0; i < (sides.all_alike() ? 1 : count); ++i) {
      sides.check(i);
      box.region.push_back(sides.extent<Real>(i));
      if (has_center) add_center(box, sides, i);
    }
    box.region.resize(end, box.region.back());
    if (has_center) {
      box.center.resize(end, box.center.back());
      box.chosen.resize(end, box.chosen.back());
    }
  }
  if (std::ranges::none_of(query.region, [](const auto& each) { return bool(each.center); })) {
    box.chosen.clear();
  }
  return box;
}

template <class Real>
codegen::Slots<Real> given_values(const ir::Function& function, std::span<const Constant> given) {
  codegen::Slots<Real> values{.count = 1};
  for (std::size_t p = 0; p < given.size(); ++p) {
    Brackets elements = elements_of(given[p]);
    std::int64_t count = ir::element_count(function.given[p].shape);
    for (std::int64_t i = 0; i < count; ++i) {
      Interval<Real> value = rounded<Real>(elements, broadcast(elements, i));
      values.lo.push_back(value.lo());
      values.hi.push_back(value.hi);
    }
  }
  return values;
}

std::vector<double> starting_point(const QueryView& query) {
  std::vector<double> point;
  for (std::size_t v = 0; v < query.region.size(); ++v) {
    Brackets elements = elements_of(*query.region[v].center);
    std::int64_t count = ir::element_count(query.function.variables[v].shape);
    for (std::int64_t i = 0; i < count; ++i) {
      std::size_t element = broadcast(elements, i);
      Interval<double> bounds = elements.doubles(element);
      if (!runtime::is_bounded(bounds)) {
        throw ir::Error("the starting point is too large for a double", query.region[v].location);
      }
      point.push_back(bounds.lo() == bounds.hi ? bounds.hi : nearest_double(elements[element]));
    }
  }
  return point;
}

template Box<double> box_of(const QueryView&);
template Box<BigFloat> box_of(const QueryView&);
template codegen::Slots<double> given_values(const ir::Function&, std::span<const Constant>);
template codegen::Slots<BigFloat> given_values(const ir::Function&, std::span<const Constant>);

}  // namespace abound::api
