#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "api/output/utf8.h"
#include "api/plot/layout.h"

namespace abound::api::plot {
namespace {

using Kind = Series::Kind;

constexpr std::array shades = {"·", "░", "▒", "▓", "█"};
// Around a panel's picture: its caption and legend, its axis, its ticks and their caption.
constexpr int furniture_rows = 4;
constexpr int least_rows = 6;

std::string painted(const std::string& text, Colour colour, const Terminal& terminal) {
  if (!terminal.colour || colour == Colour::Ink) return text;
  constexpr std::array codes = {39, 34, 33, 35};
  return fmt::format("\x1b[{}m{}\x1b[0m", codes[static_cast<std::size_t>(colour)], text);
}

// Characters of 2 by 4 dots each. Positions are fractions of the whole, from the bottom left.
class Canvas {
 public:
  Canvas(int columns, int rows) : columns_(columns), rows_(rows), cells_(columns * rows) {}

  int column_of(double x) const { return dot_x(x) / 2; }
  int row_of(double y) const { return dot_y(y) / 4; }

  void line(Point from, Point to, Colour colour) {
    if (std::isnan(from.x + from.y + to.x + to.y)) return;
    const int steps =
        std::max({std::abs(dot_x(to.x) - dot_x(from.x)), std::abs(dot_y(to.y) - dot_y(from.y)), 1});
    for (int step = 0; step <= steps; ++step) {
      const int x = dot_x(std::lerp(from.x, to.x, 1.0 * step / steps));
      const int y = dot_y(std::lerp(from.y, to.y, 1.0 * step / steps));
      if (x < 0 || x >= 2 * columns_ || y < 0 || y >= 4 * rows_) continue;
      constexpr int bits[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
      Cell& cell = cells_[y / 4 * columns_ + x / 2];
      cell.dots |= bits[y % 4][x % 2];
      if (cell.symbol == nullptr) cell.colour = colour;
    }
  }

  // A symbol hides the dots of the characters that it fills.
  void fill(Point from, Point to, const char* symbol, Colour colour) {
    if (!(from.x <= 1 && from.y <= 1 && to.x >= 0 && to.y >= 0)) return;
    for (int row = row_of(std::min(to.y, 1.0)); row <= row_of(std::max(from.y, 0.0)); ++row) {
      const int last = column_of(std::min(to.x, 1.0));
      for (int column = column_of(std::max(from.x, 0.0)); column <= last; ++column) {
        cells_[row * columns_ + column] = {0, symbol, colour};
      }
    }
  }

  std::string text(int row, const Terminal& terminal) const {
    std::string result;
    for (int column = 0; column < columns_; ++column) {
      const auto& [dots, symbol, colour] = cells_[row * columns_ + column];
      // The UTF-8 of U+2800 + dots.
      const std::string braille{'\xe2', static_cast<char>(0xa0 | dots >> 6),
                                static_cast<char>(0x80 | (dots & 0x3f))};
      result += symbol || dots ? painted(symbol ? symbol : braille, colour, terminal) : " ";
    }
    return result.erase(result.find_last_not_of(' ') + 1);
  }

 private:
  struct Cell {
    int dots = 0;
    const char* symbol = nullptr;
    Colour colour = Colour::Ink;
  };

  int dot_x(double x) const { return static_cast<int>(std::lround(x * (2 * columns_ - 1))); }
  int dot_y(double y) const { return static_cast<int>(std::lround((1 - y) * (4 * rows_ - 1))); }

  int columns_, rows_;
  std::vector<Cell> cells_;
};

void draw(const Series& series, const Scales& scales, Canvas& canvas) {
  auto place = [&](const Point& at) {
    return Point{scales.x.fraction(at.x), scales.y.fraction(at.y)};
  };
  for (const Tile& tile : series.tiles) {
    const Point from = place({tile.x.lo, tile.y.lo});
    const Point to = place({tile.x.hi, tile.y.hi});
    if (series.kind == Kind::Boxes) {
      for (const Point& corner : {Point{from.x, to.y}, Point{to.x, from.y}}) {
        canvas.line(from, corner, series.colour);
        canvas.line(corner, to, series.colour);
      }
    } else if (series.kind == Kind::Heat && std::isfinite(tile.value)) {
      const double level = scales.heat->fraction(tile.value) * shades.size();
      const auto shade = static_cast<std::size_t>(std::clamp(level, 0.0, shades.size() - 1.0));
      canvas.fill(from, to, shades[shade], series.colour);
    }
  }
  // A band would blot out the curves in it, so only the lines along its edges show it.
  if (series.kind == Kind::Band) return;
  for (std::size_t i = 0; i < series.points.size(); ++i) {
    const Point at = place(series.points[i]);
    if (series.kind == Kind::Marks) {
      canvas.fill(at, at, "●", series.colour);
    } else {
      canvas.line(at, at, series.colour);
      if (i > 0) canvas.line(place(series.points[i - 1]), at, series.colour);
    }
  }
}

// As many entries as fit in a line.
std::string legend(const Panel& panel, const Scales& scales, const Terminal& terminal) {
  std::string line = printable(scales.y.caption(), terminal.columns / 2);
  std::size_t used = count_characters(line);
  auto add = [&](const std::string& sample, Colour colour, const std::string& name) {
    used += 3 + count_characters(sample) + count_characters(name);
    if (used > static_cast<std::size_t>(terminal.columns)) return;
    line += fmt::format("  {} {}", painted(sample, colour, terminal), name);
  };
  for (const Series& series : panel.series) {
    if (series.kind == Kind::Heat) {
      const std::vector<Tick> ticks = scales.heat->ticks(8);
      add(fmt::format("{}", fmt::join(shades, "")), series.colour,
          fmt::format("{}: {} to {}", printable(scales.heat->caption(), 32), ticks.front().label,
                      ticks.back().label));
    } else if (series.kind != Kind::Band && !series.name.empty()) {
      const char* sample = series.kind == Kind::Marks   ? "●"
                           : series.kind == Kind::Boxes ? "□"
                                                        : "─";
      add(sample, series.colour, printable(series.name, 22));
    }
  }
  return line + '\n';
}

std::string draw_panel(const Panel& panel, int rows, const Terminal& terminal) {
  const Scales scales(panel);
  const std::vector<Tick> y_ticks = scales.y.ticks(rows / 2);
  int margin = 7;
  for (const Tick& tick : y_ticks) margin = std::max(margin, static_cast<int>(tick.label.size()));
  const int columns = std::max(10, terminal.columns - margin - 3);
  Canvas canvas(columns, rows);
  for (const Series& series : panel.series) draw(series, scales, canvas);

  std::vector<std::string> labels(rows);
  for (const Tick& tick : y_ticks)
    labels[std::clamp(canvas.row_of(tick.fraction), 0, rows - 1)] = tick.label;
  std::string text = legend(panel, scales, terminal);
  for (int row = 0; row < rows; ++row) {
    text += fmt::format("{:>{}} {}{}\n", labels[row], margin, labels[row].empty() ? "│" : "┤",
                        canvas.text(row, terminal));
  }

  std::vector<const char*> axis(columns, "─");
  std::string numbers;
  const int indent = margin + 2;
  for (const Tick& tick : scales.x.ticks(columns / 10)) {
    const int column = std::clamp(canvas.column_of(tick.fraction), 0, columns - 1);
    const int size = static_cast<int>(tick.label.size());
    const int start = indent + std::min(column - size / 2, columns - size);
    if (start <= static_cast<int>(numbers.size())) continue;
    axis[column] = "┬";
    numbers.resize(start, ' ');
    numbers += tick.label;
  }
  const std::string caption = printable(scales.x.caption(), columns);
  return text + fmt::format("{:{}} └{}\n{}\n{:{}}{}\n", "", margin, fmt::join(axis, ""), numbers,
                            "", indent + (columns - count_characters(caption)) / 2, caption);
}

}  // namespace

std::string to_text(const Figure& figure, const Terminal& terminal) {
  Terminal sized = terminal;
  sized.columns = std::clamp(terminal.columns, 24, 160);
  std::string text = printable(figure.title, sized.columns) + '\n';
  if (figure.panels.empty()) return text;
  // One row is the title's and one the next prompt's. Panels that do not fit are left out.
  const int room = terminal.rows - 2;
  const int panels =
      std::clamp(room / (least_rows + furniture_rows), 1, static_cast<int>(figure.panels.size()));
  const int rows = std::clamp(room / panels - furniture_rows, least_rows, 24);
  for (int i = 0; i < panels; ++i) text += draw_panel(figure.panels[i], rows, sized);
  return text;
}

}  // namespace abound::api::plot
