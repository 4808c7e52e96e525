#include "frontend/data/columns.h"

#include <algorithm>
#include <string>

#include "frontend/data/cells.h"

namespace abound::frontend {

Columns::Columns(const Row& first, Rows rest) : text(first.cells.size()) {
  constexpr std::size_t most_rows = 1000;
  constexpr std::size_t enough_cells = 1 << 18;
  bool has_bare_number = false;
  std::size_t index = 0;
  Row row = first;
  do {
    if (row.kind != Row::Kind::Filled) continue;
    // A longer row is reported when it is read.
    if (row.cells.size() <= text.size()) width = std::max(width, row.filled_width());
    for (std::size_t column = 0; column < std::min(row.cells.size(), text.size()); ++column) {
      const Cell& cell = row.cells[column];
      if (is_text(cell.text)) text[column] = true;
      if (!is_number(cell.text)) continue;
      has_bare_number |= !cell.quoted;
      has_point |= cell.text.find('.') != std::string_view::npos;
    }
    const Cell& name = row.cells[0];
    first_is_quoted &= name.quoted;
    first_is_text &= is_text(name.text);
    first_counts_from_0 &= name.text == std::to_string(index);
    first_counts_from_1 &= name.text == std::to_string(++index);
  } while (index < most_rows && index * text.size() < enough_cells && rest.next(row));
  first_is_quoted &= has_bare_number;
}

}  // namespace abound::frontend
