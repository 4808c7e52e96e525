// Finds out what separates the cells of a table.
#pragma once

#include "frontend/data/read.h"
#include "frontend/data/rows.h"

namespace abound::frontend {

// The rows of `text` after the lines that `request` skips.
Rows split_table(std::string_view text, const DataRequest& request);

}  // namespace abound::frontend
