// The options of queries.
#pragma once

#include <optional>
#include <span>

#include "solvers/descend.h"

namespace abound::api {

enum class BoundMethod : std::uint8_t { Fast, Tight, Sharp, Lagrange, Affine, Backward, Diagonal };

// Each kind of query reads those that api/catalog.cpp lists for it.
struct Options {
  static constexpr double default_timeout = 60;  // Of a search.

  int bits() const { return precision.value_or(runtime::WorkingPrecision::of_double); }

  std::optional<int> degree;
  BoundMethod method = BoundMethod::Fast;
  solvers::DescentMethod descent = solvers::DescentMethod::SafeRate;
  solvers::Direction direction = solvers::Direction::Gradient;
  runtime::Bilinear bilinear = runtime::Bilinear::Auto;
  double slack = 0.01;
  std::optional<ir::Rational> tol, rtol;
  ir::Rational within;  // What the sides of an equation among the constraints may differ by.
  std::optional<std::int64_t> cells;  // Along each variable.
  std::int64_t steps = 100;
  // Without it the result is in doubles, and a search takes the bits that it needs.
  std::optional<int> precision;
  std::optional<double> timeout;              // Seconds.
  std::size_t memory = std::size_t{2} << 30;  // Bytes.
  bool trace = false;
  std::string plot, save, checkpoint;  // Paths for the client to use. Empty if not asked for.
};

// The value that a user gave to an option, in whatever form the client has it. Each function throws
// ir::Error if the value is not of that kind.
class OptionValue {
 public:
  virtual ~OptionValue() = default;

  virtual ir::Rational number() const = 0;
  virtual std::int64_t integer() const = 0;
  virtual bool truth() const = 0;
  // The index of the word that it is.
  virtual std::size_t choice(std::span<const std::string_view> words) const = 0;
  virtual std::string path(std::string_view extension) const = 0;
  // The error that says "NAME must " + demand.
  virtual ir::Error error(const std::string& demand) const = 0;
};

struct OptionForm {
  std::string_view name;
  // Checks the value, and stores it.
  void (*set)(const OptionValue& value, Options& options);
  std::span<const std::string_view> words;  // Its values, if they are words.
};

}  // namespace abound::api
