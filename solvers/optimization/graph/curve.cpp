#include "solvers/optimization/graph/curve.h"

#include <cmath>

#include "ir/builder.h"
#include "solvers/optimization/quadratic/parabola.h"

namespace abound::solvers::optimization {
namespace {

ir::Function in_terms_of(const ir::Function& flat, ir::Value node, ir::Value pivot) {
  runtime::RoundNearest for_builder;
  std::vector<bool> is_used(node + 1);
  is_used[node] = true;
  for (ir::Value v = node + 1; v-- > 0;) {
    if (!is_used[v] || v == pivot) continue;
    for (const ir::Value operand : flat.nodes[v].operands()) {
      if (operand != ir::no_value) is_used[operand] = true;
    }
  }
  ir::Builder builder;
  std::vector<ir::Value> copies(node + 1, ir::no_value);
  copies[pivot] = builder.variable("u");
  for (ir::Value v = 0; v <= node; ++v) {
    if (is_used[v] && v != pivot) copies[v] = builder.insert(flat.nodes[v], copies);
  }
  return builder.finish(copies[node]);
}

}  // namespace

Curve::Curve(codegen::Compiler<double>& compiler, const ir::Function& flat, ir::Value node,
             ir::Value its_pivot)
    : pivot(its_pivot),
      evaluator_(
          &compiler.compile(in_terms_of(flat, node, its_pivot), {.reader = ir::Reader::Solver})) {}

void Curve::cover(const I& range) {
  // Logarithms and roots bend most near 0.
  const bool is_graded = range.lo() >= 0 && range.lo() < range.hi / 8;
  batch_.boxes.resize(1, pieces);
  double from = range.lo();
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    const double share = static_cast<double>(piece + 1) / pieces;
    const double wish = std::lerp(range.lo(), range.hi, is_graded ? share * share * share : share);
    const double to = piece + 1 == pieces ? range.hi : clamp(wish, I::between(from, range.hi));
    batch_.boxes.set(piece, 0, I::between(std::exchange(from, to), to));
  }
  batch_.evaluate(*evaluator_);
}

auto Curve::coefficient(std::size_t piece, int power) const -> I {
  const std::vector<ir::Monomial>& terms = batch_.layout().terms;
  const auto term = std::ranges::find(terms, power, ir::degree_of);
  return term == terms.end() ? zero<double>() : batch_.coefficient(piece, term - terms.begin());
}

double Curve::value_at(std::size_t piece, double x) const {
  const double z = x - batch_.center(piece, 0);
  return midpoint(coefficient(piece, 0)) +
         (midpoint(coefficient(piece, 1)) + midpoint(coefficient(piece, 2)) * z) * z;
}

double Curve::slope_at(double x) const {
  std::size_t piece = 0;
  while (piece + 1 < pieces && batch_.side(piece, 0).hi < x) ++piece;
  return midpoint(coefficient(piece, 1)) +
         2 * midpoint(coefficient(piece, 2)) * (x - batch_.center(piece, 0));
}

double Curve::chord() const {
  const double first = batch_.side(0, 0).lo(), last = batch_.side(pieces - 1, 0).hi;
  return (value_at(pieces - 1, last) - value_at(0, first)) / (last - first);
}

auto Curve::offset(double slope) const -> I {
  I all = nowhere<double>();
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    const I side = batch_.side(piece, 0), center = I::point(batch_.center(piece, 0));
    const I rate = coefficient(piece, 1) - I::point(slope), bend = coefficient(piece, 2);
    I own = batch_.range(piece) - I::point(slope) * side;
    if (is_bounded(rate) && is_bounded(bend)) {
      const I swing = {Parabola<double>{rate, bend.neg_lo}.deepest_fall(side - center),
                       Parabola<double>{-rate, bend.hi}.deepest_fall(side - center)};
      own = intersect(own, coefficient(piece, 0) - I::point(slope) * center + swing);
    }
    all = hull(all, own);
  }
  return is_empty(all) ? I::whole() : all;
}

}  // namespace abound::solvers::optimization
