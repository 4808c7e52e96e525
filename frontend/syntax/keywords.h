// The words of the language, beside the keywords of api/catalog.h. Those are keywords only at the
// start of a statement.
#pragma once

#include <array>
#include <string_view>

namespace abound::frontend {

// Those that start a clause of a query, which may stand on a line of its own.
inline constexpr std::array<std::string_view, 4> clause_keywords = {"for", "subject", "given",
                                                                    "with"};

inline constexpr std::array<std::string_view, 9> other_keywords = {"let", "def", "in", "at", "from",
                                                                   "to",  "and", "or", "not"};

}  // namespace abound::frontend
