#include "api/output/formula.h"

#include <algorithm>
#include <cmath>

#include "api/output/notation.h"
#include "api/output/words.h"

namespace abound::api {
namespace {

constexpr int longest_inline_center = 12;  // Digits.
constexpr int longest_named_center = 70;

}  // namespace

Formula::Formula(const Result& result, const Enclosure& enclosure,
                 const std::vector<ir::Parameter>& variables)
    : result_(result), enclosure_(enclosure), layout_(enclosure.layout), variables_(variables) {}

std::vector<std::string> Formula::terms(std::size_t output, std::size_t max_terms) {
  std::vector<std::size_t> nonzero;
  for (std::size_t t = 0; t < layout_.terms.size(); ++t) {
    Interval<double> coefficient = enclosure_.slots.doubles(layout_.coefficient_slot(output, t));
    if (runtime::magnitude(coefficient) > 0) nonzero.push_back(t);
  }
  if (nonzero.empty()) return {"0"};
  std::size_t shown = nonzero.size() > max_terms ? max_terms / 4 : nonzero.size();
  double gap = widest_gap(output);
  std::vector<std::string> pieces;
  pieces.reserve(shown + 1);
  for (std::size_t i = 0; i < shown; ++i) {
    pieces.push_back(term_text(output, nonzero[i], gap, i == 0));
  }
  if (shown < nonzero.size()) {
    pieces.push_back("+ … (" + counted(nonzero.size() - shown, "more terms") + ")");
  }
  return pieces;
}

std::vector<std::string> Formula::named_centers() const {
  std::vector<std::string> equations;
  equations.reserve(named_.size());
  for (std::size_t v : named_) {
    equations.push_back(center_name(v) + " = " +
                        exact_text(enclosure_.center[v], longest_named_center));
  }
  return equations;
}

std::string Formula::term_text(std::size_t output, std::size_t term, double gap, bool is_first) {
  Bracket coefficient = enclosure_.slots[layout_.coefficient_slot(output, term)];
  const ir::Monomial& monomial = layout_.terms[term];
  // A single number gives its sign to the sum, and a bracket keeps it.
  const bool is_negative = coefficient.hi < 0.0;
  const Bracket size = is_negative ? -coefficient : coefficient;
  const int digits = coefficient_digits(output, term, gap);
  std::optional<std::string> number = exact_decimal(size, digits_for(result_.precision));
  if (!number && digits < digits_for(result_.precision)) number = thin_text(size, digits);
  std::string sign = is_first ? "" : "+ ";
  if (number && is_negative) sign = is_first ? "−" : "− ";
  std::string text = number ? *number : bracket_text(coefficient, digits);
  if (text == "1" && !monomial.empty()) text.clear();
  for (const ir::Factor& factor : monomial) {
    if (!text.empty()) text += " ";
    text += offset_text(factor.variable);
    if (factor.power > 1) text += superscript(factor.power);
  }
  return sign + text;
}

std::string Formula::offset_text(std::size_t variable) {
  std::string name = flat_name(variables_, variable);
  double center = enclosure_.center[variable];
  if (center == 0) return name;
  if (auto size = exact_decimal(BigFloat(std::abs(center)), longest_inline_center)) {
    return "(" + name + (center > 0 ? " − " : " + ") + *size + ")";
  }
  named_.insert(variable);
  return "(" + name + " − " + center_name(variable) + ")";
}

std::string Formula::center_name(std::size_t variable) const {
  std::string name = flat_name(variables_, variable);
  return name.insert(std::min(name.find('['), name.size()), "₀");
}

// A coefficient that is a few ulps wide would take all its digits. It gets only so many that
// rounding it outward widens the enclosure by under a thousandth of `gap`.
int Formula::coefficient_digits(std::size_t output, std::size_t term, double gap) const {
  int all = digits_for(result_.precision);
  if (result_.precision != double_bits) return all;
  if (!std::isfinite(gap)) return fewest_digits;
  Interval<double> coefficient = enclosure_.slots.doubles(layout_.coefficient_slot(output, term));
  double size = runtime::magnitude(coefficient) * reach(layout_.terms[term]);
  double wanted = std::ceil(std::log10(size / gap)) + 4;
  return wanted < all ? static_cast<int>(std::max<double>(wanted, fewest_digits)) : all;
}

// About the monomial's greatest size over the region.
double Formula::reach(const ir::Monomial& monomial) const {
  double product = 1;
  for (auto [v, power] : monomial) {
    double center = enclosure_.center[v];
    double radius = std::max(center - result_.lower_ends.doubles(v).lo(),
                             result_.upper_ends.doubles(v).hi - center);
    product *= std::pow(radius, power);
  }
  return product;
}

// About the greatest distance between the upper and the lower bound.
double Formula::widest_gap(std::size_t output) const {
  double gap = 0;
  for (std::size_t t = 0; t < layout_.terms.size(); ++t) {
    double width = runtime::width(enclosure_.slots.doubles(layout_.coefficient_slot(output, t)));
    if (width > 0) gap += width * reach(layout_.terms[t]);
  }
  return gap;
}

}  // namespace abound::api
