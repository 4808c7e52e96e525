// What the front end refuses, beside the limits of the IR. docs/limits.md lists them.
#pragma once

#include <cstdint>

namespace abound::frontend::limits {

inline constexpr std::size_t source_bytes = 16 << 20;
inline constexpr std::size_t statements = 200'000;    // Of one source.
inline constexpr std::size_t tokens = 1'500'000;      // Of one statement.
inline constexpr std::size_t literal_bits = 1 << 29;  // Of all numbers in one source.
inline constexpr std::size_t name_bytes = 256;
inline constexpr std::size_t string_bytes = 4096;
inline constexpr int nesting = 1000;  // Brackets, signs and powers.
inline constexpr int depth = 5000;    // Subexpressions within each other, through calls.
// Subexpressions visited in expanding the calls and loops of one source, and the operations that
// its statements come to. Each byte of the source adds one to both.
inline constexpr std::int64_t expansion = 5'000'000;
inline constexpr std::int64_t total_operations = 2'000'000;
inline constexpr std::int64_t data_bytes = std::int64_t{1} << 30;  // Of one file.
inline constexpr std::size_t columns = 1 << 22;
inline constexpr std::int64_t loaded_elements = 1 << 28;  // Of one source.

}  // namespace abound::frontend::limits
