// What the pictures of all answers are made from.
#pragma once

#include "api/output/output.h"
#include "api/plot/plot.h"

namespace abound::api {

class Illustrator {
 public:
  // The statement without its options, which are mostly the picture's own path.
  std::string title() const;
  // The query's function over its region, with these values for its given parameters.
  plot::Subject subject(const std::vector<double>& given = {}) const;

  const QueryView& query;
  const Result& result;
};

// NaN if it is unbounded.
double middle_of(const Interval<double>& x);

// The first output of a function of one variable, at each x. NaN where it may have no value.
std::vector<double> sample(const ir::Function& function, const std::vector<double>& given,
                           const std::vector<double>& xs);

}  // namespace abound::api
