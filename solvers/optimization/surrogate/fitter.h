// Replaces the values that cancel by polynomials that do not, on one piece of the region.
#pragma once

#include "solvers/optimization/surrogate/cancellation.h"

namespace abound::solvers::optimization {

// Each value is within `error` of its polynomial all over the piece.
struct Fit {
  struct Polynomial {
    std::vector<std::pair<ir::Monomial, ir::Rational>> terms;
    ir::Rational error;
  };

  // The problem's function, with an unknown constant for each error. What holds for every choice of
  // those holds of the true function, since at each point it agrees with some choice.
  ir::Function applied_to(const ir::Function& flat, std::span<const ir::Value> values) const;

  // The polynomials are in (x - center)/unit, which is at most 1 in size.
  std::vector<ir::Rational> centers, units;
  std::vector<Polynomial> polynomials;
  // The largest of each. The error is infinite if there is no fit.
  double error = 0, relative_error = 0;
};

// Takes enclosures of high degree, with as many bits as their rounding calls for. Needs
// RoundUpward.
class Fitter {
 public:
  Fitter(const ir::Function& flat, const Cancellation& cancellation, int bits_of_search);

  Fit fit(ConstBox<double> piece);
  // For later pieces. It stays as it is if the limits allow no more.
  void raise_degree();

  double work = 0;  // So far, in interval operations on doubles.

 private:
  template <class Number>
  Fit fit_in(codegen::Compiler<Number>& compiler, const codegen::Evaluator<Number>*& evaluator,
             ConstBox<double> piece, bool& lacks_bits);
  ir::Rational rounded(const BigFloat& x) const;

  ir::Function values_;
  int degree_, highest_degree_, bits_, bits_of_search_;
  codegen::Compiler<double> narrow_compiler_{codegen::Engine::Interpreter};
  codegen::Compiler<BigFloat> wide_compiler_;
  const codegen::Evaluator<double>* narrow_ = nullptr;
  const codegen::Evaluator<BigFloat>* wide_ = nullptr;
};

}  // namespace abound::solvers::optimization
