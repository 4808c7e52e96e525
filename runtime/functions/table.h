// The one list of the elementary functions: X(Type, name). `Type` is the struct that states the
// function in runtime/functions/, and `name` is how programs and the IR spell it.
#pragma once

#define ABOUND_NAMED_FUNCTIONS(X) \
  X(Exp, exp)                     \
  X(Expm1, expm1)                 \
  X(Log, log)                     \
  X(Log1p, log1p)                 \
  X(Sqrt, sqrt)                   \
  X(Cbrt, cbrt)                   \
  X(Sin, sin)                     \
  X(Cos, cos)                     \
  X(Tan, tan)                     \
  X(Asin, asin)                   \
  X(Acos, acos)                   \
  X(Atan, atan)                   \
  X(Sinh, sinh)                   \
  X(Cosh, cosh)                   \
  X(Tanh, tanh)                   \
  X(Erf, erf)                     \
  X(Abs, abs)                     \
  X(Relu, relu)                   \
  X(Sigmoid, sigmoid)             \
  X(Softplus, softplus)           \
  X(Swish, swish)                 \
  X(Gelu, gelu)                   \
  X(Asinh, asinh)                 \
  X(Acosh, acosh)                 \
  X(Atanh, atanh)                 \
  X(Log2, log2)                   \
  X(Log10, log10)                 \
  X(Erfc, erfc)                   \
  X(Gamma, gamma)                 \
  X(Lgamma, lgamma)               \
  X(Floor, floor)                 \
  X(Ceil, ceil)                   \
  X(Signum, sign)

// The two forms of x^p, which take p as their parameter. For `pown` it is one exact integer, the
// same in all lanes, with 0 < |p| <= 2^53. For `powr` it is any interval, and x >= 0.
#define ABOUND_FUNCTIONS(X) \
  ABOUND_NAMED_FUNCTIONS(X) \
  X(IntegerPower, pown)     \
  X(RealPower, powr)
