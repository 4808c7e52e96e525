// A result as named fields, for programs.
#pragma once

#include "api/result.h"
#include "api/view.h"
#include "ir/monomial.h"

namespace abound::api {

// A format, such as JSON, implements the first group of functions. Within a list, names are null.
class Fields {
 public:
  using Name = const char*;

  Fields(const QueryView& of_query, const Result& of_result) : query(of_query), result(of_result) {}
  virtual ~Fields() = default;

  virtual void text(Name name, std::string_view value) = 0;
  virtual void flag(Name name, bool value) = 0;
  virtual void integer(Name name, std::int64_t value) = 0;
  virtual void number(Name name, double value) = 0;
  // As a list of its two ends, unless the format has something better.
  virtual void interval(Name name, const Interval<double>& value);
  // These two are for results above 53 bits. The ends are decimals, and a coordinate is exact.
  virtual void wide_interval(Name name, const std::string& lo, const std::string& hi) = 0;
  virtual void wide_coordinate(Name name, const BigFloat& value) = 0;
  virtual void list(Name name, std::size_t size, const std::function<void(std::size_t)>& item) = 0;
  virtual void object(Name name, const std::function<void()>& fields) = 0;

  // All fields of the result. `file` is where its query stands.
  void write_result(const std::string& file);

  // Any number of the result's precision in the range of doubles has a decimal this short.
  int exact_digits() const { return 2 * result.precision + 1000; }

  // At the result's precision.
  void bracket(Name name, const Bracket& value);
  // Something is claimed all over a region, so its ends are not rounded outward.
  void region(Name name, const Bracket& side);
  void element(Name name, const Brackets& row, std::size_t i);
  void brackets(Name name, const Brackets& row);
  void coordinate(Name name, const BigFloat& value);
  void point(Name name, const std::optional<std::vector<BigFloat>>& found);
  void box(Name name, const solvers::Surroundings<BigFloat>& sides);
  void monomial(const ir::Monomial& term, std::size_t variables);
  void shape(const ir::Shape& extents);
  void variables();

  const QueryView& query;
  const Result& result;
  bool is_sparse = false;  // Whether a monomial lists its factors, and not every variable's power.
};

}  // namespace abound::api
