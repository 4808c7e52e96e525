#include "solvers/optimization/graph/lifting.h"

#include <cmath>

#include "codegen/functions.h"
#include "ir/removable/dominators.h"

namespace abound::solvers::optimization {
namespace {

using ir::Elementary;
using ir::Op;
using ir::Value;
using Functions = codegen::Functions<double>;
using Span = Interval<double>;

const Span one = Span::point(1), not_negative = {0, infinity};
bool has_rows(Op op) {
  return op == Op::Mul || op == Op::Div || op == Op::Apply || op == Op::Min || op == Op::Max;
}

// Those that the results need through operations with rows, or linear ones. None is in a branch.
std::vector<bool> needed_nodes(const ir::Function& flat) {
  std::vector<bool> is_needed(flat.nodes.size());
  for (const Value result : flat.results) is_needed[result] = true;
  for (std::size_t v = flat.nodes.size(); v-- > 0;) {
    const ir::Node& node = flat.nodes[v];
    const bool is_linear = node.op == Op::Neg || node.op == Op::Add || node.op == Op::Sub;
    if (!is_needed[v] || !(is_linear || has_rows(node.op))) continue;
    is_needed[node.a] = true;
    if (node.b != ir::no_value) is_needed[node.b] = true;
  }
  return is_needed;
}

}  // namespace

void Lifting::Form::add(const Form& other, const Span& factor) {
  constant = constant + other.constant * factor;
  auto at = terms.begin();
  for (const auto& [column, coefficient] : other.terms) {
    while (at != terms.end() && at->first < column) ++at;
    if (at == terms.end() || at->first != column) at = terms.insert(at, {column, zero<double>()});
    at->second = at->second + coefficient * factor;
  }
}

Lifting::Lifting(const Problem<double>& problem, const Propagator<double>& ranges)
    : problem_(problem), flat_(*problem.flat()), ranges_(ranges), forms_(flat_.nodes.size()) {
  for (std::size_t i = 0; i < problem.variables(); ++i) columns.push_back({ranges.node_of(i)});
  const std::vector<bool> is_needed = needed_nodes(flat_);
  const ir::Dominators dominators(flat_);
  std::vector<std::vector<std::uint32_t>> supports(flat_.nodes.size());
  for (Value v = 0; v < flat_.nodes.size(); ++v) {
    const ir::Node& node = flat_.nodes[v];
    std::vector<std::uint32_t>& support = supports[v];
    if (node.op == Op::Variable) support = {static_cast<std::uint32_t>(node.first())};
    for (const Value operand : node.operands()) {
      if (!ranges.varies(operand)) continue;
      std::ranges::set_union(std::exchange(support, {}), supports[operand],
                             std::back_inserter(support));
    }
    if (!is_needed[v]) continue;
    if (!ranges.varies(v)) {
      forms_[v].constant = ranges.range(v);
    } else if (std::optional<Form> form = linear_form(node)) {
      forms_[v] = std::move(*form);
    } else {
      forms_[v].terms = {{columns.size(), one}};
      columns.push_back({v, support});
      const Value pivot = dominators.parent(v);
      // Only operations that `needed_nodes` passes through lead to a pivot, so it has a form.
      if (node.op != Op::Apply && pivot != ir::no_value)
        columns.back().curve.emplace(compiler_, flat_, v, pivot);
    }
  }
}

auto Lifting::linear_form(const ir::Node& node) const -> std::optional<Form> {
  Form form;
  if (node.op == Op::Variable) {
    form.terms = {{node.first(), one}};
  } else if (node.op == Op::Neg) {
    form.add(forms_[node.a], -one);
  } else if (node.op == Op::Add || node.op == Op::Sub) {
    form = forms_[node.a];
    form.add(forms_[node.b], node.op == Op::Add ? one : -one);
  } else if (node.op == Op::Mul && !ranges_.varies(node.a)) {
    form.add(forms_[node.b], ranges_.range(node.a));
  } else if ((node.op == Op::Mul || node.op == Op::Div) && !ranges_.varies(node.b)) {
    form.add(forms_[node.a],
             node.op == Op::Mul ? ranges_.range(node.b) : one / ranges_.range(node.b));
  } else {
    return std::nullopt;
  }
  return form;
}

auto Lifting::next_row(std::uint32_t column) -> Row& {
  if (rows_made_ == rows.size()) rows.emplace_back();
  Row& row = rows[rows_made_++];
  row.form.terms.clear();
  row.form.constant = zero<double>();
  row.allowed = Span::whole();
  row.column = column;
  return row;
}

void Lifting::update() {
  rows_made_ = 0;
  for (std::size_t k = 0; k <= problem_.constraints(); ++k) {
    Row& row = next_row(0);
    row.form = forms_[flat_.results[k]];
    row.allowed = k == 0 ? Span{infinity, ranges_.range(flat_.results[0]).hi}
                         : problem_.demands[k - 1].allowed;
  }
  for (auto column = static_cast<std::uint32_t>(problem_.variables()); column < columns.size();
       ++column) {
    const Value v = columns[column].node;
    const ir::Node& node = flat_.nodes[v];
    if (columns[column].curve) add_curve(column);
    if (node.op == Op::Mul) add_product(column, v, node.a, node.b);
    if (node.op == Op::Div) add_product(column, node.a, v, node.b);
    if (node.op == Op::Apply && !ranges_.varies(node.b)) add_function(column, node);
    if (node.op != Op::Min && node.op != Op::Max) continue;
    for (const Value operand : {node.a, node.b}) {
      add_line(column, operand, 1, node.op == Op::Max ? not_negative : -not_negative);
    }
  }
}

// McCormick: for ends p of a and q of b, (a - p)(b - q) = ab - qa - pb + pq has a known sign.
void Lifting::add_product(std::uint32_t column, Value product, Value a, Value b) {
  for (const bool is_a_low : {true, false}) {
    for (const bool is_b_low : {true, false}) {
      Row& row = next_row(column);
      const double p = is_a_low ? ranges_.range(a).lo() : ranges_.range(a).hi;
      const double q = is_b_low ? ranges_.range(b).lo() : ranges_.range(b).hi;
      if (!is_finite(p) || !is_finite(q)) continue;
      row.form = forms_[product];
      row.form.add(forms_[a], Span::point(-q));
      row.form.add(forms_[b], Span::point(-p));
      row.form.constant = row.form.constant + Span::point(p) * Span::point(q);
      row.allowed = is_a_low == is_b_low ? not_negative : -not_negative;
    }
  }
}

// The column less the slope times the argument lies in `offset`.
void Lifting::add_line(std::uint32_t column, Value argument, double slope, const Span& offset) {
  Row& row = next_row(column);
  if (!is_finite(slope)) return;
  row.form = forms_[columns[column].node];
  row.form.add(forms_[argument], Span::point(-slope));
  row.allowed = offset;
}

// They keep clear of the ends, where the slope may be infinite.
auto Lifting::tangent_points(std::uint32_t column, const Span& range) const
    -> std::array<double, tangents> {
  auto at = [&](double share) { return clamp(std::lerp(range.lo(), range.hi, share), range); };
  const auto& [latest, earlier] = columns[column].hints;
  auto or_else = [&](double hint, double share) {
    return range.lo() < hint && hint < range.hi ? hint : at(share);
  };
  return {at(1.0 / 256),
          at(0.25),
          at(0.625),
          at(255.0 / 256),
          or_else(latest, 0.4375),
          or_else(earlier, 0.09375)};
}

void Lifting::add_curve(std::uint32_t column) {
  Curve& curve = *columns[column].curve;
  const Span range = ranges_.range(curve.pivot);
  const bool is_finite_range = is_finite(width(range));
  if (is_finite_range) curve.cover(range);
  auto add = [&](double slope) {
    add_line(column, curve.pivot, slope, is_finite(slope) ? curve.offset(slope) : Span::whole());
  };
  for (const double x : tangent_points(column, range))
    add(is_finite_range ? curve.slope_at(x) : infinity);
  add(is_finite_range ? curve.chord() : infinity);
}

void Lifting::add_function(std::uint32_t column, const ir::Node& node) {
  const std::size_t end = rows_made_ + tangents + 1;
  const Elementary function = node.function();
  const Span x = ranges_.range(node.a),
             exponent = node.b == ir::no_value ? Span{} : ranges_.range(node.b);
  // f(t) - slope t.
  auto gap_at = [&](double t, double slope) {
    return Functions::image(function, Span::point(t), exponent) -
           Span::point(slope) * Span::point(t);
  };
  // Where f(x) - f(t) is `rates` times x - t, or on one side of that.
  auto offset = [&](double t, double slope, const Span& rates) {
    return gap_at(t, slope) + (rates - Span::point(slope)) * (x - Span::point(t));
  };
  const std::vector<Span> over_all = Functions::derivatives(function, x, 2, exponent);
  const bool is_convex =
      over_all[2].neg_lo <= 0 || function == Elementary::Abs || function == Elementary::Relu;
  if (is_bounded(x) && (is_convex || over_all[2].hi <= 0)) {
    const Span beyond = is_convex ? not_negative : -not_negative;
    for (const double t : tangent_points(column, x)) {
      const Span rate = Functions::derivatives(function, Span::point(t), 1, exponent)[1];
      add_line(column, node.a, midpoint(rate), offset(t, midpoint(rate), rate) + beyond);
    }
    // Less any line it is still convex, and so is greatest at an end.
    const double chord = (midpoint(gap_at(x.hi, 0)) - midpoint(gap_at(x.lo(), 0))) / width(x);
    if (is_finite(chord))
      add_line(column, node.a, chord, hull(gap_at(x.lo(), chord), gap_at(x.hi, chord)) - beyond);
  } else if (is_bounded(x) && is_bounded(over_all[1])) {
    // The mean value theorem from each end, and Taylor's theorem about the middle.
    for (const double t : {x.lo(), x.hi}) {
      for (const double slope : {over_all[1].lo(), over_all[1].hi}) {
        add_line(column, node.a, slope, offset(t, slope, over_all[1]));
      }
    }
    const double t = midpoint(x);
    const Span rate = Functions::derivatives(function, Span::point(t), 1, exponent)[1];
    add_line(column, node.a, midpoint(rate),
             offset(t, midpoint(rate), rate) + over_all[2] * square(x - Span::point(t)));
  }
  while (rows_made_ < end) next_row(column);
}

double Lifting::value_at(Value node, std::span<const double> point) const {
  if (node == ir::no_value) return 0;
  double sum = midpoint(forms_[node].constant);
  for (const auto& [index, coefficient] : forms_[node].terms)
    sum += midpoint(coefficient) * point[index];
  return is_finite(sum) ? clamp(sum, ranges_.range(node)) : 0.0;
}

void Lifting::take_hints(std::span<const double> point) {
  for (Column& column : std::span(columns).subspan(problem_.variables())) {
    const Value argument = column.curve ? column.curve->pivot : flat_.nodes[column.node].a;
    column.hints = {value_at(argument, point), column.hints[0]};
  }
}

double Lifting::violation(std::size_t column, std::span<const double> point) const {
  const ir::Node& node = flat_.nodes[columns[column].node];
  const double most = width(ranges_.range(columns[column].node));
  if (!has_rows(node.op)) return most;
  const double a = value_at(node.a, point), b = value_at(node.b, point);
  const double value =
      node.op == Op::Mul   ? a * b
      : node.op == Op::Div ? a / b
      : node.op == Op::Min ? min(a, b)
      : node.op == Op::Max
          ? max(a, b)
          : midpoint(Functions::image(node.function(), Span::point(a), Span::point(b)));
  return is_finite(value) ? min(abs(value - point[column]), most) : most;
}

}  // namespace abound::solvers::optimization
