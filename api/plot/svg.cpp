#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "api/output/utf8.h"
#include "api/plot/layout.h"

namespace abound::api::plot {
namespace {

using Kind = Series::Kind;

// In pixels.
constexpr double page_width = 720;
constexpr double left = 84;
constexpr double title_height = 34;
constexpr double legend_height = 26;
constexpr double below_frame = 48;
constexpr double character_width = 7;
constexpr int heat_levels = 32;

// Each has a contrast of at least 3:1 with both white and a page as dark as #0d1117.
const char* hex(Colour colour) {
  constexpr std::array names = {"#747f8b", "#2f81f7", "#d9730d", "#d6559f"};
  return names[static_cast<std::size_t>(colour)];
}

// From indigo through teal to yellow, lighter all the way.
std::string heat_colour(int level) {
  constexpr std::array<std::array<double, 3>, 3> stops = {
      {{66, 66, 150}, {33, 160, 140}, {240, 210, 60}}};
  const double position = 2.0 * level / (heat_levels - 1);
  const std::size_t stop = position < 1 ? 0 : 1;
  std::string result = "#";
  for (std::size_t channel = 0; channel < 3; ++channel) {
    const double value = std::lerp(stops[stop][channel], stops[stop + 1][channel], position - stop);
    result += fmt::format("{:02x}", static_cast<int>(value));
  }
  return result;
}

std::string escaped(std::string_view text, std::size_t most) {
  std::string result;
  for (char c : printable(text, most)) {
    result += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : std::string(1, c);
  }
  return result;
}

std::string text_at(double x, double y, const char* anchor, std::string_view text,
                    std::size_t most = 40) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}</text>\n", x, y, anchor,
                     escaped(text, most));
}

std::string upright_text(double x, double y, std::string_view text, double room) {
  return fmt::format(
      "<text transform=\"translate({:.1f} {:.1f}) rotate(-90)\" text-anchor=\"middle\">{}</text>\n",
      x, y, escaped(text, static_cast<std::size_t>((room + below_frame) / character_width)));
}

std::string rectangle(double x, double y, double width, double height) {
  return fmt::format("M{:.1f} {:.1f}h{:.1f}v{:.1f}h{:.1f}z", x, y, width, height, -width);
}

std::string dot(double x, double y) { return fmt::format("M{:.1f} {:.1f}h0.01", x, y); }

// A path in the style of a kind of series.
std::string shape(Kind kind, Colour colour, const std::string& path) {
  if (path.empty()) return {};
  const char* paint = hex(colour);
  std::string style;
  if (kind == Kind::Band) {
    style = fmt::format(R"(fill="{}" fill-opacity="0.16")", paint);
  } else if (kind == Kind::Boxes) {
    style = fmt::format(R"(fill="{0}" fill-opacity="0.08" stroke="{0}" stroke-width="0.7")", paint);
  } else {
    const double width = kind == Kind::Marks ? 9 : kind == Kind::DottedLine ? 6 : 2;
    style = fmt::format(R"(fill="none" stroke="{}" stroke-width="{}")", paint, width);
  }
  return fmt::format("<path {} d=\"{}\"/>\n", style, path);
}

// One panel, with the top left corner of its frame as the origin.
class PanelWriter {
 public:
  PanelWriter(const Panel& panel, double height)
      : panel_(panel),
        scales_(panel),
        width_(page_width - left - (scales_.heat ? 116 : 28)),
        height_(height) {}

  std::string write() const {
    std::string svg = axes();
    // A nested picture clips what it holds.
    svg += fmt::format("<svg width=\"{}\" height=\"{}\">\n", width_, height_);
    for (const Series& series : panel_.series) {
      svg += fmt::format("<g class=\"series\"><title>{}</title>\n{}</g>\n",
                         escaped(series.name, 80), draw(series));
    }
    svg += "</svg>\n" + legend();
    return scales_.heat ? svg + colour_bar() : svg;
  }

 private:
  Point place(const Point& point) const {
    return {scales_.x.fraction(point.x) * width_, (1 - scales_.y.fraction(point.y)) * height_};
  }
  static bool is_missing(const Point& point) { return std::isnan(point.x) || std::isnan(point.y); }

  std::string axes() const {
    std::string grid, labels;
    for (const Tick& tick : scales_.x.ticks(8)) {
      grid += fmt::format("M{:.1f} 0v{}", tick.fraction * width_, height_ + 4);
      labels += text_at(tick.fraction * width_, height_ + 18, "middle", tick.label);
    }
    labels = "<g class=\"x-ticks\">\n" + labels + "</g>\n<g class=\"y-ticks\">\n";
    for (const Tick& tick : scales_.y.ticks(static_cast<int>(height_ / 28))) {
      const double y = (1 - tick.fraction) * height_;
      grid += fmt::format("M-4 {:.1f}h{}", y, width_ + 4);
      labels += text_at(-8, y + 4, "end", tick.label);
    }
    return fmt::format(
               "<path stroke=\"{0}\" stroke-opacity=\"0.22\" d=\"{1}\"/>\n"
               "<path fill=\"none\" stroke=\"{0}\" d=\"{2}\"/>\n{3}</g>\n",
               hex(Colour::Ink), grid, rectangle(0, 0, width_, height_), labels) +
           text_at(width_ / 2, height_ + 36, "middle", scales_.x.caption(), 70) +
           upright_text(18 - left, height_ / 2, scales_.y.caption(), height_);
  }

  std::string draw(const Series& series) const {
    switch (series.kind) {
      case Kind::Line:
        return shape(Kind::Line, series.colour, line(series.points));
      case Kind::DottedLine:
        return shape(Kind::Line, series.colour, line(series.points)) +
               shape(Kind::DottedLine, series.colour, dots(series.points));
      case Kind::Band:
        return shape(Kind::Band, series.colour, band(series));
      case Kind::Marks:
        return shape(Kind::Marks, series.colour, dots(series.points));
      case Kind::Boxes: {
        std::string path;
        for (const Tile& tile : series.tiles) path += outline(tile);
        return shape(Kind::Boxes, series.colour, path);
      }
      case Kind::Heat:
        return heat(series);
    }
    __builtin_unreachable();
  }

  std::string line(const std::vector<Point>& points) const {
    std::string path;
    bool joined = false;
    for (const Point& point : points) {
      const auto [x, y] = place(point);
      if (!is_missing(point)) path += fmt::format("{}{:.1f} {:.1f}", joined ? 'L' : 'M', x, y);
      joined = !is_missing(point);
    }
    return path;
  }

  std::string dots(const std::vector<Point>& points) const {
    std::string path;
    for (const Point& point : points) {
      if (!is_missing(point)) path += dot(place(point).x, place(point).y);
    }
    return path;
  }

  // One polygon for each run of points at which both edges are known.
  std::string band(const Series& series) const {
    std::string path;
    const std::size_t count = std::min(series.points.size(), series.upper.size());
    for (std::size_t first = 0, end = 0; first < count; first = ++end) {
      while (end < count && !is_missing(series.points[end]) && !is_missing(series.upper[end]))
        ++end;
      std::vector<Point> polygon(series.points.begin() + first, series.points.begin() + end);
      for (std::size_t i = end; i > first; --i) polygon.push_back(series.upper[i - 1]);
      if (!polygon.empty()) path += line(polygon) + 'z';
    }
    return path;
  }

  std::string outline(const Tile& tile) const {
    const Point from = place({tile.x.lo, tile.y.hi});
    const Point to = place({tile.x.hi, tile.y.lo});
    if (is_missing(from) || is_missing(to)) return {};
    // Corners are rounded alike in neighbours, which leaves no seams.
    return fmt::format("M{:.1f} {:.1f}H{:.1f}V{:.1f}H{:.1f}z", from.x, from.y, to.x, to.y, from.x);
  }

  static std::string patch(int level, const std::string& path) {
    return fmt::format("<path fill=\"{}\" shape-rendering=\"crispEdges\" d=\"{}\"/>\n",
                       heat_colour(level), path);
  }

  std::string heat(const Series& series) const {
    std::array<std::string, heat_levels> paths;
    for (const Tile& tile : series.tiles) {
      if (!std::isfinite(tile.value)) continue;
      const int level = static_cast<int>(scales_.heat->fraction(tile.value) * heat_levels);
      paths[std::clamp(level, 0, heat_levels - 1)] += outline(tile);
    }
    std::string svg;
    for (int level = 0; level < heat_levels; ++level) {
      if (!paths[level].empty()) svg += patch(level, paths[level]);
    }
    return svg;
  }

  std::string colour_bar() const {
    std::string svg = "<g class=\"colour-bar\">\n";
    const double step = height_ / heat_levels;
    for (int level = 0; level < heat_levels; ++level) {
      svg += patch(level, rectangle(width_ + 14, 0, 14, height_ - level * step));
    }
    for (const Tick& tick : scales_.heat->ticks(6)) {
      svg += text_at(width_ + 33, (1 - tick.fraction) * height_ + 4, "start", tick.label);
    }
    return svg + upright_text(width_ + 104, height_ / 2, scales_.heat->caption(), height_) +
           "</g>\n";
  }

  std::string legend() const {
    auto is_listed = [](const Series& series) {
      return !series.name.empty() && series.kind != Kind::Heat;
    };
    // The longest names give way until all fit.
    auto length = [&](const Series& series, std::size_t most) {
      return 44 + character_width * count_characters(printable(series.name, most));
    };
    std::size_t most = 48;
    for (; most > 4; --most) {
      double total = 0;
      for (const Series& series : panel_.series)
        total += is_listed(series) ? length(series, most) : 0;
      if (total <= page_width - left) break;
    }
    std::string svg = "<g class=\"legend\">\n";
    double x = 0;
    for (const Series& series : panel_.series) {
      if (!is_listed(series)) continue;
      if (series.kind == Kind::Band || series.kind == Kind::Boxes) {
        svg += shape(series.kind, series.colour, rectangle(x, -19, 18, 10));
      } else if (series.kind == Kind::Marks) {
        svg += shape(Kind::Marks, series.colour, dot(x + 12, -14));
      } else {
        svg += shape(Kind::Line, series.colour, fmt::format("M{} -14h18", x));
      }
      svg += text_at(x + 24, -10, "start", series.name, most);
      x += length(series, most);
    }
    return svg + "</g>\n";
  }

  const Panel& panel_;
  Scales scales_;
  double width_, height_;
};

}  // namespace

std::string to_svg(const Figure& figure) {
  std::string body;
  double top = title_height;
  for (const Panel& panel : figure.panels) {
    const bool is_first = &panel == figure.panels.data();
    const double height = figure.panels.size() == 1 ? 340 : is_first ? 260 : 150;
    body += fmt::format("<g class=\"panel\" transform=\"translate({} {})\">\n{}</g>\n", left,
                        top + legend_height, PanelWriter(panel, height).write());
    top += legend_height + height + below_frame;
  }
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" "
      "viewBox=\"0 0 {0} {1}\" role=\"img\" font-family=\"sans-serif\" font-size=\"13\" "
      "fill=\"{2}\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
      "<title>{3}</title>\n<g font-family=\"monospace\" font-size=\"14\">{4}</g>\n{5}</svg>\n",
      page_width, top, hex(Colour::Ink), escaped(figure.title, 400),
      text_at(page_width / 2, 22, "middle", figure.title, 82), body);
}

}  // namespace abound::api::plot
