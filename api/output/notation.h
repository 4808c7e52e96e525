// Numbers and names as text. A number is either exact or rounded in the direction that keeps the
// text true, unless its function says that it is approximate.
#pragma once

#include <span>

#include "api/brackets.h"

namespace abound::api {

// Enough significant digits to tell apart any two numbers of this many bits.
int digits_for(int bits);
inline constexpr int fewest_digits = 6;

// "-1.25", "1e-7", "inf".
std::string decimal(const BigFloat& x, int digits, runtime::Rounding rounding);

// `x` exactly, if that takes at most `digits` significant digits.
std::optional<std::string> exact_decimal(const BigFloat& x, int digits);
std::optional<std::string> exact_decimal(const ir::Rational& x, int digits);
// The same for a bracket that holds one number only.
std::optional<std::string> exact_decimal(const Bracket& x, int digits);
// `x` exactly: as a decimal of at most `digits` digits, or else as a hex float.
std::string exact_text(const BigFloat& x, int digits);

// "[lo, hi]", rounded outward, with the digits that its width calls for but at most `max_digits`.
std::string bracket_text(const Bracket& x, int max_digits = digits_for(double_bits));

// A bracket that is far narrower than `digits` digits can show, in a form that does not make it
// look wide: "0.333333…" if all its numbers start so, or else "(3 ± 5e-16)". Nothing for another.
std::optional<std::string> thin_text(const Bracket& positive, int digits);

// A region over which something is claimed, from brackets of its ends. Each printed end lies in
// its bracket, so the printed region is inside the one that the claim was proven for.
std::string region_text(const Bracket& lower_end, const Bracket& upper_end);

// "w[1, 2]", or the name alone for a scalar.
std::string element_name(const ir::Parameter& parameter, std::size_t element);
// The same for an index into all the parameters' elements.
std::string flat_name(std::span<const ir::Parameter> parameters, std::size_t index);

}  // namespace abound::api
