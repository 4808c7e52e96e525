// Text as people save it, turned into UTF-8.
#pragma once

#include <string>
#include <string_view>

#include "api/output/utf8.h"

namespace abound::frontend {

using api::count_characters;
using api::first_character;

// Reads UTF-8, UTF-16 and UTF-32, and takes bytes that are none of these as Windows-1252. The
// result is valid UTF-8 without a byte order mark, and all its lines end in "\n" alone.
std::string decode_text(std::string_view bytes);

// The ASCII character that a pasted dash, space, quote or operator stands for, or else `code`.
char32_t plain_form(char32_t code);
// `utf8` with each character in its plain form.
std::string plain_text(std::string_view utf8);

// `text` with one visible character for each one that could steer a terminal or is not UTF-8.
std::string printable(std::string_view text);
// For messages: printable, cut short if long, and in quotes.
std::string quote(std::string_view text);

}  // namespace abound::frontend
