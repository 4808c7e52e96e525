// Values as bytes, for checkpoints and for other processes. docs/long-searches.md has the layout.
//
// A struct takes part by listing its members in `static void fields(auto& self, auto& coder)`.
#pragma once

#include <bit>
#include <cstring>
#include <functional>
#include <map>
#include <optional>

#include "ir/function.h"

namespace abound::ir {

static_assert(std::endian::native == std::endian::little, "numbers are copied as they are");

template <class T>
concept PlainValue = std::is_arithmetic_v<T> || std::is_enum_v<T>;

class Encoder {
 public:
  template <class... Values>
  void operator()(const Values&... values) {
    (put(values), ...);
  }

  std::string bytes;

 private:
  template <PlainValue T>
  void put(T x) {
    bytes.append(reinterpret_cast<const char*>(&x), sizeof x);
  }
  void put(const std::string& text);
  void put(const runtime::BigFloat& x);
  void put(const Rational& x) { put(x.to_string()); }
  void put(const Data& data) { (*this)(data.lo, data.hi, data.exact); }
  template <class Real>
  void put(const runtime::Interval<Real>& x) {
    (*this)(x.lo(), x.hi);
  }
  template <class T>
  void put(const std::vector<T>& all) {
    put(all.size());
    for (const T& each : all) put(each);
  }
  template <class Key, class T>
  void put(const std::map<Key, T>& all) {
    put(all.size());
    for (const auto& [key, value] : all) (*this)(key, value);
  }
  template <class T>
  void put(const std::optional<T>& x) {
    x ? (*this)(true, *x) : put(false);
  }
  template <class T>
  void put(const std::shared_ptr<const T>& x) {
    x ? (*this)(true, *x) : put(false);
  }
  template <class T>
    requires requires(const T& x, Encoder& self) { T::fields(x, self); }
  void put(const T& x) {
    T::fields(x, *this);
  }
};

// What a Decoder throws. Its user knows where the bytes came from.
struct Undecodable : std::runtime_error {
  Undecodable() : runtime_error("the state of a search is damaged") {}
};

// Takes any bytes, and allocates no more than a multiple of their number.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : rest_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }
  template <class T>
  T next() {
    T value{};
    get(value);
    return value;
  }
  bool is_done() const { return rest_.empty(); }

  static void require(bool holds) {
    if (!holds) throw Undecodable();
  }

 private:
  std::string_view take(std::size_t count) {
    require(count <= rest_.size());
    return std::exchange(rest_, rest_.substr(count)).substr(0, count);
  }

  template <PlainValue T>
  void get(T& x) {
    std::memcpy(&x, take(sizeof x).data(), sizeof x);
  }
  void get(bool& x);
  void get(std::string& text) { text = take(next<std::size_t>()); }
  void get(runtime::BigFloat& x);
  void get(Rational& x);
  void get(Data& data);
  template <class Real>
  void get(runtime::Interval<Real>& x) {
    const Real lo = next<Real>(), hi = next<Real>(), infinite = runtime::infinity;
    require(lo <= hi && lo < infinite && hi > -infinite);
    x = runtime::Interval<Real>::between(lo, hi);
  }
  template <class T>
  void get(std::vector<T>& all) {
    all.clear();
    for (auto left = next<std::size_t>(); left > 0; --left) all.push_back(next<T>());
  }
  template <class Key, class T>
  void get(std::map<Key, T>& all) {
    for (auto left = next<std::size_t>(); left > 0; --left) get(all[next<Key>()]);
  }
  template <class T>
  void get(std::optional<T>& x) {
    x = next<bool>() ? std::optional(next<T>()) : std::nullopt;
  }
  template <class T>
  void get(std::shared_ptr<const T>& x) {
    x = next<bool>() ? std::make_shared<const T>(next<T>()) : nullptr;
  }
  template <class T>
    requires requires(T& x, Decoder& self) { T::fields(x, self); }
  void get(T& x) {
    T::fields(x, *this);
  }

  std::string_view rest_;
};

// A function's tensors stand in it by name, since they may be large and shared. The names of its
// parameters and its places in the program are left out, so equal functions give equal bytes.
using DataPointer = std::shared_ptr<const Data>;
void encode(const Function& function, const std::function<std::string(const DataPointer&)>& name_of,
            Encoder& out);
Function decode_function(Decoder& in, const std::function<DataPointer(const std::string&)>& named);

}  // namespace abound::ir
