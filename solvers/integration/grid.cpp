#include "codegen/threads.h"
#include "solvers/integration/cell_summary.h"
#include "solvers/integration/methods.h"
#include "solvers/integration/numbers.h"

namespace abound::solvers::integration {
namespace {

// The integrals of the positive and the negative part of a monomial. A coefficient may take another
// value of its interval at each point, so the two parts must not cancel before it multiplies them.
template <class Real>
struct Parts {
  Interval<Real> positive, negative;

  friend Parts operator*(const Parts& a, const Parts& b) {
    return {a.positive * b.positive + a.negative * b.negative,
            a.positive * b.negative + a.negative * b.positive};
  }
};

// Brackets cells by their Taylor enclosures about their midpoints. For one thread.
template <class Real>
class TaylorRule {
 public:
  explicit TaylorRule(const codegen::Evaluator<Real>& evaluator)
      : evaluator_(evaluator), layout_(evaluator.layout()) {}

  void integrate(Mesh<Real>& mesh, std::size_t first, std::size_t end) {
    batch_.boxes.resize(mesh.dimensions, end - first);
    for (std::size_t i = first; i < end; ++i) batch_.boxes.set(i - first, mesh.sides(i));
    batch_.evaluate(evaluator_);
    for (std::size_t i = first; i < end; ++i) {
      Cell<Real>& cell = mesh.cells[i];
      bound_part(i - first, volume(mesh.sides(i)), cell);
      if (!cell.is_defined || cell.sliver) continue;
      cell.value = intersect(cell.value, integral(i - first, mesh.sides(i)));
    }
  }

  // Bounds the integral over any part of this volume of a box that was last integrated.
  void bound_part(std::size_t box, const Interval<Real>& part_volume, Cell<Real>& part) const {
    bound_by_range(part, part_volume, batch_.range(box), batch_, box);
  }

 private:
  Interval<Real> integral(std::size_t box, Sides<Real> sides) {
    integrate_powers(sides);
    const auto zero = Interval<Real>::point(0.0);
    Interval<Real> sum = zero;
    // The small terms come first, which keeps the rounding errors small.
    for (std::size_t term = layout_.terms.size(); term-- > 0;) {
      Parts<Real> parts{Interval<Real>::point(1.0), zero};
      auto factor = layout_.terms[term].begin();
      for (std::size_t axis = 0; axis < sides.size(); ++axis) {
        const bool occurs = factor != layout_.terms[term].end() && factor->variable == axis;
        const Parts<Real>& along =
            powers_[axis * (layout_.degree + 1) + (occurs ? factor++->power : 0)];
        parts = axis == 0 ? along : parts * along;
      }
      const Interval<Real> coefficient = batch_.coefficient(box, term);
      sum = sum + (coefficient * parts.positive - coefficient * parts.negative);
    }
    return sum;
  }

  void integrate_powers(Sides<Real> sides) {
    powers_.clear();
    for (const Interval<Real>& side : sides) {
      const auto center = Interval<Real>::point(midpoint(side));
      const Interval<Real> left = center - Interval<Real>::point(side.lo());
      const Interval<Real> right = Interval<Real>::point(side.hi) - center;
      Interval<Real> left_power = left;
      Interval<Real> right_power = right;
      for (int power = 0; power <= layout_.degree; ++power) {
        const Interval<Real> below = scale_down(left_power, Real(power + 1));
        const Interval<Real> above = scale_down(right_power, Real(power + 1));
        powers_.push_back(power % 2 == 1 ? Parts<Real>{above, below}
                                         : Parts<Real>{above + below, Interval<Real>::point(0.0)});
        left_power = left_power * left;
        right_power = right_power * right;
      }
    }
  }

  const codegen::Evaluator<Real>& evaluator_;
  const ir::Layout& layout_;
  Batch<Real> batch_;
  std::vector<Parts<Real>> powers_;  // For each variable, of each power of its offset.
};

// Adds cell `index` of the grid over `box`. Rounding is monotone, so the cells do not overlap.
template <class Real>
void add_grid_cell(Sides<Real> box, std::size_t per_side, std::size_t index, Mesh<Real>& into) {
  const Real count(static_cast<double>(per_side));
  into.cells.emplace_back();
  for (const Interval<Real>& side : box) {
    auto line = [&](std::size_t number) -> Real {
      using runtime::min;
      if (number == 0) return side.lo();
      if (number == per_side) return side.hi;
      const Real step = side.hi / count + side.neg_lo / count;
      return min(side.lo() + step * Real(static_cast<double>(number)), side.hi);
    };
    into.all_sides.push_back(
        Interval<Real>::between(line(index % per_side), line(index % per_side + 1)));
    index /= per_side;
  }
}

}  // namespace

template <class Real>
Integral<Real> integrate_on_grid(const codegen::Evaluator<Real>& evaluator, Mesh<Real> covering,
                                 std::size_t cells_per_side, const Settings& settings) {
  // A batch is what one thread evaluates at once, and a round what is done between reports.
  const std::size_t cost = evaluator.cost() * slowdown<Real>();
  constexpr std::size_t work_in_batch = 1 << 22;  // A few milliseconds.
  const std::size_t batch = std::clamp<std::size_t>(work_in_batch / (cost + 1), 4, 128);
  const std::size_t round = batch * (cost > work_in_batch ? 4 : 64);

  TaylorRule<Real> overview(evaluator);
  overview.integrate(covering, 0, covering.size());
  // From here on there is a bracket to give, so only the rounds can be cancelled.
  runtime::CancellationScope shielded(nullptr);
  const bool has_box = !covering.cells[0].sliver;
  CellSummary<Real> summary(settings.boxes_to_keep);
  Sum<Real> sum, volume_done;
  for (std::size_t i = has_box ? 1 : 0; i < covering.size(); ++i) {
    summary.count(covering.cells[i], covering.sides(i));
    sum.add(covering.cells[i].value);
  }

  Integral<Real> result;
  const Sides<Real> box = covering.sides(0);
  std::size_t total = has_box ? 1 : 0;
  for (std::size_t axis = 0; axis < box.size(); ++axis) total *= cells_per_side;
  Mesh<Real> mesh{box.size()};
  result.value = sum.total();
  for (std::size_t done = 0; done < total && result.stop == Stop::None;) {
    mesh.clear();
    while (mesh.size() < round && done + mesh.size() < total) {
      add_grid_cell(box, cells_per_side, done + mesh.size(), mesh);
    }
    const Stop cancelled = settings.within_time([&] {
      codegen::in_parallel(mesh.size(), 8 * batch, [&](std::size_t first, std::size_t end) {
        TaylorRule<Real> rule(evaluator);
        for (; first < end; first += batch)
          rule.integrate(mesh, first, std::min(end, first + batch));
      });
    });
    if (cancelled != Stop::None) mesh.clear();
    done += mesh.size();
    for (std::size_t i = 0; i < mesh.size(); ++i) {
      summary.count(mesh.cells[i], mesh.sides(i));
      sum.add(mesh.cells[i].value);
      volume_done.add(volume(mesh.sides(i)));
    }
    result.value = sum.total();
    if (done < total) {
      // The cells to come are bounded by the function's range over the whole box.
      Cell<Real> rest;
      overview.bound_part(0, volume(box) - volume_done.total(), rest);
      result.value = result.value + rest.value;
      result.stop = cancelled == Stop::None ? settings.out_of_time() : cancelled;
      if (result.stop != Stop::None && !rest.is_defined) summary.note_possible_fault();
    }
    settings.report(done, result.value);
  }
  if (result.stop != Stop::None) result.status = Status::Budget;
  summary.conclude(evaluator.layout(), result);
  return result;
}

template Integral<double> integrate_on_grid(const codegen::Evaluator<double>&, Mesh<double>,
                                            std::size_t, const Settings&);
template Integral<runtime::BigFloat> integrate_on_grid(const codegen::Evaluator<runtime::BigFloat>&,
                                                       Mesh<runtime::BigFloat>, std::size_t,
                                                       const Settings&);

}  // namespace abound::solvers::integration
