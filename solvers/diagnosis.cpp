#include "solvers/diagnosis.h"

#include <algorithm>

namespace abound::solvers {
namespace {

using ir::Op;
using runtime::WorkingPrecision;
using Cause = Stall::Cause;
using Hull = Interval<BigFloat>;

// A function with more elements than this in all its values is not taken apart.
constexpr std::int64_t most_elements = 1 << 18;

std::string name_of(const ir::Node& node) {
  constexpr std::pair<Op, const char*> names[] = {
      {Op::Add, "the addition"},      {Op::Sub, "the subtraction"},
      {Op::Mul, "the product"},       {Op::Div, "the division"},
      {Op::Scatter, "the sum"},       {Op::MatMul, "the matrix product"},
      {Op::Unknown, "the interval"},  {Op::Tensor, "the data"},
      {Op::Constant, "the constant"}, {Op::Test, "the comparison"},
      {Op::Hypot, "hypot"},           {Op::Atan2, "atan2"},
  };
  if (const auto* function = std::get_if<ir::Elementary>(&node.attribute)) {
    bool is_named = std::ranges::count(runtime::named_functions(), *function) > 0;
    return is_named ? std::string(runtime::facts(*function).name) : "the power";
  }
  const auto* name = std::ranges::find(names, node.op, &std::pair<Op, const char*>::first);
  return name == std::end(names) ? "" : name->second;
}

// What plain interval arithmetic gives for each node of a function on one box.
class Trace {
 public:
  template <class Real>
  static Trace of(const ir::Function& function, ConstBox<BigFloat> box) {
    ir::Function opened = function;
    opened.results.clear();
    std::int64_t elements = 0;
    for (ir::Value v = 0; v < function.nodes.size(); ++v) {
      if (function.nodes[v].op == Op::Require) continue;
      opened.results.push_back(v);
      elements += ir::element_count(function.nodes[v].shape);
    }
    if (elements > most_elements) opened.results = function.results;
    opened.shape = elements > most_elements ? function.shape : ir::Shape{elements};

    codegen::Compiler<Real> compiler(codegen::Engine::Interpreter);
    std::vector<Interval<Real>> sides;
    sides.reserve(box.size());
    for (const Hull& side : box) sides.push_back(runtime::convert<Real>(side));
    const Batch<Real> batch(compiler.compile(opened, {.degree = 0}), sides);

    Trace trace;
    trace.ranges_.assign(function.nodes.size(), zero<BigFloat>());
    std::size_t output = 0;
    for (ir::Value v : opened.results) {
      for (std::int64_t e = 0; e < ir::element_count(function.nodes[v].shape); ++e) {
        Hull range = runtime::convert<BigFloat>(batch.range(0, output++));
        if (e == 0 || width(range) > width(trace.ranges_[v])) trace.ranges_[v] = range;
      }
    }
    trace.is_defined = batch.is_defined(0);
    return trace;
  }

  // That of a tensor's widest element.
  Hull range(ir::Value v) const { return v == ir::no_value ? zero<BigFloat>() : ranges_[v]; }

  template <class Test>
  std::optional<ir::Value> first(Test test) const {
    for (ir::Value v = 0; v < ranges_.size(); ++v) {
      if (test(v)) return v;
    }
    return std::nullopt;
  }

  bool is_defined = true;

 private:
  std::vector<Hull> ranges_;
};

class Diagnosis {
 public:
  Diagnosis(const ir::Function& function, const Obstacle& obstacle)
      : function_(function), obstacle_(obstacle), bits_(WorkingPrecision::bits()) {}

  Stall run() const {
    if (!obstacle_.divergence.empty()) {
      return {.cause = Cause::Divergence,
              .precision = bits_,
              .operation = obstacle_.divergence,
              .place = obstacle_.box};
    }
    const Trace on_box = trace(obstacle_.box, bits_);
    if (!std::ranges::all_of(obstacle_.box, [](const Hull& side) { return is_bounded(side); })) {
      // inf - inf and 0 * inf give the whole line.
      return blame(Cause::InfiniteEnd, on_box.first([&](ir::Value v) {
        const Hull range = on_box.range(v);
        return !is_finite(range.neg_lo) && !is_finite(range.hi) && nodes()[v].op != Op::Variable;
      }));
    }
    if (auto unbounded = first_unbounded(on_box)) {
      auto still = first_unbounded(trace(neighbourhood(), more_bits()));
      if (still) return blame(Cause::Singularity, still);
      // A divisor that only rounding brings to 0 is no overflow.
      return on_box.is_defined ? blame(Cause::Overflow, unbounded) : rounding();
    }
    if (obstacle_.is_in_constraints) return blame(Cause::Constraints, std::nullopt);
    const Stall by_rounding = rounding();
    const auto jump = on_box.first(
        [&](ir::Value v) { return ir::can_jump(nodes()[v]) && width(on_box.range(v)) >= 1.0; });
    return jump && by_rounding.cause == Cause::Rounding ? blame(Cause::Jump, jump) : by_rounding;
  }

 private:
  const std::vector<ir::Node>& nodes() const { return function_.nodes; }
  int more_bits() const { return 2 * bits_ + 64; }

  // A pole that is no machine number spoils the boxes beside it too, at every precision.
  std::vector<Hull> neighbourhood() const {
    std::vector<Hull> box = obstacle_.box;
    const BigFloat few_ulps = power_of_half<BigFloat>(bits_ - 4);
    for (Hull& side : box) {
      const BigFloat rim = min(magnitude(side) * few_ulps, width(side) * 4.0);
      side = side + Hull{rim, rim};
    }
    return box;
  }

  Trace trace(ConstBox<BigFloat> box, int bits) const {
    WorkingPrecision precision(bits);
    return bits == WorkingPrecision::of_double ? Trace::of<double>(function_, box)
                                               : Trace::of<BigFloat>(function_, box);
  }

  static std::optional<ir::Value> first_unbounded(const Trace& trace) {
    return trace.first([&](ir::Value v) { return !is_bounded(trace.range(v)); });
  }

  // At one point all width comes from rounding, unless more bits leave it as it is.
  Stall rounding() const {
    std::vector<Hull> point;
    point.reserve(obstacle_.box.size());
    for (const Hull& side : obstacle_.box) point.push_back(Hull::point(midpoint(side)));
    const Trace coarse = trace(point, bits_), fine = trace(point, more_bits());
    auto stays_wide = [&](ir::Value v) {
      return width(coarse.range(v)) > 0.0 && width(fine.range(v)) * 2.0 > width(coarse.range(v));
    };
    auto unknown = coarse.first([&](ir::Value v) {
      return (nodes()[v].op == Op::Unknown || nodes()[v].op == Op::Tensor) && stays_wide(v);
    });
    if (unknown && std::ranges::any_of(function_.results, stays_wide)) {
      return blame(Cause::UnknownConstant, unknown);
    }
    return blame(Cause::Rounding, worst_loss(coarse));
  }

  // The operation that loses the most digits, if it loses many.
  std::optional<ir::Value> worst_loss(const Trace& trace) const {
    const BigFloat unit = power_of_half<BigFloat>(bits_);
    auto relative_width = [&](ir::Value v) {
      const Hull range = trace.range(v);
      if (!is_bounded(range)) return BigFloat(1.0);
      return magnitude(range) > 0.0 ? max(width(range) / magnitude(range), unit) : unit;
    };
    std::optional<ir::Value> worst;
    BigFloat greatest = 1000.0;
    for (ir::Value v = 0; v < nodes().size(); ++v) {
      const ir::Node& node = nodes()[v];
      const BigFloat loss = relative_width(v) / max(relative_width(node.a), relative_width(node.b));
      if (loss <= greatest) continue;
      greatest = loss;
      worst = v;
    }
    return worst;
  }

  Stall blame(Cause cause, std::optional<ir::Value> culprit) const {
    Stall stall{.cause = cause, .precision = bits_, .place = obstacle_.box};
    if (culprit) {
      stall.operation = name_of(nodes()[*culprit]);
      stall.location = nodes()[*culprit].location;
    }
    return stall;
  }

  const ir::Function& function_;
  const Obstacle& obstacle_;
  int bits_;
};

}  // namespace

Stall diagnose(const ir::Function& function, const Obstacle& obstacle) {
  runtime::RoundUpward upward;
  return Diagnosis(function, obstacle).run();
}

}  // namespace abound::solvers
