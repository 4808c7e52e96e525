#include "api/plot/layout.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "api/output/utf8.h"

namespace abound::api::plot {
namespace {

// Ends stay within these, so that no arithmetic on them overflows or underflows.
constexpr double huge = 4e307;
constexpr double tiny = 1e-300;

// Rounded to a multiple of 10^place, and as short as it can be: 0.25, 1500, 2e-7.
std::string format_number(double value, int place) {
  if (std::abs(value) < 0.5 * std::pow(10.0, place)) return "0";
  const int exponent = static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-12));
  const bool plain = exponent >= -4 && exponent < 6;
  std::string digits = plain ? fmt::format("{:.{}f}", value, std::max(0, -place))
                             : fmt::format("{:.{}e}", value, std::max(0, exponent - place));
  std::string suffix;
  if (!plain) {
    suffix = fmt::format("e{}", std::stoi(digits.substr(digits.find('e') + 1)));
    digits.erase(digits.find('e'));
  }
  if (digits.find('.') != std::string::npos) digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.back() == '.') digits.pop_back();
  return digits + suffix;
}

int place_of(double size) { return static_cast<int>(std::floor(std::log10(size) + 1e-12)); }

// The least of 1, 2 and 5 times a power of ten that is at least `size`.
double round_step(double size) {
  const double unit = std::pow(10.0, place_of(size));
  for (double factor : {1.0, 2.0, 5.0}) {
    if (factor * unit >= size * (1 - 1e-9)) return factor * unit;
  }
  return 10 * unit;
}

std::vector<double> gather(const Panel& panel, double Point::* coordinate, Span Tile::* side) {
  std::vector<double> data;
  for (const Series& series : panel.series) {
    for (const Point& point : series.points) data.push_back(point.*coordinate);
    for (const Point& point : series.upper) data.push_back(point.*coordinate);
    for (const Tile& tile : series.tiles)
      data.insert(data.end(), {(tile.*side).lo, (tile.*side).hi});
  }
  return data;
}

// The length of the character that starts `text`. 0 if it is not UTF-8, is a C1 control, or is one
// of the two that XML forbids.
std::size_t character_length(std::string_view text) {
  const auto [code, size] = first_character(text);
  return (code >= 0x80 && code < 0xa0) || code == 0xfffe || code == 0xffff ? 0 : size;
}

}  // namespace

Scale::Scale(const Axis& axis, const std::vector<double>& data, double margin) : axis_(axis) {
  double lo = std::numeric_limits<double>::infinity();
  double hi = -lo;
  auto include = [&](double value) {
    const double position = axis.logarithmic ? std::log10(value) : value;
    if (!std::isfinite(position)) return;
    lo = std::min(lo, position);
    hi = std::max(hi, position);
  };
  if (axis.limits && std::isfinite(axis.limits->lo) && std::isfinite(axis.limits->hi)) {
    include(axis.limits->lo);
    include(axis.limits->hi);
  } else {
    std::ranges::for_each(data, include);
  }
  if (lo > hi) return;

  if (axis.logarithmic) {
    lo_ = std::floor(lo - 0.05);
    hi_ = std::ceil(hi + 0.05);
    return;
  }
  lo = std::clamp(lo, -huge, huge);
  hi = std::clamp(hi, -huge, huge);
  const double size = std::max(std::abs(lo), std::abs(hi));
  double pad = margin * (hi - lo);
  if (lo == hi) pad = size == 0 || axis.integer ? 1 : 0.1 * size;
  // Ticks need some doubles between the ends.
  if (const double least = std::max(tiny, 4e-15 * size); hi - lo + pad < least) pad = least;
  lo_ = lo - pad;
  hi_ = hi + pad;
  if (hi_ - lo_ < 1e-5 * size) {
    const int place = place_of(hi_ - lo_) + 1;
    const std::string middle = format_number(lo_ / 2 + hi_ / 2, place);
    std::from_chars(middle.data(), middle.data() + middle.size(), offset_);
  }
}

double Scale::fraction(double value) const {
  if (std::isnan(value)) return value;
  const double position = axis_.logarithmic ? std::log10(std::max(value, 0.0)) : value;
  return std::clamp((position / 2 - lo_ / 2) / (hi_ / 2 - lo_ / 2), -8.0, 9.0);
}

std::vector<Tick> Scale::ticks(int most) const {
  const double span = hi_ - lo_;
  double step = round_step(span / std::max(most, 1));
  while (std::floor((hi_ - offset_) / step) - std::ceil((lo_ - offset_) / step) < 1) {
    step = round_step(step / 2.5);
  }
  if (axis_.integer || axis_.logarithmic) step = std::max(step, 1.0);

  std::vector<Tick> result;
  const double first = std::ceil((lo_ - offset_) / step - 1e-9);
  for (int i = 0; (first + i) * step <= hi_ - offset_ + 1e-9 * step; ++i) {
    const double value = (first + i) * step;
    const int exponent = axis_.logarithmic ? static_cast<int>(value) : 0;
    const bool beyond_doubles = std::abs(exponent) > 300;
    result.push_back({(value - (lo_ - offset_)) / span,
                      !axis_.logarithmic ? format_number(value, place_of(step))
                      : beyond_doubles   ? fmt::format("1e{}", exponent)
                                         : format_number(std::pow(10.0, exponent), exponent)});
  }
  return result;
}

std::string Scale::caption() const {
  if (offset_ == 0) return axis_.label;
  return fmt::format("{} {} {}", axis_.label, offset_ > 0 ? '-' : '+', std::abs(offset_));
}

Scales::Scales(const Panel& panel)
    : x(panel.x, gather(panel, &Point::x, &Tile::x), panel.x.limits ? 0 : 0.03),
      y(panel.y, gather(panel, &Point::y, &Tile::y), panel.y.limits ? 0 : 0.06) {
  for (const Series& series : panel.series) {
    if (series.kind != Series::Kind::Heat) continue;
    std::vector<double> values;
    values.reserve(series.tiles.size());
    for (const Tile& tile : series.tiles) values.push_back(tile.value);
    heat.emplace(panel.heat, values, 0);
  }
}

std::string printable(std::string_view text, std::size_t most) {
  std::string result;
  for (std::size_t count = 0; !text.empty();) {
    const std::size_t length = character_length(text);
    const bool blank = length == 1 && (text[0] <= ' ' || text[0] == 0x7f);
    const std::string_view character = blank ? " " : length == 0 ? "?" : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
    if (blank && (result.empty() || result.back() == ' ')) continue;
    if (++count >= most && !text.empty()) return result + "…";
    result += character;
  }
  return result;
}

}  // namespace abound::api::plot
