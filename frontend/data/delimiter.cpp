#include "frontend/data/delimiter.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "frontend/data/cells.h"

namespace abound::frontend {
namespace {

// How well a delimiter explains the first rows, with what weighs most first. Text holds any
// punctuation, so it counts for little that a character occurs.
struct Fit {
  bool finds_name = false;
  std::size_t rows_of_numbers = 0;
  bool splits_header = false;
  std::size_t rows_with_a_number = 0;

  auto operator<=>(const Fit&) const = default;
};

bool is_row_of_numbers(const Row& row, char delimiter, const DataRequest& request) {
  // Spaces beside tabs may group digits, and spaces beside commas may separate pairs.
  std::string_view rivals = request.decimal == "," ? "\t" : "\t,";
  if (delimiter == ' ' && trim(row.text).find_first_of(rivals) != std::string_view::npos)
    return false;
  return row.filled_cells() > 1 && std::ranges::none_of(row.cells, is_text, &Cell::text);
}

// Nothing if the delimiter does not split most of the rows that have digits.
std::optional<Fit> try_delimiter(Rows rows, const DataRequest& request) {
  constexpr std::size_t most_rows = 150;
  constexpr std::size_t enough_bytes = 1 << 20;
  Fit fit;
  std::size_t voters = 0;
  std::size_t split = 0;
  std::size_t indented = 0;
  std::size_t bytes = 0;
  std::size_t header_width = 0;
  bool in_data = false;
  try {
    Row row;
    for (std::size_t seen = 0; seen < most_rows && rows.next(row);) {
      if (row.kind != Row::Kind::Filled) continue;
      ++seen;
      if (!in_data) {
        fit.finds_name |= !request.name.empty() && row.has_cell(request.name);
        in_data = row.has_data();
        if (!in_data) header_width = row.filled_cells() > 1 ? row.cells.size() : 0;
        fit.splits_header = in_data && header_width == row.cells.size();
      }
      if (row.text.find_first_of("0123456789") == std::string_view::npos) continue;
      ++voters;
      indented += std::size_t{row.is_indented()};
      if (row.cells.size() > 1) {
        ++split;
        fit.rows_of_numbers += std::size_t{is_row_of_numbers(row, rows.delimiter(), request)};
        fit.rows_with_a_number +=
            std::size_t{std::ranges::any_of(row.cells, is_number, &Cell::text)};
      }
      bytes += row.text.size();
      if (bytes > enough_bytes && voters > 2) break;
    }
  } catch (const ir::Error&) {
    // The rows so far decide. If this is the delimiter, the reader meets the error again.
    ++voters;
    ++split;
  }
  if (rows.delimiter() == '\t' && indented == voters && !fit.splits_header) return std::nullopt;
  // A header such as "x1" above a single row has digits too.
  if (2 * split + std::size_t{fit.rows_of_numbers > 0} <= voters) return std::nullopt;
  return fit;
}

}  // namespace

Rows split_table(std::string_view text, const DataRequest& request) {
  std::size_t line = 1;
  for (; std::cmp_less_equal(line, request.skip) && !text.empty(); ++line)
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  // Excel's way to declare the delimiter.
  if (text.starts_with("sep=") && text.size() > 5 && text[5] == '\n' && text[4] != '\n')
    return {text.substr(6), text[4], line + 1};

  bool decimal_comma = request.decimal == ",";
  char best = decimal_comma ? ';' : ',';
  std::optional<Fit> best_fit;
  // In a tie, one that cannot be part of a number wins.
  for (char candidate : std::string_view(decimal_comma ? ";\t| " : ";\t|, ")) {
    std::optional<Fit> fit = try_delimiter({text, candidate, line}, request);
    if (fit <= best_fit) continue;
    best = candidate;
    best_fit = fit;
  }
  return {text, best, line};
}

}  // namespace abound::frontend
