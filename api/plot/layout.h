// What both renderers share: where numbers fall on an axis, its ticks, and text that is safe to
// show.
#pragma once

#include <string_view>

#include "api/plot/figure.h"

namespace abound::api::plot {

struct Tick {
  double fraction = 0;
  std::string label;
};

class Scale {
 public:
  // Spans the axis's limits, or else the finite `data` and this share more at each end.
  Scale(const Axis& axis, const std::vector<double>& data, double margin);

  // 0 and 1 at the two ends. Far and infinite values stop some way outside, and NaN stays NaN.
  double fraction(double value) const;
  // At least two, and no more than about `most`.
  std::vector<Tick> ticks(int most) const;
  // The axis's label, less the offset if the ticks would be too long without one.
  std::string caption() const;

 private:
  Axis axis_;
  double lo_ = 0;  // On a logarithmic axis, the ends are logarithms.
  double hi_ = 1;
  double offset_ = 0;
};

struct Scales {
  explicit Scales(const Panel& panel);

  Scale x, y;
  std::optional<Scale> heat;
};

// One line of valid UTF-8 with no control characters, shortened to `most` characters.
std::string printable(std::string_view text, std::size_t most);

}  // namespace abound::api::plot
