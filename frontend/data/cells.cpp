#include "frontend/data/cells.h"

#include <algorithm>
#include <string>

#include "frontend/data/decimal.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"

namespace abound::frontend {
namespace {

bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
// Letters of other scripts count as capitals.
bool is_capital(char c) { return (c >= 'A' && c <= 'Z') || static_cast<unsigned char>(c) >= 0x80; }

bool is_one_of(std::string_view word, Words words) {
  return std::ranges::find(words, word) != words.end();
}

}  // namespace

bool is_digits(std::string_view cell) {
  return !cell.empty() && std::ranges::all_of(cell, is_digit);
}

bool is_number(std::string_view cell) {
  if (is_decimal(cell)) return true;
  std::string plain = plain_text(cell);
  std::size_t comma = plain.find(',');
  if (comma != std::string::npos && comma > 0 && is_digit(plain[comma - 1]) &&
      is_digit(plain[comma + 1])) {
    plain[comma] = '.';
  }
  return is_decimal(plain);
}

bool is_error_value(std::string_view cell) {
  std::string_view word = cell.substr(0, cell.find_first_of(" \t"));
  if (word.size() < 3 || word[0] != '#' || !is_capital(word[1])) return false;
  return word.ends_with('!') || word.ends_with('?') || word == "#NV" ||
         (word.find('/') != std::string_view::npos && std::ranges::none_of(word, is_lower));
}

bool is_missing_value(std::string_view cell) {
  constexpr std::string_view spellings[] = {"nan", "na",   "n/a",  "n.a.", "<na>",
                                            "\\n", "null", "none", "inf",  "infinity",
                                            "∞",   "?",    "-",    "."};
  if (cell.size() > 1 && (cell[0] == '-' || cell[0] == '+')) cell.remove_prefix(1);
  return is_error_value(cell) || is_one_of(lower_case(cell), spellings);
}

bool is_placeholder(std::string_view cell) {
  constexpr std::string_view words[] = {"missing", "unknown", "undefined", "empty",
                                        "nil",     "tbd",     "n/d",       "n.d."};
  return is_one_of(lower_case(cell), words);
}

bool is_capitalized_tag(std::string_view cell) {
  return cell.size() > 2 && cell[0] == '#' && is_capital(cell[1]);
}

bool is_text(std::string_view cell) {
  return !cell.empty() && !is_number(cell) && !is_missing_value(cell);
}

bool looks_like_data(std::string_view cell) {
  std::string plain = plain_text(cell);
  std::size_t first = plain.find_first_not_of(" +-.,('<>~$€£");
  return is_missing_value(plain) || (first != std::string::npos && is_digit(plain[first]));
}

bool is_unit(std::string_view cell) {
  if (cell.starts_with('(') || cell.starts_with('[') || cell.starts_with("°")) return true;
  constexpr std::string_view prefixes[] = {"", "n", "µ", "μ", "u", "m", "c", "h", "k", "M", "G"};
  constexpr std::string_view symbols[] = {"m",  "g",  "s",   "A",   "K",   "mol", "Hz", "N",
                                          "Pa", "J",  "W",   "V",   "l",   "L",   "eV", "bar",
                                          "h",  "dB", "min", "sec", "deg", "rad", "%"};
  std::string_view first = cell.substr(0, cell.find_first_of("/^*"));
  return std::ranges::any_of(prefixes, [&](std::string_view prefix) {
    return first.starts_with(prefix) && is_one_of(first.substr(prefix.size()), symbols);
  });
}

}  // namespace abound::frontend
