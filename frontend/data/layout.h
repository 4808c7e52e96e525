// Finds the header of a table, and which of its names belongs to which column.
#pragma once

#include <optional>

#include "frontend/data/read.h"
#include "frontend/data/rows.h"

namespace abound::frontend {

struct Layout {
  Rows body;                    // What follows the header, or else the titles.
  std::size_t header_line = 0;  // 0 if there is none.
  bool has_title = false;
  // Of the data. Filled rows of the body before it continue the header.
  std::size_t first_line = 0;
  std::size_t width = 0;
  std::vector<bool> text_columns;
  std::optional<std::size_t> column;  // The one that is asked for.
};

// Throws ir::Error if there is more than one plausible layout.
Layout find_layout(const Rows& rows, const DataRequest& request);

}  // namespace abound::frontend
