#include "runtime/big_float.h"

#include <boost/multiprecision/mpfr.hpp>
#include <new>

#include "runtime/big_float_mpfr.h"

namespace abound::runtime {

using Backend = boost::multiprecision::mpfr_float_backend<0>;

struct BigFloatAccess {
  static_assert(sizeof(Backend) <= sizeof(BigFloat::storage_));
  static Backend& backend(BigFloat& x) {
    return *std::launder(reinterpret_cast<Backend*>(x.storage_));
  }
  static const Backend& backend(const BigFloat& x) {
    return *std::launder(reinterpret_cast<const Backend*>(x.storage_));
  }
};

namespace {

// Boost's own default precision is shared by all threads and counted in decimal digits, so each
// new number is a copy of this zero instead.
Backend& working_zero() {
  thread_local Backend zero = [] {
    Backend initial;
    mpfr_set_prec(initial.data(), WorkingPrecision::of_double);
    mpfr_set_zero(initial.data(), 1);
    return initial;
  }();
  return zero;
}

void set_working_bits(int bits) {
  mpfr_set_prec(working_zero().data(), bits);
  mpfr_set_zero(working_zero().data(), 1);
}

mpfr_rnd_t to_mpfr(Rounding rounding) {
  if (rounding == Rounding::Nearest) return MPFR_RNDN;
  return rounding == Rounding::Up ? MPFR_RNDU : MPFR_RNDD;
}

template <class Operation, class... Operands>
BigFloat upward(Operation operation, const Operands&... operands) {
  BigFloat result;
  operation(raw(result), raw(operands)..., MPFR_RNDU);
  return result;
}

}  // namespace

WorkingPrecision::WorkingPrecision(int bits) : saved_(WorkingPrecision::bits()) {
  set_working_bits(bits);
}
WorkingPrecision::~WorkingPrecision() { set_working_bits(saved_); }
int WorkingPrecision::bits() { return static_cast<int>(mpfr_get_prec(working_zero().data())); }

mpfr_ptr raw(BigFloat& x) { return BigFloatAccess::backend(x).data(); }
mpfr_srcptr raw(const BigFloat& x) { return BigFloatAccess::backend(x).data(); }

BigFloat::BigFloat() { new (storage_) Backend(working_zero().data()); }
BigFloat::BigFloat(double value) : BigFloat() {
  if (mpfr_get_prec(raw(*this)) < WorkingPrecision::of_double) {
    mpfr_set_prec(raw(*this), WorkingPrecision::of_double);
  }
  mpfr_set_d(raw(*this), value, MPFR_RNDN);
}
BigFloat::BigFloat(const BigFloat& other) { new (storage_) Backend(raw(other)); }
BigFloat::BigFloat(BigFloat&& other) noexcept {
  new (storage_) Backend(std::move(BigFloatAccess::backend(other)));
}
BigFloat& BigFloat::operator=(const BigFloat& other) {
  if (this != &other) *this = BigFloat(other);
  return *this;
}
BigFloat& BigFloat::operator=(BigFloat&& other) noexcept {
  BigFloatAccess::backend(*this).swap(BigFloatAccess::backend(other));
  return *this;
}
BigFloat::~BigFloat() { BigFloatAccess::backend(*this).~Backend(); }

double BigFloat::to_double(Rounding rounding) const {
  return mpfr_get_d(raw(*this), to_mpfr(rounding));
}

std::string BigFloat::to_decimal(int digits, Rounding rounding) const {
  if (mpfr_zero_p(raw(*this))) return "0";
  char* text = nullptr;
  mpfr_asprintf(&text, "%.*R*g", digits, to_mpfr(rounding), raw(*this));
  std::string result = text;
  mpfr_free_str(text);
  return result;
}

BigFloat operator+(const BigFloat& a, const BigFloat& b) { return upward(mpfr_add, a, b); }
BigFloat operator-(const BigFloat& a, const BigFloat& b) { return upward(mpfr_sub, a, b); }
BigFloat operator*(const BigFloat& a, const BigFloat& b) { return upward(mpfr_mul, a, b); }
BigFloat operator/(const BigFloat& a, const BigFloat& b) { return upward(mpfr_div, a, b); }
BigFloat sqrt_up(const BigFloat& a) { return upward(mpfr_sqrt, a); }
BigFloat mul_add(const BigFloat& a, const BigFloat& b, const BigFloat& c) {
  return upward(mpfr_fma, a, b, c);
}

BigFloat operator-(const BigFloat& a) {
  BigFloat result = a;
  mpfr_neg(raw(result), raw(result), MPFR_RNDN);
  return result;
}
BigFloat abs(const BigFloat& a) { return mpfr_signbit(raw(a)) ? -a : a; }

bool operator<(const BigFloat& a, const BigFloat& b) { return mpfr_less_p(raw(a), raw(b)); }
bool operator<=(const BigFloat& a, const BigFloat& b) { return mpfr_lessequal_p(raw(a), raw(b)); }
bool operator==(const BigFloat& a, const BigFloat& b) { return mpfr_equal_p(raw(a), raw(b)); }

}  // namespace abound::runtime
