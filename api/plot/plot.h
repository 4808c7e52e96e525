// The picture of each query, from plain data. Call these in round-to-nearest.
#pragma once

#include <functional>

#include "api/plot/figure.h"
#include "solvers/search.h"

namespace abound::api::plot {

// What a query was about. Pictures of the region show its first two variables.
struct Subject {
  std::string title;                   // The query as written.
  std::string name;                    // Its expression as written.
  std::vector<std::string> variables;  // Flat.
  std::vector<Span> region;            // Ends may be infinite.
  // The function at each x, or NaN where it has no value. Only called if there is one variable.
  std::function<std::vector<double>(const std::vector<double>& xs)> sample;
};

struct Term {
  std::vector<int> powers;  // One for each variable.
  Span coefficient;
};

// One variable: the function between its bounds. More: a heat map of the gap between the bounds,
// with any variables past the second at their centers.
Figure enclosure_figure(const Subject& subject, const std::vector<double>& center,
                        const std::vector<Term>& terms);

// One search for an optimum: `range` has two.
struct Search {
  std::string name;  // "minimum" or "maximum".
  std::vector<solvers::Progress> history;
  std::vector<solvers::KeptBox> boxes;
  std::vector<double> point;  // The best one found. May be empty.
};

// The boxes, and the bracket as it closes.
Figure search_figure(const Subject& subject, const std::vector<Search>& searches);

// The boxes, and a mark at the middle of each of `found`. `unsettled` are drawn as they are.
Figure solutions_figure(const Subject& subject, const std::vector<solvers::KeptBox>& boxes,
                        const std::vector<solvers::KeptBox>& found,
                        const std::vector<solvers::KeptBox>& unsettled);

// The cells, and the width of the bracket as it closes.
Figure integral_figure(const Subject& subject, const std::vector<solvers::KeptBox>& cells,
                       const std::vector<solvers::Progress>& history);

// The bracket of the gap and its width, by degree.
Figure jensen_figure(const std::string& title, const std::vector<solvers::Progress>& by_degree);

// The loss by step, the start first, on a logarithmic scale if it spans several decades.
Figure descent_figure(const std::string& title, const std::string& name,
                      const std::vector<double>& losses);

}  // namespace abound::api::plot
