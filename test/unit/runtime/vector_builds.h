// The point functions and array operations as compiled for each vector width. The tests reach them
// through pointers, so that no test code is compiled for a processor that may not be there.
#pragma once

#include "runtime/arrays/arrays.h"
#include "runtime/point/functions.h"

namespace abound::runtime::testing {

enum class PointFunction {
  Exp,
  Expm1,
  Log,
  Log1p,
  Sqrt,
  Cbrt,
  Sin,
  Cos,
  Atan,
  Erf,
  Erfc,
  Asinh,
  Acosh,
  Atanh,
  Log2,
  Log10,
  Gamma,
  Lgamma
};

template <class L>
Interval<L> evaluate(PointFunction function, const L& x) {
  switch (function) {
    case PointFunction::Exp:
      return exp_at(x);
    case PointFunction::Expm1:
      return expm1_at(x);
    case PointFunction::Log:
      return log_at(x);
    case PointFunction::Log1p:
      return log1p_at(x);
    case PointFunction::Sqrt:
      return sqrt_at(x);
    case PointFunction::Cbrt:
      return cbrt_at(x);
    case PointFunction::Sin:
      return sincos_at(x).sin;
    case PointFunction::Cos:
      return sincos_at(x).cos;
    case PointFunction::Atan:
      return atan_at(x);
    case PointFunction::Erf:
      return erf_at(x);
    case PointFunction::Erfc:
      return erfc_at(x);
    case PointFunction::Asinh:
      return asinh_at(x);
    case PointFunction::Acosh:
      return acosh_at(x);
    case PointFunction::Atanh:
      return atanh_at(x);
    case PointFunction::Log2:
      return log2_at(x);
    case PointFunction::Log10:
      return log10_at(x);
    case PointFunction::Gamma:
      return gamma_at(x);
    case PointFunction::Lgamma:
      return lgamma_at(x);
  }
  __builtin_trap();  // A function that is not listed.
}

// Arrays are in the layout of runtime/arrays/elements.h. The caller rounds upward.
struct VectorBuild {
  int width;
  void (*function)(PointFunction, const double* lanes, Interval<double>* results);
  void (*gather)(const void* in, const Walk&, void* out);
  void (*scatter)(const void* in, const Walk&, void* out, std::int64_t size, bool maximum);
  std::int64_t (*scratch_bytes)(const ProductShape&);
  void (*matmul)(const void* a, const void* b, void* out, const ProductShape&, Bilinear,
                 void* scratch, const ParallelFor*);
};

template <int N>
constexpr VectorBuild make_vector_build() {
  using I = Interval<Lanes<N>>;
  return {N,
          [](PointFunction function, const double* lanes, Interval<double>* results) {
            I result = evaluate(function, arrays::read<Lanes<N>>(lanes));
            for (int i = 0; i < N; ++i) results[i] = arrays::lane(result, i);
          },
          [](const void* in, const Walk& walk, void* out) {
            gather(static_cast<const I*>(in), walk, static_cast<I*>(out));
          },
          [](const void* in, const Walk& walk, void* out, std::int64_t size, bool maximum) {
            (maximum ? scatter_max<Lanes<N>> : scatter<Lanes<N>>)(static_cast<const I*>(in), walk,
                                                                  static_cast<I*>(out), size);
          },
          matmul_scratch_bytes<Lanes<N>>,
          [](const void* a, const void* b, void* out, const ProductShape& shape, Bilinear rule,
             void* scratch, const ParallelFor* parallel) {
            matmul(static_cast<const I*>(a), static_cast<const I*>(b), static_cast<I*>(out), shape,
                   rule, scratch, parallel);
          }};
}

extern const VectorBuild two_lanes;    // Without FMA.
extern const VectorBuild four_lanes;   // With AVX2 and FMA.
extern const VectorBuild eight_lanes;  // The same, standing in for AVX-512.

}  // namespace abound::runtime::testing
