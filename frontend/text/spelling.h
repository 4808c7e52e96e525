// What a user probably meant.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace abound::frontend {

using Words = std::span<const std::string_view>;

// "did you mean 'exp'?" for the candidate that is a slip away from `word`, or nothing.
std::string did_you_mean(std::string_view word, Words candidates);
// How to write here what other tools call `name`, or nothing.
std::string usual_spelling(std::string_view name);

// "a, b or c"
std::string join(Words words, std::string_view conjunction);
std::string lower_case(std::string_view text);

}  // namespace abound::frontend
