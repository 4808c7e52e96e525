#include "ir/expand/powers.h"

namespace abound::ir {

Value power_range(Value y, std::int64_t n, Emitter& emitter) {
  if (n <= 1) return n == 0 ? Emitter::one : y;
  if (n % 2 == 0) return emitter.square(power_range(y, n / 2, emitter));
  // A longer chain would cost more than the call, and round more often.
  constexpr std::int64_t longest_chain = 9;
  if (n <= longest_chain) return emitter.emit(Opcode::RaiseOdd, power_range(y, n - 2, emitter), y);
  Value exponent = emitter.number(static_cast<double>(n));
  return emitter.call(Opcode::Image, Elementary::IntegerPower, {y, exponent, no_value});
}

std::vector<Value> power_derivatives(std::int64_t n, Value y, int degree, Emitter& emitter) {
  std::vector<Value> coefficients;
  // `tight` and removable singularities add degrees, which take it past 64 bits.
  Rational binomial = 1;
  for (std::int64_t j = 0; j <= n && j <= degree; ++j) {
    coefficients.push_back(emitter.mul(emitter.constant(binomial), power_range(y, n - j, emitter)));
    binomial = binomial * (n - j) / (j + 1);
  }
  return coefficients;
}

// The last coefficient is the range of the divided difference of y^n at y0 (k times) and y:
//   n = k + 1:  y + k*y0
//   n = k + 2:  y^2 + k*y0*y + k*(k + 1)/2 * y0^2  =  (y + k*y0/2)^2 + k*(k + 2)/4 * y0^2
// In both y occurs once, so interval arithmetic gives the exact range.
std::vector<Value> power_enclosure(std::int64_t n, Value center, Value range, int degree,
                                   Emitter& emitter) {
  std::vector<Value> coefficients = power_derivatives(n, center, degree, emitter);
  Rational k = degree;
  if (n == degree + 1) {
    coefficients.back() = emitter.mul_add(emitter.constant(k), center, range);
  } else if (n == degree + 2) {
    Value shifted = emitter.mul_add(emitter.constant(k / 2), center, range);
    coefficients.back() = emitter.mul_add(emitter.constant(k * (k + 2) / 4), emitter.square(center),
                                          emitter.square(shifted));
  }
  return coefficients;
}

}  // namespace abound::ir
