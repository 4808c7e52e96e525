#include "solvers/distributions/density.h"

#include "ir/builder.h"
#include "solvers/integration/assembly.h"
#include "solvers/integration/sum.h"

namespace abound::solvers::distributions {
namespace {

using ir::Elementary;
using ir::Value;
using Kind = Distribution::Kind;

// X as a function of a variable u that has the weight for its density.
class Standard {
 public:
  explicit Standard(const Distribution& distribution) : u_(builder_.variable("x")) {
    ir::Builder& b = builder_;
    b.location = distribution.location;
    std::vector<Value> p;
    p.reserve(distribution.arguments.size());
    for (const ir::Function& argument : distribution.arguments)
      p.push_back(b.inline_call(argument, {})[0]);
    const Value one = b.constant(1), half = b.constant(ir::Rational(1) / 2);
    if (distribution.kind == Kind::Uniform) {
      x_ = b.add(p[0], b.mul(b.sub(p[1], p[0]), u_));
      weight_ = one;
      mean_ = b.mul(b.add(p[0], p[1]), half);
    } else if (distribution.kind == Kind::Beta) {
      const Value sum = b.add(p[0], p[1]);
      auto log_gamma = [&](Value a) { return b.apply(Elementary::Lgamma, a); };
      const Value factor = exp(b.sub(log_gamma(sum), b.add(log_gamma(p[0]), log_gamma(p[1]))));
      x_ = u_;
      weight_ = b.mul(
          factor, b.mul(b.power(u_, b.sub(p[0], one)), b.power(b.sub(one, u_), b.sub(p[1], one))));
      mean_ = b.div(p[0], sum);
    } else if (distribution.kind == Kind::Exponential) {
      x_ = b.div(u_, p[0]);
      weight_ = exp(b.neg(u_));
      mean_ = b.div(one, p[0]);
    } else if (distribution.kind == Kind::Normal) {
      x_ = b.add(p[0], b.mul(p[1], u_));
      weight_ = bell(u_);
      mean_ = p[0];
    } else {
      const Value lo = b.div(b.sub(p[2], p[0]), p[1]), hi = b.div(b.sub(p[3], p[0]), p[1]);
      // The tails on the far side from the interval do not cancel.
      const Value side = b.select(b.test(ir::Signs::Positive, b.add(lo, hi)), one, b.neg(one));
      auto tail = [&](Value z) {
        return b.apply(Elementary::Erfc, b.mul(b.mul(side, z), b.apply(Elementary::Sqrt, half)));
      };
      const Value mass = b.mul(b.mul(side, half), b.sub(tail(lo), tail(hi)));
      x_ = b.add(p[2], b.mul(b.sub(p[3], p[2]), u_));
      weight_ = b.mul(b.div(b.sub(hi, lo), mass), bell(b.add(lo, b.mul(b.sub(hi, lo), u_))));
      mean_ = b.add(p[0], b.mul(p[1], b.div(b.sub(bell(lo), bell(hi)), mass)));
    }
  }

  ir::Function coordinates() const { return builder_.finish(x_); }
  ir::Function integrand(const ir::Function& function, bool less_value_at_mean) {
    Value value = call(function, x_);
    if (less_value_at_mean) value = builder_.sub(value, call(function, mean_));
    return builder_.finish(builder_.mul(value, weight_));
  }

 private:
  Value exp(Value a) { return builder_.apply(Elementary::Exp, a); }
  Value bell(Value z) {
    ir::Builder& b = builder_;
    return b.div(exp(b.mul(b.mul(z, z), b.constant(ir::Rational(-1) / 2))),
                 b.apply(Elementary::Sqrt, b.mul(b.constant(2), b.pi())));
  }
  Value call(const ir::Function& function, Value x) {
    const Value argument = builder_.reshape(x, function.variables[0].shape);
    return builder_.inline_call(function, {&argument, 1})[0];
  }

  ir::Builder builder_;
  Value u_, x_ = ir::no_value, weight_ = ir::no_value, mean_ = ir::no_value;
};

template <class Real>
Integral<Real> by_integral(codegen::Compiler<Real>& compiler, const ir::Function& function,
                           const Distribution& distribution, bool is_gap,
                           const Settings& settings) {
  Extent<Real> extent{zero<Real>(), Interval<Real>::point(1.0)};
  if (distribution.has_infinite_support()) extent = Extent<Real>::from_zero_on();
  if (distribution.kind == Kind::Normal) {
    extent.lo = -extent.hi;
    extent.is_unbounded_below = true;
  }
  runtime::RoundNearest for_builder;
  Standard standard(distribution);
  const ir::Function coordinates = standard.coordinates();
  Integral<Real> result =
      integrate<Real>(compiler, standard.integrand(function, is_gap), {extent}, settings);
  runtime::RoundUpward upward;
  integration::map_places(coordinates, result);
  return result;
}

template <class Real>
Interval<Real> over_samples(codegen::Compiler<Real>& compiler, const ir::Function& function,
                            const ir::Function& samples) {
  const Batch<Real> points(compiler.compile(samples, {.degree = 0}), {});
  const std::size_t count = points.layout().outputs;
  Batch<Real> values;
  values.boxes.resize(1, count);
  for (std::size_t i = 0; i < count; ++i) values.boxes.set(i, 0, points.range(0, i));
  values.evaluate(compiler.compile(function, {.degree = 0}));
  integration::Sum<Real> sum;
  for (std::size_t i = 0; i < count; ++i) sum.add(values.range(i));
  return scale_down(sum.total(), Real(static_cast<double>(count)));
}

}  // namespace

template <class Real>
void close_by_density(codegen::Compiler<Real>& compiler, const ir::Function& function,
                      const Distribution& distribution, const Settings& settings,
                      JensenBounds<Real>& result) {
  Settings finer = settings;
  finer.on_progress = nullptr;
  finer.tolerance.absolute = settings.tolerance.absolute * 0.5;
  finer.tolerance.relative = settings.tolerance.relative * 0.5;
  // The brackets so far speak of a function that has a value with probability 1. If it has not, the
  // integral is over less, and the two need not meet.
  auto narrow = [](Interval<Real>& bracket, const Interval<Real>& by) {
    bracket = overlaps(bracket, by) ? intersect(bracket, by) : by;
  };
  Outcome last;
  for (const bool is_gap : {false, true}) {
    Interval<Real>& own = is_gap ? result.gap : result.expectation;
    if (settings.tolerance.admits(own) || last.status != Status::Ok) continue;
    if (distribution.kind != Kind::Samples) {
      const Integral<Real> integral = by_integral(compiler, function, distribution, is_gap, finer);
      narrow(own, integral.value);
      last = integral;
    } else if (!is_gap) {
      narrow(own, over_samples(compiler, function, distribution.arguments[0]));
    }
    narrow(result.gap, result.expectation - result.at_mean);
  }
  if (settings.tolerance.admits(result.expectation) && settings.tolerance.admits(result.gap))
    return;
  result.stop = last.stop == Stop::None ? Stop::Precision : last.stop;
  result.obstacle = last.obstacle ? *last.obstacle : obstacle_at<Real>({&result.mean, 1});
}

template void close_by_density(codegen::Compiler<double>&, const ir::Function&, const Distribution&,
                               const Settings&, JensenBounds<double>&);
template void close_by_density(codegen::Compiler<BigFloat>&, const ir::Function&,
                               const Distribution&, const Settings&, JensenBounds<BigFloat>&);

}  // namespace abound::solvers::distributions
