#include "api/plot/plot.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace abound::api::plot {
namespace {

using Kind = Series::Kind;
using runtime::infinity;
using History = std::vector<solvers::Progress>;

constexpr int curve_steps = 400;
constexpr int heat_steps = 48;
constexpr std::size_t most_points = 1000;
constexpr std::size_t most_dots = 40;
constexpr std::array palette = {Colour::Blue, Colour::Orange};  // One for each search.

Span span_of(const runtime::Interval<double>& interval) { return {interval.lo(), interval.hi}; }

// The part of a variable's region that is shown: all of it, or a stretch around `focus`.
Span window(const Subject& subject, std::size_t variable, double focus = 0) {
  Span span = subject.region[variable];
  focus = std::min(std::max(focus, span.lo), span.hi);
  const double reach = 5 * std::max(1.0, std::abs(focus));
  if (!std::isfinite(span.lo)) span.lo = std::max(focus - reach, -runtime::largest_double);
  if (!std::isfinite(span.hi)) span.hi = std::min(focus + reach, runtime::largest_double);
  return span;
}

Axis variable_axis(const Subject& subject, std::size_t variable, double focus = 0) {
  return {.label = subject.variables[variable], .limits = window(subject, variable, focus)};
}

double along(const Span& span, double fraction) { return std::lerp(span.lo, span.hi, fraction); }

// The function over a span, at even steps and at `also`, where narrow features may be.
Series graph(const Subject& subject, const Span& span, std::vector<double> also) {
  std::erase_if(also, [&](double x) { return !(span.lo <= x && x <= span.hi); });
  for (int i = 0; i <= curve_steps; ++i) also.push_back(along(span, 1.0 * i / curve_steps));
  std::ranges::sort(also);
  also.erase(std::unique(also.begin(), also.end()), also.end());
  std::vector<double> ys = subject.sample ? subject.sample(also) : std::vector<double>();
  ys.resize(also.size(), std::nan(""));
  Series series{Kind::Line, subject.name, Colour::Ink};
  for (std::size_t i = 0; i < also.size(); ++i) series.points.push_back({also[i], ys[i]});
  return series;
}

Span finite_span(const std::vector<Point>& points, Span span = {infinity, -infinity}) {
  for (const Point& point : points) {
    if (std::isfinite(point.y)) span = {std::min(span.lo, point.y), std::max(span.hi, point.y)};
  }
  return span;
}

// Holds 0 and all values but the highest and the lowest twentieth.
Span usual_span(std::vector<Point> points) {
  std::erase_if(points, [](const Point& point) { return !std::isfinite(point.y); });
  std::ranges::sort(points, {}, &Point::y);
  const auto outliers = std::ssize(points) / 20;
  return finite_span({points.begin() + outliers, points.end() - outliers}, {0, 0});
}

// Shows all of `main`, and as much of `all` as leaves it about a quarter of the height.
std::optional<Span> limits_around(const Span& main, const Span& all) {
  if (!(main.lo < main.hi)) return std::nullopt;
  const double room = 1.5 * (main.hi - main.lo);
  const Span span{std::max(all.lo, main.lo - room), std::min(all.hi, main.hi + room)};
  const double margin = 0.06 * (span.hi - span.lo);
  return Span{span.lo - margin, span.hi + margin};
}

// A line through at most about `most_points` of these, the last one included.
Series curve(std::string name, Colour colour, const std::vector<Point>& points) {
  Series series{points.size() <= most_dots ? Kind::DottedLine : Kind::Line, std::move(name),
                colour};
  const std::size_t stride = points.size() / most_points + 1;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i % stride == 0 || i + 1 == points.size()) series.points.push_back(points[i]);
  }
  auto is_finite = [](const Point& point) { return std::isfinite(point.y); };
  if (!series.name.empty() && std::ranges::count_if(points, is_finite) <= 1 &&
      std::ranges::any_of(points, [](const Point& point) { return std::isinf(point.y); })) {
    series.name += " (infinite)";
  }
  return series;
}

void add_band(Panel& panel, const Series& lower, const Series& upper) {
  panel.series.push_back({Kind::Band, "", lower.colour, lower.points, upper.points});
  panel.series.push_back(lower);
  panel.series.push_back(upper);
}

Span evaluate(const std::vector<Term>& terms, const std::vector<double>& offsets) {
  Span sum;
  for (const auto& [powers, coefficient] : terms) {
    double monomial = 1;
    for (std::size_t i = 0; i < powers.size(); ++i) {
      if (powers[i] > 0) monomial *= i < offsets.size() ? std::pow(offsets[i], powers[i]) : 0;
    }
    auto times = [&](double end) { return end == 0 || monomial == 0 ? 0 : end * monomial; };
    sum.lo += times(monomial < 0 ? coefficient.hi : coefficient.lo);
    sum.hi += times(monomial < 0 ? coefficient.lo : coefficient.hi);
  }
  return sum;
}

Panel bounds_panel(const Subject& subject, double center, const std::vector<Term>& terms) {
  Panel panel{variable_axis(subject, 0, center), {.label = "value"}};
  const Series function = graph(subject, *panel.x.limits, {center});
  std::vector<Point> lower, upper;
  for (const Point& point : function.points) {
    const Span bounds = evaluate(terms, {point.x - center});
    lower.push_back({point.x, bounds.lo});
    upper.push_back({point.x, bounds.hi});
  }
  // A bound that is finite only at the center would show as a spike.
  for (std::vector<Point>* bound : {&lower, &upper}) {
    for (std::size_t i = 1; i + 1 < bound->size(); ++i) {
      const double beside = (*bound)[i - 1].y;
      if (std::isinf(beside) && beside == (*bound)[i + 1].y) (*bound)[i].y = beside;
    }
  }
  add_band(panel, curve("lower bound", Colour::Blue, lower),
           curve("upper bound", Colour::Orange, upper));
  panel.series.push_back(function);
  const auto middle = std::ranges::find(function.points, center, &Point::x);
  if (middle != function.points.end()) {
    panel.series.push_back({Kind::Marks, "center", Colour::Pink, {*middle}});
  }
  const Span main = finite_span(function.points);
  panel.y.limits = limits_around(main, finite_span(lower, finite_span(upper, main)));
  return panel;
}

Panel gap_panel(const Subject& subject, const std::vector<double>& center,
                const std::vector<Term>& terms) {
  Panel panel{variable_axis(subject, 0, center[0]), variable_axis(subject, 1, center[1])};
  panel.heat.label =
      center.size() > 2 ? "gap, other variables at the center" : "gap between the bounds";
  Series heat{Kind::Heat, "gap", Colour::Blue};
  Series unbounded{Kind::Boxes, "infinite gap", Colour::Orange};
  for (int i = 0; i < heat_steps; ++i) {
    for (int j = 0; j < heat_steps; ++j) {
      auto part = [](const Axis& axis, double step) {
        return Span{along(*axis.limits, step / heat_steps),
                    along(*axis.limits, (step + 1) / heat_steps)};
      };
      Tile tile{part(panel.x, i), part(panel.y, j)};
      const Span bounds =
          evaluate(terms, {along(tile.x, 0.5) - center[0], along(tile.y, 0.5) - center[1]});
      tile.value = bounds.hi - bounds.lo;
      (std::isfinite(tile.value) ? heat : unbounded).tiles.push_back(tile);
    }
  }
  if (!heat.tiles.empty()) panel.series.push_back(std::move(heat));
  if (!unbounded.tiles.empty()) panel.series.push_back(std::move(unbounded));
  panel.series.push_back({Kind::Marks, "center", Colour::Pink, {{center[0], center[1]}}});
  return panel;
}

// With one variable the function's graph will go on top. With more, the axes are the first two.
Panel region_panel(const Subject& subject, double focus = 0) {
  Panel panel{variable_axis(subject, 0, focus), {.label = "value"}};
  if (subject.variables.size() > 1) panel.y = variable_axis(subject, 1);
  return panel;
}

Tile tile_of(const solvers::KeptBox& box) {
  return {span_of(box.sides[0]), span_of(box.sides.size() > 1 ? box.sides[1] : box.range)};
}

template <class Value>
std::vector<Point> trace(const History& history, Value value) {
  std::vector<Point> points;
  points.reserve(history.size());
  for (const auto& [work, bracket] : history) {
    points.push_back({static_cast<double>(work), value(span_of(bracket))});
  }
  return points;
}

std::vector<Point> lower_ends(const History& history) {
  return trace(history, [](Span bracket) { return bracket.lo; });
}
std::vector<Point> upper_ends(const History& history) {
  return trace(history, [](Span bracket) { return bracket.hi; });
}
std::vector<Point> widths(const History& history) {
  return trace(history, [](Span bracket) { return bracket.hi - bracket.lo; });
}

Panel width_panel(const char* work) {
  return {{.label = work, .integer = true}, {.label = "width", .logarithmic = true}};
}

Panel boxes_panel(const Subject& subject, const std::vector<Search>& searches) {
  const bool has_point = !searches.empty() && !searches[0].point.empty();
  Panel panel = region_panel(subject, has_point ? searches[0].point[0] : 0);
  const bool is_graph = subject.variables.size() == 1;
  std::vector<double> best;
  for (std::size_t i = 0; i < searches.size(); ++i) {
    Series boxes{Kind::Boxes, "boxes for the " + searches[i].name, palette[i % 2]};
    for (const solvers::KeptBox& box : searches[i].boxes) boxes.tiles.push_back(tile_of(box));
    if (!boxes.tiles.empty()) panel.series.push_back(std::move(boxes));
    if (!searches[i].point.empty()) best.push_back(searches[i].point[0]);
  }
  Series function;
  if (is_graph) {
    function = graph(subject, *panel.x.limits, best);
    const Span main = finite_span(function.points);
    const double room = 0.2 * (main.hi - main.lo);
    panel.y.limits = limits_around(main, {main.lo - room, main.hi + room});
    panel.series.push_back(function);
  }
  Series marks{Kind::Marks, "best point", Colour::Pink};
  for (const Search& search : searches) {
    if (search.point.empty()) continue;
    const auto on_graph = std::ranges::find(function.points, search.point[0], &Point::x);
    if (on_graph != function.points.end()) marks.points.push_back(*on_graph);
    if (!is_graph) marks.points.push_back({search.point[0], search.point[1]});
  }
  if (!marks.points.empty()) panel.series.push_back(std::move(marks));
  return panel;
}

Panel cells_panel(const Subject& subject, const std::vector<solvers::KeptBox>& cells) {
  Panel panel = region_panel(subject);
  Series outlines{Kind::Boxes, "cells", Colour::Blue};
  Series heat{Kind::Heat, "mean", Colour::Blue};
  std::vector<double> middles;
  for (const solvers::KeptBox& cell : cells) {
    Tile tile = tile_of(cell);
    tile.value = cell.range.hi / 2 + cell.range.lo() / 2;
    // A bar from 0 to the mean has the cell's integral as its area.
    if (cell.sides.size() == 1) tile.y = span_of(hull(cell.range, {0, 0}));
    outlines.tiles.push_back(tile);
    heat.tiles.push_back(tile);
    if (cells.size() <= most_points) middles.push_back(along(tile.x, 0.5));
  }
  if (subject.variables.size() == 2 && !cells.empty()) {
    panel.heat.label = "mean over the cell";
    panel.series.push_back(std::move(heat));
    outlines.colour = Colour::Ink;
  }
  if (!cells.empty()) panel.series.push_back(std::move(outlines));
  if (subject.variables.size() == 1) {
    panel.series.push_back(graph(subject, *panel.x.limits, middles));
    const Span all = finite_span(panel.series.back().points, {0, 0});
    // The values near a pole would flatten all the rest.
    const bool has_pole = std::ranges::any_of(cells, [](const solvers::KeptBox& cell) {
      return is_bounded(cell.sides[0]) && !is_bounded(cell.range);
    });
    const Span main = has_pole ? usual_span(graph(subject, *panel.x.limits, {}).points) : all;
    panel.y.limits = limits_around(main, all);
  }
  return panel;
}

}  // namespace

Figure enclosure_figure(const Subject& subject, const std::vector<double>& center,
                        const std::vector<Term>& terms) {
  return {subject.title,
          {center.size() == 1 ? bounds_panel(subject, center[0], terms)
                              : gap_panel(subject, center, terms)}};
}

Figure search_figure(const Subject& subject, const std::vector<Search>& searches) {
  Panel brackets{{.label = "boxes", .integer = true}, {.label = "bracket"}};
  Panel closing = width_panel("boxes");
  for (std::size_t i = 0; i < searches.size(); ++i) {
    const auto& [name, history, boxes, point] = searches[i];
    add_band(brackets, curve(name, palette[i % 2], lower_ends(history)),
             curve("", palette[i % 2], upper_ends(history)));
    closing.series.push_back(curve(name, palette[i % 2], widths(history)));
  }
  return {subject.title, {boxes_panel(subject, searches), brackets, closing}};
}

Figure solutions_figure(const Subject& subject, const std::vector<solvers::KeptBox>& boxes,
                        const std::vector<solvers::KeptBox>& found,
                        const std::vector<solvers::KeptBox>& unsettled) {
  Panel panel = boxes_panel(subject, {{"solutions", {}, boxes}});
  Series marks{Kind::Marks, "unique solutions", Colour::Pink};
  Series doubtful{Kind::Marks, "unsettled", Colour::Orange},
      extents{Kind::Boxes, "", Colour::Orange};
  auto middle = [](const Tile& tile) { return Point{along(tile.x, 0.5), along(tile.y, 0.5)}; };
  for (const solvers::KeptBox& box : found) marks.points.push_back(middle(tile_of(box)));
  for (const solvers::KeptBox& box : unsettled) {
    extents.tiles.push_back(tile_of(box));
    doubtful.points.push_back(middle(extents.tiles.back()));
  }
  if (!unsettled.empty()) panel.series.insert(panel.series.end(), {extents, doubtful});
  if (!found.empty()) panel.series.push_back(std::move(marks));
  return {subject.title, {panel}};
}

Figure integral_figure(const Subject& subject, const std::vector<solvers::KeptBox>& cells,
                       const std::vector<solvers::Progress>& history) {
  Figure figure{subject.title, {cells_panel(subject, cells)}};
  if (history.size() > 1 && is_bounded(history.back().bracket)) {
    figure.panels.push_back(width_panel("cells"));
    figure.panels[1].series.push_back(curve("width of the bracket", Colour::Blue, widths(history)));
  }
  return figure;
}

Figure jensen_figure(const std::string& title, const std::vector<solvers::Progress>& by_degree) {
  Panel brackets{{.label = "degree", .integer = true}, {.label = "Jensen gap"}};
  add_band(brackets, curve("lower bound", Colour::Blue, lower_ends(by_degree)),
           curve("upper bound", Colour::Orange, upper_ends(by_degree)));
  Panel closing = width_panel("degree");
  closing.series.push_back(curve("width of the bracket", Colour::Blue, widths(by_degree)));
  return {title, {brackets, closing}};
}

Figure descent_figure(const std::string& title, const std::string& name,
                      const std::vector<double>& losses) {
  Panel panel{{.label = "step", .integer = true}, {.label = "loss"}};
  Span positive{infinity, 0};
  bool has_negative = false;
  std::vector<Point> points;
  points.reserve(losses.size());
  for (double loss : losses) {
    points.push_back({static_cast<double>(points.size()), loss});
    has_negative = has_negative || loss < 0;
    if (loss > 0 && loss < infinity) {
      positive = {std::min(positive.lo, loss), std::max(positive.hi, loss)};
    }
  }
  panel.series.push_back(curve(name, Colour::Blue, points));
  panel.y.logarithmic = !has_negative && positive.hi > 100 * positive.lo;
  return {title, {panel}};
}

}  // namespace abound::api::plot
