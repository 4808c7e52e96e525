// The forms in which a result reaches its reader. Call these in round-to-nearest.
#pragma once

#include <functional>

#include "tools/plot/figure.h"
#include "tools/result.h"

namespace abound::tools {

// One object on one line, handed to `write` in pieces, since it may be very long.
void write_json(const Result& result, const std::string& file,
                const std::function<void(std::string_view)>& write);

struct TextStyle {
  bool colour = false;
  std::size_t columns = 100;  // Formulas break between terms to fit.
};

// Lines for a person. A large result is summarised.
std::string to_text(const Result& result, const TextStyle& style);

// Throws ir::Error if this kind of result has no picture.
plot::Figure to_figure(const Result& result);

}  // namespace abound::tools
