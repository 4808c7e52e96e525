#include "frontend/text/spelling.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "frontend/text/encoding.h"

namespace abound::frontend {
namespace {

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> table((a.size() + 1) * (b.size() + 1));
  auto at = [&](std::size_t i, std::size_t j) -> auto& { return table[i * (b.size() + 1) + j]; };
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t best = i + j;
      if (i > 0 && j > 0) {
        best = std::min(
            {at(i - 1, j) + 1, at(i, j - 1) + 1, at(i - 1, j - 1) + (a[i - 1] != b[j - 1])});
      }
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        best = std::min(best, at(i - 2, j - 2) + 1);
      }
      at(i, j) = best;
    }
  }
  return at(a.size(), b.size());
}

constexpr std::pair<std::string_view, std::string_view> habits[] = {
    {"ln", "log(x)"},
    {"lg", "log10(x)"},
    {"exp2", "2^x"},
    {"pow", "x^y"},
    {"power", "x^y"},
    {"square", "x^2"},
    {"sqr", "x^2"},
    {"fabs", "abs(x)"},
    {"arcsin", "asin(x)"},
    {"arccos", "acos(x)"},
    {"arctan", "atan(x)"},
    {"arctan2", "atan2(y, x)"},
    {"arcsinh", "asinh(x)"},
    {"arccosh", "acosh(x)"},
    {"arctanh", "atanh(x)"},
    {"gammaln", "lgamma(x)"},
    {"loggamma", "lgamma(x)"},
    {"tgamma", "gamma(x)"},
    {"factorial", "gamma(n + 1)"},
    {"sgn", "sign(x)"},
    {"ceiling", "ceil(x)"},
    {"cot", "cos(x)/sin(x)"},
    {"sec", "1/cos(x)"},
    {"csc", "1/sin(x)"},
    {"clamp", "clip(x, lo, hi)"},
    {"if", "where(CONDITION, A, B)"},
    {"ifelse", "where(CONDITION, A, B)"},
    {"piecewise", "where(CONDITION, A, B)"},
    {"heaviside", "where(x > 0, 1, 0)"},
    {"round", "floor(x + 1/2)"},
    {"mod", "x - y*floor(x/y)"},
    {"amax", "max(x)"},
    {"amin", "min(x)"},
    {"minimum", "min(x, y)"},
    {"maximum", "max(x, y)"},
    {"fmin", "min(x, y)"},
    {"fmax", "max(x, y)"},
    {"expit", "sigmoid(x)"},
    {"logistic", "sigmoid(x)"},
    {"silu", "swish(x)"},
    {"matmul", "A @ B"},
    {"concatenate", "concat([a, b])"},
    {"array", "[1, 2, 3]"},
    {"arange", "[i for i in 0:n]"},
    {"loadtxt", "load(\"table.csv\")"},
    {"infinity", "inf"},
    {"oo", "inf"},
    {"m_pi", "pi"},
};

}  // namespace

std::string did_you_mean(std::string_view word, Words candidates) {
  constexpr std::size_t longest = 40;
  if (word.size() > longest) return {};
  std::string lowered = lower_case(word);
  std::size_t allowed = std::min<std::size_t>(count_characters(word) / 3, 3);
  std::pair<std::size_t, std::string_view> best = {allowed + 1, {}};
  for (std::string_view candidate : candidates) {
    if (candidate.size() > word.size() + allowed || candidate == word) continue;
    best = std::min(best, {edit_distance(lowered, lower_case(candidate)), candidate});
  }
  return best.second.empty() ? "" : fmt::format("did you mean {}?", quote(best.second));
}

std::string usual_spelling(std::string_view name) {
  std::string lowered = lower_case(name);
  for (auto [foreign, spelling] : habits) {
    if (foreign == lowered) return fmt::format("write {}", spelling);
  }
  return {};
}

std::string join(Words words, std::string_view conjunction) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 < words.size() ? ", " : fmt::format(" {} ", conjunction);
    text += words[i];
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lowered(text);
  for (char& c : lowered) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lowered;
}

}  // namespace abound::frontend
