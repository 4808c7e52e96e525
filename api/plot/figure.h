// A picture as data, and the two ways to draw one. Any number in it may be infinite or NaN.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace abound::api::plot {

struct Point {
  double x = 0;
  double y = 0;
};

struct Span {
  double lo = 0;
  double hi = 0;
};

struct Tile {
  Span x, y;
  double value = 0;  // Sets its colour in a heat map.
};

enum class Colour : std::uint8_t { Ink, Blue, Orange, Pink };

struct Series {
  enum class Kind : std::uint8_t {
    Line,        // Through `points`. A NaN breaks it.
    DottedLine,  // The same with a dot at each point.
    Band,        // The area between `points` and `upper`.
    Marks,       // A mark at each of `points`.
    Boxes,       // `tiles`, in one colour.
    Heat,        // `tiles`, coloured by value.
  };

  Kind kind = Kind::Line;
  std::string name;  // In the legend, unless empty.
  Colour colour = Colour::Ink;
  std::vector<Point> points, upper;
  std::vector<Tile> tiles;
};

struct Axis {
  std::string label;
  bool logarithmic = false;
  bool integer = false;        // Ticks only at whole numbers.
  std::optional<Span> limits;  // By default, a little more than the finite data.
};

struct Panel {
  Axis x, y;
  Axis heat;                   // The colour scale of a `Heat` series.
  std::vector<Series> series;  // Later ones are drawn on top.
};

struct Figure {
  std::string title;
  std::vector<Panel> panels;  // One above the other.
};

// A whole SVG file, with no background, in colours that read on light and dark pages.
std::string to_svg(const Figure& figure);

struct Terminal {
  int columns = 80;
  int rows = 24;
  bool colour = false;
};

// Lines of UTF-8 text, drawn in braille dots.
std::string to_text(const Figure& figure, const Terminal& terminal);

}  // namespace abound::api::plot
