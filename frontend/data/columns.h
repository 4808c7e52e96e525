// What the first rows of data show about the columns of a table.
#pragma once

#include "frontend/data/rows.h"

namespace abound::frontend {

struct Columns {
  // `rest` follows `first`, the first row of data.
  Columns(const Row& first, Rows rest);

  std::size_t width = 0;  // Without empty columns at the end.
  std::vector<bool> text;
  bool has_point = false;  // Some number has a decimal point.

  // Signs that the first column holds the names of the rows.
  bool first_is_quoted = true;  // And some number is not.
  bool first_is_text = true;
  bool first_counts_from_0 = true;
  bool first_counts_from_1 = true;

  bool holds_text(std::size_t column) const { return column < text.size() && text[column]; }
};

}  // namespace abound::frontend
