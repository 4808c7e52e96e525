// The values that are functions of one pivot, in exact arithmetic.
#pragma once

#include <set>

#include "ir/exact/series.h"
#include "ir/removable/dominators.h"

namespace abound::ir {

// The exact value of each constant of a function, found at need. One that has none that is the same
// in all its elements is an opaque symbol.
class ExactConstants {
 public:
  explicit ExactConstants(const Function& function) : function_(function) {}
  const ExactNumber& of(Value constant, int depth = 0);

 private:
  const Function& function_;
  std::map<Value, ExactNumber> known_;
};

// Values of the pivot at which `divisor`, which is the pivot or descends from it, may be 0.
std::set<ExactNumber> guess_zeros(const Function& function, const Dominators& tree,
                                  ExactConstants& constants, Value divisor, Value pivot);

}  // namespace abound::ir
