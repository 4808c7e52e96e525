// Linear programs, by COIN-OR's Clp. No bound relies on the accuracy of its results.
#pragma once

#include <memory>
#include <span>
#include <vector>

namespace abound::solvers::optimization {

class LinearProgram {
 public:
  enum class Result : std::uint8_t { Solved, Infeasible, Failed };
  struct Entry {
    int row, column;
    double value;
  };
  struct Limits {
    void clear() { lower.clear(), upper.clear(); }
    void add(double lo, double hi);

    std::vector<double> lower, upper;
  };

  // The library is loaded at the first call. With those that it needs, that takes as long as a
  // whole easy query.
  static bool is_available();

  LinearProgram();

  // Takes the members below. With as many rows and columns as before, the last basis stays.
  void load();
  Result minimize(std::span<const double> cost);

  Limits columns, rows;
  std::vector<Entry> entries;
  // If solved. If infeasible, the multipliers or their opposites combine the rows to show it.
  std::vector<double> point, multipliers;
  int steps = 0;  // Of the simplex method.

 private:
  std::unique_ptr<void, void (*)(void*)> model_;
  std::vector<unsigned char> basis_;
  bool is_feasible_ = false;  // Whether the basis is.
};

}  // namespace abound::solvers::optimization
