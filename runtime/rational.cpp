#include "runtime/rational.h"

#include <algorithm>
#include <bit>
#include <boost/multiprecision/gmp.hpp>
#include <cctype>
#include <charconv>

#include "runtime/big_float_mpfr.h"
#include "runtime/rounding.h"

namespace abound::runtime {

using boost::multiprecision::mpq_rational;
using boost::multiprecision::mpz_int;

struct Rational::Value {
  mpq_rational number;

  mpq_srcptr raw() const { return number.backend().data(); }
};

namespace {

bool take_sign(std::string_view& text) {
  bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::optional<mpq_rational> parse_unsigned(std::string_view text) {
  bool hex = text.starts_with("0x") || text.starts_with("0X");
  if (hex) text.remove_prefix(2);

  std::size_t marker = text.find_first_of(hex ? "pP" : "eE");
  std::int64_t exponent = 0;
  if (marker != std::string_view::npos) {
    std::string_view rest = text.substr(marker + 1);
    bool negative = take_sign(rest);
    std::uint32_t size = 0;
    auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), size);
    if (error != std::errc() || end != rest.data() + rest.size()) return std::nullopt;
    exponent = negative ? -std::int64_t{size} : std::int64_t{size};
  }

  std::string digits(text.substr(0, marker));
  if (std::size_t point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<std::int64_t>(digits.size() - point) * (hex ? 4 : 1);
  }
  auto is_digit = [&](unsigned char c) { return hex ? std::isxdigit(c) : std::isdigit(c); };
  auto scale_digits = static_cast<std::size_t>(std::abs(exponent));
  if (digits.empty() || !std::ranges::all_of(digits, is_digit)) return std::nullopt;
  if (std::max(digits.size(), scale_digits) > Rational::max_bits) return std::nullopt;

  mpz_int significand;
  mpz_set_str(significand.backend().data(), digits.c_str(), hex ? 16 : 10);
  mpz_int scale = pow(mpz_int(hex ? 2 : 10), static_cast<unsigned>(scale_digits));
  if (exponent < 0) return mpq_rational(significand, scale);
  return mpq_rational(significand * scale);
}

}  // namespace

Rational::Rational(Value&& value) : value_(std::make_shared<const Value>(std::move(value))) {}

// The small ones are made once. Their pointers own nothing, so that copies count no references.
Rational::Rational(std::int64_t integer) {
  constexpr std::int64_t reach = 16;
  static const auto* const small = [] {
    auto* values = new Value[2 * reach + 1];
    for (std::int64_t i = -reach; i <= reach; ++i) values[i + reach].number = i;
    return values;
  }();
  value_ = -reach <= integer && integer <= reach
               ? std::shared_ptr<const Value>(std::shared_ptr<void>(), small + reach + integer)
               : std::make_shared<const Value>(Value{integer});
}

Rational Rational::from_double(double finite) {
  Value value;
  mpq_set_d(value.number.backend().data(), finite);
  return Rational(std::move(value));
}

std::optional<Rational> Rational::parse(std::string_view text) {
  bool negative = take_sign(text);
  std::size_t slash = text.find('/');
  auto number = parse_unsigned(text.substr(0, slash));
  if (!number) return std::nullopt;
  if (slash != std::string_view::npos) {
    auto divisor = parse_unsigned(text.substr(slash + 1));
    if (!divisor || *divisor == 0) return std::nullopt;
    *number /= *divisor;
  }
  if (negative) *number = -*number;
  Rational result(Value{std::move(*number)});
  if (result.bits() > max_bits) return std::nullopt;
  return result;
}

int Rational::sign() const { return value_->number.sign(); }
bool Rational::is_integer() const { return mpz_cmp_ui(mpq_denref(value_->raw()), 1) == 0; }
Rational Rational::floor() const {
  mpz_int quotient;
  mpz_fdiv_q(quotient.backend().data(), mpq_numref(value_->raw()), mpq_denref(value_->raw()));
  return Rational(Value{mpq_rational(quotient)});
}
std::string Rational::to_string() const { return value_->number.str(); }

std::optional<std::int64_t> Rational::to_integer() const {
  if (!is_integer() || !mpz_fits_slong_p(mpq_numref(value_->raw()))) return std::nullopt;
  return mpz_get_si(mpq_numref(value_->raw()));
}

std::size_t Rational::bits() const {
  return mpz_sizeinbase(mpq_numref(value_->raw()), 2) +
         mpz_sizeinbase(mpq_denref(value_->raw()), 2);
}

std::size_t Rational::hash() const {
  std::size_t hash = sign() + 1;
  for (mpz_srcptr part : {mpq_numref(value_->raw()), mpq_denref(value_->raw())}) {
    for (std::size_t i = 0; i < mpz_size(part); ++i) {
      hash = (std::rotl(hash, 23) ^ mpz_getlimbn(part, static_cast<mp_size_t>(i))) *
             0x9e3779b97f4a7c15;
    }
  }
  return hash;
}

template <>
Interval<BigFloat> Rational::to_interval() const {
  BigFloat lo;
  BigFloat hi;
  mpfr_set_q(raw(lo), value_->raw(), MPFR_RNDD);
  mpfr_set_q(raw(hi), value_->raw(), MPFR_RNDU);
  return Interval<BigFloat>::between(lo, hi);
}

// Every double is a 53-bit number, so two roundings in one direction are as good as one.
template <>
Interval<double> Rational::to_interval() const {
  // Most have a numerator and a denominator that are doubles.
  const mpz_srcptr top = mpq_numref(value_->raw()), bottom = mpq_denref(value_->raw());
  auto is_short = [](mpz_srcptr x) { return mpz_size(x) <= 1 && mpz_getlimbn(x, 0) >> 53 == 0; };
  if (is_short(top) && is_short(bottom)) {
    const auto numerator = Interval<double>::point(static_cast<double>(mpz_get_si(top)));
    if (is_integer()) return numerator;
    RoundUpward upward;
    return scale_down(numerator, static_cast<double>(mpz_get_si(bottom)));
  }
  MPFR_DECL_INIT(rounded, WorkingPrecision::of_double);
  auto round = [&](mpfr_rnd_t direction) {
    mpfr_set_q(rounded, value_->raw(), direction);
    return mpfr_get_d(rounded, direction);
  };
  return Interval<double>::between(round(MPFR_RNDD), round(MPFR_RNDU));
}

std::optional<Rational> Rational::power(const Rational& exponent) const {
  mpz_int raise = abs(numerator(exponent.value_->number));
  mpz_int root = denominator(exponent.value_->number);
  if (raise * bits() > max_bits || root > max_bits) return std::nullopt;
  if ((sign() < 0 && root != 1) || (sign() == 0 && exponent.sign() < 0)) return std::nullopt;

  mpz_int parts[] = {numerator(value_->number), denominator(value_->number)};
  for (mpz_int& part : parts) {
    mpz_ptr digits = part.backend().data();
    if (!mpz_root(digits, digits, root.convert_to<unsigned>())) return std::nullopt;
    mpz_pow_ui(digits, digits, raise.convert_to<unsigned>());
  }
  if (exponent.sign() < 0) std::swap(parts[0], parts[1]);
  return Rational(Value{mpq_rational(parts[0], parts[1])});
}

Rational operator-(const Rational& a) { return Rational(Rational::Value{-a.value_->number}); }
Rational operator+(const Rational& a, const Rational& b) {
  return Rational(Rational::Value{a.value_->number + b.value_->number});
}
Rational operator-(const Rational& a, const Rational& b) {
  return Rational(Rational::Value{a.value_->number - b.value_->number});
}
Rational operator*(const Rational& a, const Rational& b) {
  return Rational(Rational::Value{a.value_->number * b.value_->number});
}
Rational operator/(const Rational& a, const Rational& nonzero) {
  return Rational(Rational::Value{a.value_->number / nonzero.value_->number});
}
std::strong_ordering operator<=>(const Rational& a, const Rational& b) {
  return a.value_->number.compare(b.value_->number) <=> 0;
}

}  // namespace abound::runtime
