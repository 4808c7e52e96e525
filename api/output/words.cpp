#include "api/output/words.h"

#include <fmt/core.h>

#include <algorithm>

#include "api/output/utf8.h"

namespace abound::api {

std::string superscript(std::size_t number) {
  static constexpr const char* raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text;
  for (char digit : std::to_string(number)) text += raised[digit - '0'];
  return text;
}

std::string counted(std::size_t count, std::string_view plural) {
  if (count == 1) plural.remove_suffix(plural.ends_with("xes") ? 2 : 1);
  return fmt::format("{} {}", count, plural);
}

std::string duration_text(double seconds) {
  if (seconds >= 1) return fmt::format("{:.2f} s", seconds);
  return fmt::format("{:.{}f} ms", seconds * 1e3, seconds < 0.01 ? 2 : 0);
}

std::string abridged(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::size_t end = 0;
  for (std::size_t width = 0; end < text.size() && text[end] != '\n'; ++end) {
    if (starts_character(text[end]) && ++width > longest) break;
  }
  if (end == text.size()) return std::string(text);
  // The line that is cut may end in a comment.
  text = text.substr(0, std::min(end, text.find('#')));
  return std::string(text.substr(0, text.find_last_not_of(" \t\r") + 1)) + " …";
}

}  // namespace abound::api
