// Bounds on r(x) = (f(x) - T(x)) / (x - c)^k over pieces of a region, where T is the Taylor
// polynomial of degree k - 1 at the center c. The narrowest last coefficient is the range of r.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "ir/limits.h"
#include "solvers/sharp.h"

namespace abound::solvers::sharp {

// Coefficients by rising power.
template <class Real>
using Polynomial = std::vector<Interval<Real>>;

template <class Real>
Interval<Real> exactly(const Real& x) {
  return Interval<Real>::point(x);
}

// What is known of r on one piece.
template <class Real>
struct PieceBounds {
  bool everywhere_defined = false;
  bool nowhere_defined = false;
  std::vector<Interval<Real>> outputs;
};

// Three bounds are intersected. The series at the center is the one that does not cancel near it.
// An enclosure of f on the piece itself is the one that converges elsewhere, kinks included. The
// tight enclosure is the one that may be finite on an unbounded piece.
template <class Real>
class Remainder {
 public:
  using I = Interval<Real>;

  // Throws ir::Error if the higher degrees pass a limit.
  Remainder(codegen::Compiler<Real>& compiler, const ir::Function& function,
            const SharpProblem<Real>& problem, std::vector<Polynomial<Real>> tight)
      : k_(problem.degree),
        center_(problem.center),
        tight_(std::move(tight)),
        taylor_(tight_.size()),
        local_(compile(compiler, function, problem, ir::Method::Fast, 2)) {
    if (k_ == 0) return;
    derivatives_ = compile(compiler, function, problem, ir::Method::Derivatives, 4);
    const Batch<Real> batch = evaluate(*derivatives_, std::array{exactly(center_)});
    has_taylor_ = batch.is_defined(0);
    for (std::size_t output = 0; output < taylor_.size(); ++output) {
      taylor_[output] = batch.by_power(0, output);
    }
  }

  // Whether f is proven to have a value at the center. If not, nothing else here has a meaning.
  bool has_taylor() const { return has_taylor_; }
  // The Taylor coefficients at the center, to beyond k. Empty if k is 0.
  const Polynomial<Real>& taylor(std::size_t output) const { return taylor_[output]; }

  // No piece has the center strictly inside it.
  std::vector<PieceBounds<Real>> on(std::span<const I> pieces) const {
    std::vector<PieceBounds<Real>> all(pieces.size());
    const ir::Layout& layout = local_->layout();
    const Batch<Real> batch = evaluate(*local_, pieces);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      all[i] = {batch.is_defined(i), batch.is_undefined(i)};
      for (std::size_t output = 0; output < layout.outputs; ++output) {
        all[i].outputs.push_back(
            from_enclosure(output, pieces[i], batch.by_power(i, output), batch.range(i, output)));
      }
    }
    if (derivatives_) narrow_by_series(pieces, all);
    return all;
  }

 private:
  static const codegen::Evaluator<Real>* compile(codegen::Compiler<Real>& compiler,
                                                 const ir::Function& function,
                                                 const SharpProblem<Real>& problem,
                                                 ir::Method method, int extra_degrees) {
    int degree = std::min(problem.degree + extra_degrees, ir::limits::degree);
    return &compiler.compile(function, {degree, method, problem.bilinear, ir::Reader::Person});
  }

  static Batch<Real> evaluate(const codegen::Evaluator<Real>& evaluator,
                              std::span<const I> pieces) {
    Batch<Real> batch;
    batch.boxes.resize(1, pieces.size());
    for (std::size_t i = 0; i < pieces.size(); ++i) batch.boxes.set(i, 0, pieces[i]);
    batch.evaluate(evaluator);
    return batch;
  }

  // Out of line, since a BigFloat product is long.
  [[gnu::noinline]] static I multiply_add(const I& a, const I& b, const I& c) { return a * b + c; }
  [[gnu::noinline]] static I divide(const I& a, const I& b) { return a / b; }

  static I horner(const Polynomial<Real>& p, const I& t) {
    I sum = p.back();
    for (std::size_t j = p.size() - 1; j-- > 0;) sum = multiply_add(sum, t, p[j]);
    return sum;
  }

  // (value - p[0] - ... - p[k - 1] z^(k - 1)) / z^k.
  I quotient(I value, const Polynomial<Real>& p, const I& z) const {
    for (int j = 0; j < k_; ++j) value = divide(value - p[j], z);
    return value;
  }

  // `local` encloses f about the piece's midpoint. With any number g, r = g + (f - T - g z^k) /
  // z^k. If g is about r there, the numerator is small, and dividing it by all of z^k costs little.
  I from_enclosure(std::size_t output, const I& piece, Polynomial<Real> local,
                   const I& range) const {
    I z = piece - exactly(center_);
    if (k_ > 0 && contains_zero(z)) return I::whole();
    Polynomial<Real> p(taylor_[output].begin(), taylor_[output].begin() + k_);
    I plain = quotient(range, p, z);
    if (k_ > 0) {
      Polynomial<Real> excess = p;
      for (int j = 0; j < k_; ++j) excess[j] = p[j] - tight_[output][j];
      plain = intersect(plain, tight_[output][k_] + quotient(exactly<Real>(0.0), excess, z));
    }
    if (piece.lo() == piece.hi) return plain;

    I middle = exactly(midpoint(piece));
    I shift = middle - exactly(center_);
    I guess = exactly(midpoint(quotient(local[0], p, shift)));
    p.push_back(guess);
    for (int i = 0; i <= k_; ++i) {
      for (int j = k_ - 1; j >= i; --j) p[j] = multiply_add(p[j + 1], shift, p[j]);
      local[i] = local[i] - p[i];
    }
    I t = piece - middle;
    I rest = hull(horner(local, {t.neg_lo, 0.0}), horner(local, {0.0, t.hi}));
    for (int j = 0; j < k_; ++j) rest = divide(rest, z);
    return intersect(plain, guess + rest);
  }

  // The remainder of order n lies in the range of the n-th coefficient between the center and x,
  // if f is defined there. It is also the n-th coefficient at the center plus z times the next one.
  void narrow_by_series(std::span<const I> pieces, std::vector<PieceBounds<Real>>& all) const {
    std::vector<I> segments;
    segments.reserve(pieces.size());
    for (const I& piece : pieces) segments.push_back(hull(piece, exactly(center_)));
    const ir::Layout& layout = derivatives_->layout();
    const Batch<Real> batch = evaluate(*derivatives_, segments);
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      if (!batch.is_defined(i)) continue;
      I z = pieces[i] - exactly(center_);
      for (std::size_t output = 0; output < layout.outputs; ++output) {
        Polynomial<Real> ranges = batch.by_power(i, output);
        // Past an unbounded coefficient, those at the center need not exist.
        int order = 1;
        while (order < layout.degree && is_bounded(ranges[order])) ++order;
        if (order < k_) continue;
        I r = ranges[order];
        for (int n = order - 1; n >= k_; --n) {
          r = intersect(multiply_add(r, z, taylor_[output][n]), ranges[n]);
        }
        all[i].outputs[output] = intersect(all[i].outputs[output], r);
      }
    }
  }

  int k_;
  Real center_;
  std::vector<Polynomial<Real>> tight_;
  std::vector<Polynomial<Real>> taylor_;
  bool has_taylor_ = true;
  const codegen::Evaluator<Real>* local_;
  const codegen::Evaluator<Real>* derivatives_ = nullptr;
};

}  // namespace abound::solvers::sharp
