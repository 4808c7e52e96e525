// Checked statements, ready to run. Every expression in them is already IR.
#pragma once

#include <memory>
#include <optional>

#include "ir/function.h"
#include "runtime/tensor.h"

namespace abound::frontend {

struct Source;

// A function of no variables and no given parameters.
using Constant = ir::Function;

enum class QueryKind : std::uint8_t {
  Bound,
  Range,
  Minimize,
  Maximize,
  Prove,
  Integrate,
  Jensen,
  Descend,
  Kernel,
  Call,
  Print,
};

// The keyword that starts the query.
const char* keyword(QueryKind kind);

enum class BoundMethod : std::uint8_t { Fast, Tight, Sharp, Lagrange };
enum class DescentMethod : std::uint8_t { SafeRate, SafeCombination, Direct };

// Checked against their limits and the kind of query.
struct Options {
  std::optional<int> degree;
  BoundMethod method = BoundMethod::Fast;
  DescentMethod descent = DescentMethod::SafeRate;
  runtime::Bilinear bilinear = runtime::Bilinear::Auto;
  double slack = 0.01;
  ir::Rational tolerance = ir::Rational(1) / 1'000'000'000;
  std::optional<std::int64_t> cells;  // Along each variable.
  std::int64_t steps = 100;
  int precision = 53;
  double timeout = 60;
  std::size_t memory = std::size_t{2} << 30;  // Bytes; written in GiB.
  bool trace = false;
  std::string plot, save;  // Resolved against the source's folder. Empty if not asked for.
};

// Where one variable lies. Each constant is a scalar or has the variable's shape.
struct Domain {
  std::optional<Constant> lo, hi;  // Absent if infinite.
  std::optional<Constant> center;  // After `at`, or after `from` for descend.
  ir::Location location;
};

// The claim that `margin` >= 0, or > 0, for each of its outputs.
struct Inequality {
  ir::Function margin;  // Of the query's variables.
  bool strict = false;
};

struct Distribution {
  enum class Kind : std::uint8_t { Uniform, Beta, TruncNormal, Samples, Moments };

  Kind kind = Kind::Uniform;
  std::vector<Constant> arguments;  // Scalars, except the one tensor of `Samples`.
  ir::Location location;
};

struct Query {
  QueryKind kind = QueryKind::Bound;
  ir::Location location;  // Of the keyword.
  std::string text;       // The whole statement as written.
  std::string subject;    // Its expression as written.
  // For prove, the margin of the claim. For call, empty.
  ir::Function function;
  bool strict = false;          // Of prove.
  std::vector<Domain> domains;  // One for each variable. Empty for kernel, jensen and print.
  std::vector<Inequality> constraints;
  Distribution distribution;
  Options options;

  std::string name;                     // Of the kernel that is defined or called.
  std::shared_ptr<const Query> kernel;  // What a call calls.
  std::vector<Constant> given;          // A call's value for each given parameter, in its shape.

  // Keeps the texts that its locations point into, for Checker::describe.
  std::vector<std::shared_ptr<const Source>> sources;
};

}  // namespace abound::frontend
