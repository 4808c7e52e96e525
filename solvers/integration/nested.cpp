#include "solvers/integration/nested.h"

#include "ir/builder.h"
#include "solvers/conditions.h"
#include "solvers/prove.h"

namespace abound::solvers::integration {
namespace {

// A proof that the limits are in order is worth a few milliseconds.
constexpr double work_for_proof = 1 << 21;

// The limit's value, where the variables before it are the first of `x`.
ir::Value limit_at(ir::Builder& builder, const ir::Function& limit, std::span<const ir::Value> x) {
  return builder.inline_call(limit, x.first(limit.variables.size()))[0];
}

// Sets each variable that has dependent limits to its place between them.
class Unnesting {
 public:
  Unnesting(const ir::Function& function, std::span<const NestedLimits> limits)
      : limits_(limits), own_(builder.variables_like(function)), x(own_) {}

  // Returns the length of its stretch, which is 1 if that is infinite.
  ir::Value place(std::size_t v) {
    auto end = [&](const ir::Function& limit) { return limit_at(builder, limit, x); };
    const auto& [lo, hi] = limits_[v];
    if (!lo || !hi) {
      x[v] = lo ? builder.add(end(*lo), own_[v]) : builder.sub(end(*hi), own_[v]);
      return builder.constant(1);
    }
    const ir::Value start = end(*lo), length = builder.sub(end(*hi), start);
    x[v] = builder.add(start, builder.mul(length, own_[v]));
    return length;
  }

  ir::Builder builder;

 private:
  std::span<const NestedLimits> limits_;
  std::vector<ir::Value> own_;

 public:
  std::vector<ir::Value> x;
};

// The lengths of the stretches before, as the variables stand, may show it by algebra alone.
bool follows_from_earlier(const ir::Function& function, std::span<const NestedLimits> limits,
                          std::size_t v) {
  runtime::RoundNearest for_builder;
  ir::Builder builder;
  const std::vector<ir::Value> x = builder.variables_like(function);
  auto end = [&](const ir::Function& limit) { return limit_at(builder, limit, x); };
  std::vector<Inequality> hypotheses;
  for (std::size_t i = 0; i < v; ++i) {
    if (limits[i].lo) hypotheses.push_back({builder.finish(builder.sub(x[i], end(*limits[i].lo)))});
    if (limits[i].hi) hypotheses.push_back({builder.finish(builder.sub(end(*limits[i].hi), x[i]))});
  }
  return follows({builder.finish(builder.sub(end(*limits[v].hi), end(*limits[v].lo)))}, hypotheses);
}

}  // namespace

template <class Real>
Piece<Real> over_box(const ir::Function& function, std::span<const NestedLimits> limits,
                     const Region<Real>& region, const Settings& settings) {
  Piece<Real> piece{.region = region};
  for (std::size_t v = 0, flat = 0; v < limits.size();
       flat += ir::element_count(function.variables[v++].shape)) {
    if (!limits[v].depends()) continue;
    piece.region[flat] = limits[v].lo && limits[v].hi
                             ? Extent<Real>{zero<Real>(), Interval<Real>::point(1.0)}
                             : Extent<Real>::from_zero_on();
  }
  Settings brief{
      .deadline = settings.deadline, .most_work = work_for_proof, .interrupt = settings.interrupt};
  runtime::RoundNearest for_builder;
  Unnesting map(function, limits);
  ir::Value jacobian = map.builder.constant(1);
  // Where limits cross, nothing is added. That is a jump, which is best avoided.
  std::vector<Inequality> in_order;
  for (std::size_t v = 0; v < limits.size(); ++v) {
    if (!limits[v].depends()) continue;
    const ir::Value length = map.place(v);
    jacobian = map.builder.mul(jacobian, length);
    if (!limits[v].lo || !limits[v].hi || follows_from_earlier(function, limits, v)) continue;
    Inequality claim{map.builder.finish(length)};
    codegen::Compiler<Real> compiler(codegen::Engine::Interpreter);
    if (prove<Real>(compiler, claim, in_order, piece.region, brief).status != Status::Proved) {
      in_order.push_back({std::move(claim.margin), true});
    }
  }
  piece.coordinates = map.builder.finish(map.x, {ir::element_count(function.variables)});
  const ir::Value value = map.builder.inline_call(function, map.x)[0];
  piece.integrand = restricted(map.builder.finish(map.builder.mul(jacobian, value)), in_order);
  return piece;
}

template Piece<double> over_box(const ir::Function&, std::span<const NestedLimits>,
                                const Region<double>&, const Settings&);
template Piece<BigFloat> over_box(const ir::Function&, std::span<const NestedLimits>,
                                  const Region<BigFloat>&, const Settings&);

}  // namespace abound::solvers::integration
