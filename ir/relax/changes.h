// The forward pass of the diagonal method: how each value's change follows from those of its
// sources. A value's change is its difference from some number of its center.
#pragma once

#include <map>

#include "ir/expand/local.h"
#include "ir/relax/inputs.h"
#include "ir/relax/lines.h"

namespace abound::ir::relax {

// With d for the sources' changes, the value's change is both of
//
//   sum of slope(d) + sum of curvature * d^2 + the products,        sum of secant(d).
struct Change {
  struct Source {
    Value value;
    LinearMap slope;
    Value secant;                     // The factor that the same map has in the second sum.
    Value curvature = Emitter::zero;  // Elementwise.
  };
  // coefficient * d_first * d_second, elementwise.
  struct Product {
    int first, second;
    Value coefficient;
  };

  Value center = Emitter::zero;
  std::vector<Source> sources;  // None for a variable.
  std::vector<Product> products;
  bool is_matrix_product = false;  // Then the one product is d_0 @ d_1.

  // Any positive number does for a weight. The bounds are best if it is the largest change.
  Value weight = Emitter::one;
  // Holds the sum of |secant|(weight) over the sources, or a number above it.
  Value reach = Emitter::zero;
};

// Holds a number that is at least the magnitude of each in `a`, and is a point if that is bounded.
Value magnitude_bound(Value a, Emitter& emitter);

class Changes final : public Follower {
 public:
  Changes(const Function& function, Emitter& emitter);

  void follow(const Visit& visit) override;
  Value narrowed(Value v, Value known) override;
  // Null unless it varies.
  const Change* of(Value v) const { return changes_[v] ? &*changes_[v] : nullptr; }

 private:
  // Each element of the value is a function of one element of `leaf`, so the ordinary rules apply.
  struct Univariate {
    Value leaf = no_value;
    Polynomial polynomial;
  };

  Value common_leaf(const Visit& visit) const;
  void start_leaf(const Visit& visit);
  Change univariate(const Visit& visit, Value leaf);
  Change linear(const Line& line);
  Change matrix_product(const Visit& visit);
  Change elementwise(const Visit& visit);
  Value narrower_secant(const Visit& visit, Value secant, Value is_regular);
  Value sealed(Value a) const;

  const Function& function_;
  Emitter& emitter_;
  MatrixAlgebra algebra_;
  bool has_conditions_;
  std::vector<std::optional<Change>> changes_;
  std::vector<Univariate> univariates_;
  std::map<Value, LocalExpansion> leaves_;
};

}  // namespace abound::ir::relax
