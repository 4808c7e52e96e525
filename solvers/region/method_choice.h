// Which enclosures a search should use, going by the form of its function. No bound rests on it.
#pragma once

#include "ir/lower.h"

namespace abound::solvers {

struct MethodChoice {
  int degree;
  ir::Method method;
  bool blames = false;  // As in ir::LowerOptions.
  // For a rival: the work, in interval operations, that it has to earn before its first try.
  double entry_fee = 0;
};

// All are of degree 2 or less. Of the first three lists, the first entry within the limits is
// taken.
struct MethodPlan {
  std::vector<MethodChoice> for_boxes;
  // For derivatives at points, and for values alone. If none, the one for boxes serves.
  std::vector<MethodChoice> for_points, for_values;
  // These get the boxes that are left open, for as long as they close enough of them.
  std::vector<MethodChoice> rivals;
  // Whether they need the tensors as they are, which a split into parts would spell out.
  bool needs_tensors = false;
  bool has_kinks = false;
  // For one look at the ranges of many outputs.
  ir::LowerOptions for_ranges = {.degree = 0};
};

bool has_kink(const ir::Node& node);

MethodPlan plan_methods(const ir::Function& function);

}  // namespace abound::solvers
