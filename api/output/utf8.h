// The characters of UTF-8 text.
#pragma once

#include <string_view>

namespace abound::api {

inline bool starts_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0) != 0x80;
}
inline bool is_scalar_value(char32_t code) {
  return code < 0xD800 || (code > 0xDFFF && code < 0x110000);
}

struct Character {
  char32_t code = 0;
  unsigned size = 0;  // In bytes. 0 if they are not UTF-8.
};
Character first_character(std::string_view text);
std::size_t count_characters(std::string_view utf8);

}  // namespace abound::api
