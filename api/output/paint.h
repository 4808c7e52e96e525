// Coloured text for terminals.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace abound::api {

// The values are the terminal's codes.
enum class Paint : std::uint8_t { Bold = 1, Faint = 2, Red = 31, Green = 32, Yellow = 33 };

inline std::string painted(std::string_view text, Paint paint, bool colour) {
  if (!colour) return std::string(text);
  return "\033[" + std::to_string(static_cast<int>(paint)) + "m" + std::string(text) + "\033[0m";
}

}  // namespace abound::api
