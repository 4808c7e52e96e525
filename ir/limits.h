// What the compiler refuses, so that no program exhausts time or memory. docs/limits.md lists them.
#pragma once

#include <cstdint>

namespace abound::ir::limits {

inline constexpr int degree = 64;
inline constexpr int precision = 1 << 14;                // Bits.
inline constexpr std::int64_t terms = 100'000;           // Of one polynomial.
inline constexpr std::int64_t operations = 1'500'000;    // Of one expression, calls inlined.
inline constexpr std::int64_t instructions = 6'000'000;  // Of one lowered program.
// Up to here a double holds every integer, and so the parity of an exponent.
inline constexpr std::int64_t integer_exponent = std::int64_t{1} << 53;
inline constexpr int distinct_exponents = 1000;  // Integers in one tensor of exponents.
inline constexpr int rank = 6;
inline constexpr std::int64_t elements = 1 << 26;  // Of one tensor, and of one result.
// Of one matrix of the affine and backward methods. Past it they keep ranges alone.
inline constexpr std::int64_t relaxation_elements = 1 << 24;

}  // namespace abound::ir::limits
