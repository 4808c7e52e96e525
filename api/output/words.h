// Small pieces of the text of results and messages.
#pragma once

#include <string>
#include <string_view>

namespace abound::api {

std::string superscript(std::size_t number);
// "1 box", "2 boxes", from the plural.
std::string counted(std::size_t count, std::string_view plural);
// "1.2 ms". Approximate.
std::string duration_text(double seconds);
// Source text on one line of a readable length.
std::string abridged(std::string_view text);

}  // namespace abound::api
