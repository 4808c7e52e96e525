// Text as people save it, turned into UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace abound::frontend {

// Reads UTF-8, UTF-16 and UTF-32, and takes bytes that are none of these as Windows-1252. The
// result is valid UTF-8 without a byte order mark, and all its lines end in "\n" alone.
std::string decode_text(std::string_view bytes);

struct Character {
  char32_t code = 0;
  unsigned size = 0;  // In bytes. 0 if they are not UTF-8.
};
Character first_character(std::string_view text);
std::size_t count_characters(std::string_view utf8);

// The ASCII character that a pasted dash, space, quote or operator stands for, or else `code`.
char32_t plain_form(char32_t code);
// `utf8` with each character in its plain form.
std::string plain_text(std::string_view utf8);

// `text` with one visible character for each one that could steer a terminal or is not UTF-8.
std::string printable(std::string_view text);
// For messages: printable, cut short if long, and in quotes.
std::string quote(std::string_view text);

}  // namespace abound::frontend
