// Where an entry of several lines ends.
#pragma once

#include <string_view>

namespace abound::tools {

std::string_view trimmed(std::string_view text);

// Whether the last statement of `entry` goes on in the next line. `waiting` is what has already
// arrived of the lines that follow.
bool needs_more(std::string_view entry, std::string_view waiting);

}  // namespace abound::tools
