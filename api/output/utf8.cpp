#include "api/output/utf8.h"

#include <algorithm>

namespace abound::api {

Character first_character(std::string_view text) {
  if (text.empty()) return {};
  auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  unsigned size = 2 + unsigned{lead >= 0xE0} + unsigned{lead >= 0xF0};
  if (lead < 0xC2 || lead > 0xF4 || size > text.size()) return {};
  char32_t code = lead & (0x7F >> size);
  for (unsigned char byte : text.substr(1, size - 1)) {
    if ((byte & 0xC0) != 0x80) return {};
    code = code << 6 | (byte & 0x3F);
  }
  constexpr char32_t least[] = {0x80, 0x800, 0x10000};
  if (code < least[size - 2] || !is_scalar_value(code)) return {};
  return {code, size};
}

std::size_t count_characters(std::string_view utf8) {
  return std::ranges::count_if(utf8, starts_character);
}

}  // namespace abound::api
