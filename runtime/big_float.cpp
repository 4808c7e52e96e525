#include "runtime/big_float.h"

#include <algorithm>
#include <boost/multiprecision/mpfr.hpp>
#include <cstring>
#include <new>
#include <utility>

#include "runtime/big_float_mpfr.h"
#include "runtime/cancellation.h"

namespace abound::runtime {
namespace {

using BoostBackend = boost::multiprecision::mpfr_float_backend<0>;

// Boost's back end, with the choice of precision taken from it. What Boost would choose depends on
// its version, and on defaults that any code in the process may set, in some versions for all
// threads at once.
class Backend : public BoostBackend {
 public:
  // Boost counts decimal digits, so it is asked only for enough room.
  explicit Backend(mpfr_prec_t bits) : BoostBackend(0UL, digits_that_hold(bits)) {
    mpfr_set_prec(m_data, bits);
  }
  // Unlike `data`, this is also for one that was moved from.
  mpfr_ptr number() { return m_data; }

 private:
  static unsigned digits_that_hold(mpfr_prec_t bits) {
    return static_cast<unsigned>(bits * 301 / 1000 + 1);
  }
};

// Allocating a short number costs more than adding or multiplying it, so each thread keeps some
// that it is done with. MPFR's numbers may be moved byte by byte.
class Spares {
 public:
  // Makes a number of any value at `place`.
  static void make(std::byte* place, mpfr_prec_t bits) {
    if (count_ <= 0) {
      new (place) Backend(bits);
      return;
    }
    std::memcpy(place, kept_[--count_], sizeof(Backend));
    mpfr_ptr number = at(place).number();
    if (mpfr_get_prec(number) != bits) mpfr_set_prec(number, bits);
  }

  static void discard(std::byte* place) {
    const mpfr_srcptr number = at(place).number();
    if (number->_mpfr_d == nullptr) return;
    if (count_ == unopened) open();
    if (count_ < 0 || count_ == capacity || mpfr_get_prec(number) > most_bits) {
      return at(place).~Backend();
    }
    std::memcpy(kept_[count_++], place, sizeof(Backend));
  }

  // Leaves `from` without digits, as Boost's own move does.
  static void move(std::byte* to, std::byte* from) {
    std::memcpy(to, from, sizeof(Backend));
    at(from).number()->_mpfr_d = nullptr;
  }

  static Backend& at(std::byte* place) { return *std::launder(reinterpret_cast<Backend*>(place)); }

 private:
  static constexpr int capacity = 128, unopened = -1, closed = -2;
  static constexpr mpfr_prec_t most_bits = 4096;

  // Numbers may be destroyed after the thread's end has closed this.
  static void open() {
    static thread_local const Spares until_exit;
    count_ = 0;
  }
  ~Spares() {
    while (count_ > 0) at(kept_[--count_]).~Backend();
    count_ = closed;
  }

  alignas(Backend) static inline thread_local std::byte kept_[capacity][sizeof(Backend)];
  static inline thread_local int count_ = unopened;
};

thread_local int working_bits = WorkingPrecision::of_double;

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

struct BigFloatAccess {
  static_assert(sizeof(Backend) <= sizeof(BigFloat::storage_));
  static Backend& backend(BigFloat& x) {
    return *std::launder(reinterpret_cast<Backend*>(x.storage_));
  }
  static const Backend& backend(const BigFloat& x) {
    return *std::launder(reinterpret_cast<const Backend*>(x.storage_));
  }
};

WorkingPrecision::WorkingPrecision(int bits) : saved_(std::exchange(working_bits, bits)) {}
WorkingPrecision::~WorkingPrecision() { working_bits = saved_; }
int WorkingPrecision::bits() { return working_bits; }

mpfr_ptr raw(BigFloat& x) { return BigFloatAccess::backend(x).data(); }
mpfr_srcptr raw(const BigFloat& x) { return BigFloatAccess::backend(x).data(); }

// Every result of arithmetic starts here, so this is where work on very long numbers is cut short.
BigFloat::BigFloat() {
  const std::int64_t words = working_bits / 64;
  poll(20 + words * words);
  Spares::make(storage_, working_bits);
  mpfr_set_zero(raw(*this), 1);
}
BigFloat::BigFloat(double value) {
  Spares::make(storage_, std::max(working_bits, WorkingPrecision::of_double));
  mpfr_set_d(raw(*this), value, MPFR_RNDN);
}
BigFloat::BigFloat(const BigFloat& other) {
  Spares::make(storage_, mpfr_get_prec(raw(other)));
  mpfr_set(raw(*this), raw(other), MPFR_RNDN);
}
BigFloat::BigFloat(BigFloat&& other) noexcept { Spares::move(storage_, other.storage_); }
BigFloat& BigFloat::operator=(const BigFloat& other) {
  if (this != &other) *this = BigFloat(other);
  return *this;
}
BigFloat& BigFloat::operator=(BigFloat&& other) noexcept {
  std::swap(*Spares::at(storage_).number(), *Spares::at(other.storage_).number());
  return *this;
}
BigFloat::~BigFloat() { Spares::discard(storage_); }

double BigFloat::to_double(Rounding rounding) const {
  return mpfr_get_d(raw(*this), to_mpfr(rounding));
}

std::string BigFloat::to_decimal(int digits, Rounding rounding) const {
  if (mpfr_zero_p(raw(*this))) return "0";
  return printed_number("%.*R*g", digits, to_mpfr(rounding), raw(*this));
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
