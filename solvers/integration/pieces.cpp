#include "solvers/integration/pieces.h"

#include "ir/builder.h"
#include "ir/separable.h"
#include "solvers/limits/landmarks.h"
#include "solvers/region/search_space.h"

namespace abound::solvers::integration {
namespace {

using limits::Number;

constexpr std::size_t most_pieces = 256;
// A fan over d variables has up to d 2^d pieces.
constexpr std::size_t most_fan_variables = 4;

template <class Real>
class Cutter {
 public:
  using I = Interval<Real>;

  Cutter(const ir::Function& flat, const codegen::Evaluator<Real>& values,
         const Region<Real>& region)
      : flat_(flat), values_(values), region_(region) {}

  Pieces<Real> run() const {
    if (region_.size() == 1) {
      if (values_.layout().faults.empty()) return {};
      return split(0, limits::singular_points(flat_, values_, region_[0]));
    }
    if (Pieces<Real> factors = separate(); !factors.all.empty()) return factors;
    std::vector<std::size_t> infinite;
    for (std::size_t i = 0; i < region_.size(); ++i) {
      if (Pieces<Real> slabs = split(i, singular_faces(i)); !slabs.all.empty()) return slabs;
      if (!is_bounded(region_[i].outer())) infinite.push_back(i);
    }
    if (infinite.size() > 1) return fan_to_infinity(infinite);
    return infinite.empty() ? fan_from_singular_point() : Pieces<Real>();
  }

 private:
  // From a point to another, or to infinity.
  struct Ray {
    Number<Real> from;
    std::optional<Number<Real>> to;
    int direction;
  };

  static bool is_machine_number(const Number<Real>& x) { return width(x.value()) == Real(0.0); }

  // Those of a variable's ends that are finite, and the simplest number between them.
  std::vector<Number<Real>> landmarks(std::size_t i) const {
    std::vector<Number<Real>> points;
    const auto lo = limits::exact_end(region_[i], false), hi = limits::exact_end(region_[i], true);
    const Real inner = simplest(region_[i].outer());
    if (lo) points.push_back(*lo);
    if (region_[i].lo.hi < inner && inner < region_[i].hi.lo())
      points.push_back(Number<Real>::within(I::point(inner)));
    if (hi) points.push_back(*hi);
    return points;
  }

  bool is_unbounded_on(std::span<const I> sides) const {
    const Batch<Real> batch(values_, sides);
    return !batch.is_defined(0) && !is_bounded(batch.range(0));
  }

  // Those where the function has no bound, at one arbitrary place of the other variables.
  std::vector<Number<Real>> singular_faces(std::size_t variable) const {
    std::vector<I> sides;
    for (const Extent<Real>& extent : region_) {
      const I side = extent.outer();
      const Real share = 0.37 + 0.0123 * static_cast<double>(sides.size() % 16);
      sides.push_back(I::point(
          clamp(is_bounded(side) ? side.lo() + width(side) * share
                                 : midpoint(side) + (side.hi > midpoint(side) ? share : -share),
                side)));
    }
    std::vector<Number<Real>> points = landmarks(variable);
    std::erase_if(points, [&](const Number<Real>& point) {
      sides[variable] = point.value();
      return !is_unbounded_on(sides);
    });
    return points;
  }

  // The piece over which the variables `moved` lie along their rays. The first is r of the
  // way, and the others are s r of the way, for their own s in [0, 1]. Nothing if the
  // IR cannot say where a ray is.
  std::optional<Piece<Real>> along(std::span<const std::size_t> moved,
                                   std::span<const Ray> rays) const {
    runtime::RoundNearest for_builder;
    Piece<Real> piece{.region = region_};
    ir::Builder builder;
    const std::vector<ir::Value> own = builder.variables_like(flat_);
    std::vector<ir::Value> x = own;
    const ir::Value r = own[moved[0]];
    ir::Value jacobian = builder.constant(1);
    for (std::size_t k = 0; k < moved.size(); ++k) {
      const auto& [from, to, direction] = rays[k];
      const ir::Value start = from.exact().get().to_ir(builder);
      const ir::Value length =
          to ? ((to->exact().get() - from.exact().get()) * direction).to_ir(builder)
             : builder.constant(1);
      if (start == ir::no_value || length == ir::no_value) return std::nullopt;
      const ir::Value way = builder.mul(length, k == 0 ? r : builder.mul(own[moved[k]], r));
      x[moved[k]] = direction > 0 ? builder.add(start, way) : builder.sub(start, way);
      jacobian = builder.mul(jacobian, k == 0 ? length : builder.mul(length, r));
      piece.region[moved[k]] =
          k == 0 && !to ? Extent<Real>::from_zero_on() : Extent<Real>{I::point(0.0), I::point(1.0)};
    }
    piece.coordinates = builder.finish(x, {std::ssize(x)});
    piece.integrand = builder.finish(builder.mul(jacobian, builder.inline_call(flat_, x)[0]));
    return piece;
  }

  // One variable's region, cut at the points. A stretch with a singular end that is no machine
  // number is mapped to one whose ends are.
  Pieces<Real> split(std::size_t variable, const std::vector<Number<Real>>& points) const {
    const Extent<Real>& whole = region_[variable];
    struct End {
      std::optional<Number<Real>> point;
      bool needs_map = false;
    };
    std::vector<End> ends = {{limits::exact_end(whole, false)}};
    End last{limits::exact_end(whole, true)};
    if ((!ends[0].point && !whole.is_unbounded_below) || (!last.point && !whole.is_unbounded_above))
      return {};
    for (const Number<Real>& point : points) {
      const bool needs_map = !is_machine_number(point);
      // A point with a wide interval may meet an infinite end, from which no ray can start.
      if (point.value().lo() <= whole.lo.hi) {
        ends[0].needs_map = needs_map && ends[0].point;
      } else if (point.value().hi >= whole.hi.lo()) {
        last.needs_map = needs_map && last.point;
      } else {
        ends.push_back({point, needs_map});
      }
    }
    ends.push_back(last);
    if (ends.size() > most_pieces || (ends.size() == 2 && !ends[0].needs_map && !last.needs_map))
      return {};

    Pieces<Real> pieces{.are_final = region_.size() == 1};
    for (std::size_t k = 1; k < ends.size(); ++k) {
      const End &lo = ends[k - 1], &hi = ends[k];
      if (!lo.needs_map && !hi.needs_map) {
        Extent<Real>& extent =
            pieces.all.emplace_back(Piece<Real>{flat_, region_}).region[variable];
        if (k > 1) extent.set_end(false, lo.point->value());
        if (k + 1 < ends.size()) extent.set_end(true, hi.point->value());
        continue;
      }
      // Doubles are dense at 0, so the end that needs it most goes there.
      const Ray ray = lo.needs_map ? Ray{*lo.point, hi.point, 1} : Ray{*hi.point, lo.point, -1};
      std::optional<Piece<Real>> piece = along({&variable, 1}, {&ray, 1});
      if (!piece) return {};
      pieces.all.push_back(std::move(*piece));
    }
    return pieces;
  }

  // Duffy's map. Each orthant about the apex is cut by which variable has gone furthest. The pieces
  // stay apart, since in one integrand the divergent parts of two might cancel.
  Pieces<Real> fan(const std::vector<std::size_t>& variables,
                   const std::vector<Number<Real>>& apex) const {
    if (variables.size() > most_fan_variables) return {};
    Pieces<Real> pieces;
    for (unsigned orthant = 0; orthant < 1U << variables.size(); ++orthant) {
      std::vector<std::size_t> moved = variables;
      std::vector<Ray> rays;
      for (std::size_t k = 0; k < variables.size(); ++k) {
        const bool is_upper = (orthant >> k & 1) != 0;
        const Extent<Real>& extent = region_[variables[k]];
        const auto end = limits::exact_end(extent, is_upper);
        if (!end && !(is_upper ? extent.is_unbounded_above : extent.is_unbounded_below)) return {};
        if (!end || !overlaps(end->value(), apex[k].value()))
          rays.push_back({apex[k], end, is_upper ? 1 : -1});
      }
      for (std::size_t lead = 0; lead < moved.size() && rays.size() == moved.size(); ++lead) {
        std::optional<Piece<Real>> piece = along(moved, rays);
        if (!piece) return {};
        pieces.all.push_back(std::move(*piece));
        std::ranges::rotate(moved, moved.begin() + 1);
        std::ranges::rotate(rays, rays.begin() + 1);
      }
    }
    return pieces;
  }

  Pieces<Real> fan_to_infinity(const std::vector<std::size_t>& variables) const {
    std::vector<Number<Real>> apex;
    apex.reserve(variables.size());
    for (const std::size_t i : variables) {
      apex.push_back(limits::exact_end(region_[i], false)
                         .value_or(limits::exact_end(region_[i], true).value_or(0.0)));
    }
    return fan(variables, apex);
  }

  Pieces<Real> fan_from_singular_point() const {
    if (region_.size() > most_fan_variables) return {};
    std::vector<std::vector<Number<Real>>> points = {{}};
    std::vector<std::size_t> variables;
    for (std::size_t i = 0; i < region_.size(); ++i) {
      variables.push_back(i);
      const std::vector<Number<Real>> choices = landmarks(i);
      for (const auto& point : std::exchange(points, {})) {
        for (const Number<Real>& x : choices) points.emplace_back(point).push_back(x);
      }
    }
    std::erase_if(points, [&](const auto& point) {
      std::vector<I> sides;
      sides.reserve(point.size());
      for (const Number<Real>& x : point) sides.push_back(x.value());
      return !is_unbounded_on(sides);
    });
    return points.size() == 1 ? fan(variables, points[0]) : Pieces<Real>();
  }

  // Each factor is a limit in its own variable, so their product is the iterated integral, even if
  // that does not converge absolutely.
  Pieces<Real> separate() const {
    runtime::RoundNearest for_builder;
    Pieces<Real> pieces{.multiply = true, .are_final = false};
    for (ir::Function& factor : ir::separable_factors(flat_)) {
      const std::size_t variable = pieces.all.size();
      ir::Builder builder;
      std::vector<ir::Value> x;
      for (const Extent<Real>& extent : region_) {
        const double fixed = std::clamp(roughly(midpoint(extent.outer())), -0x1p1000, 0x1p1000);
        x.push_back(x.size() == variable ? builder.variable("x")
                                         : builder.constant(ir::Rational::from_double(fixed)));
      }
      pieces.all.push_back(
          {std::move(factor), {region_[variable]}, builder.finish(x, {std::ssize(x)})});
    }
    return pieces;
  }

  const ir::Function& flat_;
  const codegen::Evaluator<Real>& values_;
  const Region<Real>& region_;
};

}  // namespace

template <class Real>
Pieces<Real> take_apart(const ir::Function& function, const codegen::Evaluator<Real>& values,
                        const Region<Real>& region) {
  std::vector<Interval<Real>> sides;
  bool is_finite = true;
  for (const Extent<Real>& extent : region) {
    // A side whose ends cannot be told apart has nothing to cut.
    if (!(extent.lo.hi < extent.hi.lo())) return {};
    sides.push_back(extent.outer());
    is_finite = is_finite && is_bounded(sides.back());
  }
  if (is_finite && values.layout().faults.empty()) return {};
  const Batch<Real> whole(values, sides);
  const bool is_tame = whole.is_defined(0) || (region.size() > 1 && is_bounded(whole.range(0)));
  if (is_tame && (is_finite || region.size() == 1)) return {};
  const std::optional<ir::Function> flat = limits::flattened(function);
  return flat ? Cutter<Real>(*flat, values, region).run() : Pieces<Real>();
}

template Pieces<double> take_apart(const ir::Function&, const codegen::Evaluator<double>&,
                                   const Region<double>&);
template Pieces<BigFloat> take_apart(const ir::Function&, const codegen::Evaluator<BigFloat>&,
                                     const Region<BigFloat>&);

}  // namespace abound::solvers::integration
