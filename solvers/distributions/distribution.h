// The distribution of a random variable, as a query states it.
#pragma once

#include "ir/function.h"

namespace abound::solvers {

struct Distribution {
  enum class Kind : std::uint8_t {
    Uniform,
    Beta,
    TruncNormal,
    Samples,
    Moments,  // Any distribution on [a, b] that has them.
    Normal,
    Exponential,
  };

  struct Form {
    std::string_view name, parameters;
    std::size_t count;
  };
  // In the order of Kind.
  static constexpr Form forms[] = {
      {"uniform", "a, b", 2},
      {"beta", "p, q", 2},
      {"truncnormal", "mu, sigma, a, b", 4},
      {"samples", "TENSOR", 1},
      {"moments", "mean, variance, a, b", 4},
      {"normal", "mu, sigma", 2},
      {"exponential", "rate", 1},
  };

  bool has_infinite_support() const { return kind == Kind::Normal || kind == Kind::Exponential; }

  Kind kind = Kind::Uniform;
  std::vector<ir::Function> arguments;  // Functions of no variables, so that they stay exact.
  ir::Location location;                // For errors in them.
};

}  // namespace abound::solvers
