// The parts that queries are made of. Every expression in them is IR.
#pragma once

#include "api/options.h"
#include "solvers/distributions/distribution.h"
#include "solvers/inequality.h"

namespace abound::api {

using solvers::Distribution;
using solvers::Inequality;

// A function of no variables and no given parameters.
using Constant = ir::Function;

Constant constant(const ir::Rational& number);

// Where one variable lies. Each constant is a scalar or has the variable's shape. If the query
// takes nested limits, a scalar's ends may instead be functions of the variables before it.
struct VariableRegion {
  std::optional<Constant> lo, hi;  // Absent if infinite.
  std::optional<Constant> center;  // Where to expand, or for descend where to start.
  ir::Location location;
  bool lacks_lo = false, lacks_hi = false;  // Whether that end, if finite, is left out.
};

// One for each variable.
using Region = std::vector<VariableRegion>;

// How the user wrote a query, for results and messages to quote. All of it may be left out.
struct Origin {
  // Of the option's value, or else of the query.
  ir::Location location_of(std::string_view option) const;
  // Warns if the user set this option. `when` completes "it has no effect".
  void ignore(std::string_view option, std::string_view when);

  ir::Location location;
  std::string text;           // The whole statement.
  std::string subject = "f";  // Its expression or its claim.
  std::string constraints;    // What follows `subject to`.
  std::vector<std::pair<std::string_view, ir::Location>> options;
  std::vector<ir::Error> warnings;
  std::vector<std::shared_ptr<const void>> sources;  // What its locations point into.
};

// Compiles an enclosure whose region and given parameters come with each call. Copies are cheap,
// and share the compiled code.
struct Kernel {
  std::string name;
  std::shared_ptr<const ir::Function> function;
  Options options;
  Origin origin;
};

// What a client has gathered for a query of any kind. Those that the kind does not take are empty.
struct Clauses {
  std::string name;
  ir::Function function;
  Inequality claim;
  const Kernel* kernel = nullptr;
  Region region;
  std::vector<Inequality> constraints;
  Distribution distribution;
  std::vector<Constant> given;
  Options options;
  Origin origin;
};

}  // namespace abound::api
