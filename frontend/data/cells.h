// What the text of one cell of a table stands for.
#pragma once

#include <string_view>

namespace abound::frontend {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_digits(std::string_view cell);
// A decimal numeral, with a point or with a comma between digits.
bool is_number(std::string_view cell);
// What a spreadsheet writes where a formula fails, in any language: "#N/A", "#WERT!", "#NAME?".
bool is_error_value(std::string_view cell);
// What programs write in place of a real number, other than nothing.
bool is_missing_value(std::string_view cell);
// What people write for a missing value, though it could also name a column: "unknown".
bool is_placeholder(std::string_view cell);
// "#Error", "#YOK": spelled like an error value, but also like a comment.
bool is_capitalized_tag(std::string_view cell);
// Neither empty, nor a number, nor a missing value.
bool is_text(std::string_view cell);
// What starts like a number is data even if it cannot be read, so that "5 kg" or "$5" in the first
// row is refused, and not dropped as a header.
bool looks_like_data(std::string_view cell);
// "kg", "m/s", or anything in brackets.
bool is_unit(std::string_view cell);

}  // namespace abound::frontend
