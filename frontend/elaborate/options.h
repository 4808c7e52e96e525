// The options after `with`.
#pragma once

#include "frontend/elaborate/environment.h"

namespace abound::frontend {

// `options`, changed by the settings of `statement`. Throws for one that the query does not take.
Options read_options(const ast::Statement& statement, Environment& environment,
                     Options options = {});

// The names of all options, and the words that are their values.
std::vector<std::string_view> option_words();

}  // namespace abound::frontend
