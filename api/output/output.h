// The forms in which a result reaches its reader. Call these in round-to-nearest.
#pragma once

#include <functional>

#include "api/plot/figure.h"
#include "api/result.h"
#include "api/view.h"

namespace abound::api {

// One object on one line, handed to `write` in pieces, since it may be very long.
void write_json(const Query& query, const Result& result, const std::string& file,
                const std::function<void(std::string_view)>& write, bool is_sparse = false);

struct TextStyle {
  bool colour = false;
  std::size_t columns = 100;  // Formulas break between terms to fit.
};

// Lines for a person. A large result is summarised.
std::string to_text(const Query& query, const Result& result, const TextStyle& style = {});

// That the function is not proven to have a value, if that is news.
std::optional<ir::Error> warning_of(const Query& query, const Result& result);

// Throws ir::Error if this kind of result has no picture.
plot::Figure to_figure(const Query& query, const Result& result);

}  // namespace abound::api
