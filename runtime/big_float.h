// The lane type for any precision: Boost.Multiprecision's MPFR number, rounded upward.
#pragma once

#include <cstddef>
#include <string>

#include "runtime/interval.h"

namespace abound::runtime {

enum class Rounding { Down, Up, Nearest };

// Sets the bits of every BigFloat that the calling thread computes. Each thread needs its own.
class WorkingPrecision {
 public:
  static constexpr int of_double = 53;

  explicit WorkingPrecision(int bits);
  ~WorkingPrecision();
  WorkingPrecision(const WorkingPrecision&) = delete;
  WorkingPrecision& operator=(const WorkingPrecision&) = delete;

  static int bits();

 private:
  int saved_;
};

// Copies and negations are exact, whatever the working precision.
class BigFloat {
 public:
  BigFloat();
  BigFloat(double value);
  BigFloat(const BigFloat& other);
  BigFloat(BigFloat&& other) noexcept;
  BigFloat& operator=(const BigFloat& other);
  BigFloat& operator=(BigFloat&& other) noexcept;
  ~BigFloat();

  double to_double(Rounding rounding) const;
  // As printf's %g would show it in the C locale.
  std::string to_decimal(int digits, Rounding rounding) const;

  friend BigFloat operator+(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator-(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator*(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator/(const BigFloat& a, const BigFloat& b);
  friend BigFloat operator-(const BigFloat& a);
  friend bool operator<(const BigFloat& a, const BigFloat& b);
  friend bool operator<=(const BigFloat& a, const BigFloat& b);
  friend bool operator==(const BigFloat& a, const BigFloat& b);
  friend bool operator>(const BigFloat& a, const BigFloat& b) { return b < a; }
  friend bool operator>=(const BigFloat& a, const BigFloat& b) { return b <= a; }

  friend BigFloat select(bool mask, const BigFloat& a, const BigFloat& b) { return mask ? a : b; }
  friend BigFloat max(const BigFloat& a, const BigFloat& b) { return a > b ? a : b; }
  friend BigFloat min(const BigFloat& a, const BigFloat& b) { return a < b ? a : b; }
  friend BigFloat abs(const BigFloat& a);
  friend BigFloat sqrt_up(const BigFloat& a);
  friend BigFloat mul_add(const BigFloat& a, const BigFloat& b, const BigFloat& c);

 private:
  friend struct BigFloatAccess;

  // Boost's back end lives here, which keeps its large headers out of most of the build.
  alignas(void*) std::byte storage_[32];
};

inline double to_double(double x, Rounding) { return x; }
inline double to_double(const BigFloat& x, Rounding rounding) { return x.to_double(rounding); }

// `x` as a double or a BigFloat of any precision, rounded outward if need be.
template <class To, class From>
Interval<To> convert(const Interval<From>& x) {
  if constexpr (__is_same(To, double)) {
    return {to_double(x.neg_lo, Rounding::Up), to_double(x.hi, Rounding::Up)};
  } else {
    return {x.neg_lo, x.hi};
  }
}

}  // namespace abound::runtime
