// Places in a program, and the error that names one.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

namespace abound::ir {

// Lines and columns count from 1, columns in characters. Line 0 is no place, and column 0 a
// whole line.
struct Location {
  std::uint32_t source = 0;  // Which of the front end's sources.
  std::uint32_t line = 0;
  std::uint32_t column = 0;

  bool operator==(const Location&) const = default;
};

// A mistake in a program or its data, or a limit passed, in words for the user. Without a place of
// its own it belongs to the statement that was being handled.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message, Location where = {}, std::string advice = {})
      : std::runtime_error(message), location(where), hint(std::move(advice)) {}

  Location location;
  std::string hint;
};

}  // namespace abound::ir
