// Tables of numbers as text: CSV and its relatives. What could be read in two ways is refused.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/data/cells.h"
#include "frontend/data/data_rows.h"
#include "frontend/data/decimal.h"
#include "frontend/data/delimiter.h"
#include "frontend/data/formats.h"
#include "frontend/text/encoding.h"
#include "ir/limits.h"

namespace abound::frontend {
namespace {

// Up to here the numbers are also kept as fractions, for folding and for higher precisions.
constexpr std::size_t most_exact_cells = 1 << 14;

// Text has no control characters but its layout and a terminal's escapes.
void refuse_binary(std::string_view text) {
  auto control = std::ranges::find_if(
      text, [](unsigned char c) { return c < ' ' && (c < '\t' || c > '\r') && c != '\x1B'; });
  if (control == text.end()) return;
  throw ir::Error(fmt::format("it is not a table: line {} holds binary data",
                              1 + std::ranges::count(text.begin(), control, '\n')),
                  {}, "load reads .npy, .npz, and tables of text such as CSV");
}

// "0,1,2", which pandas writes above columns that have no names.
bool counts_columns(const Row& row) {
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    if (row.cells[column].text != std::to_string(column)) return false;
  }
  return true;
}

// Whether "1,234" could be a thousand and more.
bool could_be_grouped(std::string_view cell, std::size_t mark) {
  std::size_t first = cell.find_first_not_of("+-");
  return cell.size() == mark + 4 && mark > first && mark - first <= 3 && cell[first] != '0' &&
         cell.find_first_of("eE") == std::string_view::npos;
}

class TableReader {
 public:
  TableReader(std::string_view text, const DataRequest& request)
      : layout_(find_layout(split_table(text, request), request)) {
    if (!request.decimal.empty()) mark_ = request.decimal[0];
  }

  Array read() {
    std::int64_t count = 0;
    bool starts_with_count = false;
    for (DataRows rows(layout_); rows.next(row_); ++count) {
      if (row_.line == 1) starts_with_count = counts_columns(row_);
      read_row();
    }
    if (count == 0) throw ir::Error("it holds no rows of numbers");
    // Whatever writes all other numbers as floats would have written these as floats too.
    if (starts_with_count && count > 1 && integers_ == layout_.width) {
      throw ir::Error("line 1 may be data, or a header that numbers the columns", {},
                      "pass skip=1 if it is a header, or else write its 0 as a decimal: 0.0");
    }
    if (doubtful_) throw *doubtful_;

    ir::Shape shape = {count, std::ssize(data_.lo) / count};
    std::erase(shape, 1);
    if (data_.hi == data_.lo) data_.hi = {};
    return {std::make_shared<const ir::Data>(std::move(data_)), shape};
  }

 private:
  void read_row() {
    if (layout_.column) return read_cell(*layout_.column);
    for (std::size_t column = 0; column < layout_.width; ++column) read_cell(column);
  }

  ir::Error error(std::size_t column, std::string_view problem,
                  const std::string& hint = {}) const {
    std::string_view cell = row_.cells[column].text;
    return ir::Error(fmt::format("line {}, column {}: {} {}", row_.line, column + 1,
                                 cell.empty() ? "the cell" : quote(cell), problem),
                     {}, hint);
  }

  ir::Error not_a_number(std::size_t column) const {
    std::string_view cell = row_.cells[column].text;
    if (cell.empty()) return error(column, "is empty");
    if (is_missing_value(cell)) return error(column, "is not a real number");
    std::string hint = looks_like_data(cell)
                           ? "save numbers without units and thousands separators"
                           : R"(load(path, "name") reads one column of a table with a header)";
    if (row_.line == layout_.first_line && !layout_.column &&
        (layout_.header_line == 0 || !row_.has_data())) {
      hint = fmt::format("if this line is a header, pass skip={}; {}", row_.line, hint);
    }
    return error(column, "is not a number", hint);
  }

  // The cell as a numeral with a decimal point.
  std::string_view numeral(std::size_t column) {
    std::string_view cell = row_.cells[column].text;
    std::string_view text = cell;
    if (!is_decimal(text)) {
      plain_ = plain_text(cell);
      plain_.erase(plain_.find_last_not_of(' ') + 1).erase(0, plain_.find_first_not_of(' '));
      std::ranges::replace(plain_, ',', '.');
      text = plain_;
      if (!is_decimal(text)) throw not_a_number(column);
    }
    if (std::size_t at = text.find('.'); at != std::string_view::npos) {
      note_mark(column, cell.find(',') == std::string_view::npos ? '.' : ',',
                could_be_grouped(text, at));
    } else if (text.find_first_of("eE") == std::string_view::npos) {
      ++integers_;
    }
    return text;
  }

  void note_mark(std::size_t column, char mark, bool grouped) {
    if (mark_ != 0 && mark != mark_) {
      throw error(column,
                  fmt::format("has a '{}', but the table's decimal mark is '{}'", mark, mark_),
                  "save numbers with one decimal mark, and without thousands separators");
    }
    // Semicolons go with decimal commas, and other delimiters with points. If the mark is the other
    // one, some number has to show that it does not group thousands.
    bool unusual = (mark == ',') != (layout_.body.delimiter() == ';');
    if (mark_ == 0 && unusual && grouped) {
      doubtful_ = error(
          column, "may have a decimal mark or a thousands separator",
          fmt::format(R"(pass decimal="{}", or save numbers without thousands separators)", mark));
    }
    if (!grouped) doubtful_.reset();
    mark_ = mark;
  }

  void read_cell(std::size_t column) {
    std::string_view text = numeral(column);
    auto bounds = enclose_decimal(text);
    if (!bounds) throw error(column, "is too large or too long a number");
    if (std::ssize(data_.lo) == ir::limits::elements) {
      throw ir::Error(
          fmt::format("it has more than the limit of {} numbers", ir::limits::elements));
    }
    if (data_.lo.size() == most_exact_cells) data_.exact = {};
    if (data_.lo.size() < most_exact_cells) {
      auto exact = ir::Rational::parse(text);
      if (!exact) throw error(column, "is too large or too long a number");
      data_.exact.push_back(*exact);
    }
    data_.lo.push_back(bounds->lo);
    data_.hi.push_back(bounds->hi);
  }

  Layout layout_;
  Row row_;
  std::size_t integers_ = 0;  // Cells that are written as such.
  char mark_ = 0;             // The decimal mark, once it is known.
  std::optional<ir::Error> doubtful_;
  std::string plain_;
  ir::Data data_;
};

}  // namespace

Array read_table(std::string_view bytes, const DataRequest& request) {
  std::string text = decode_text(bytes);
  refuse_binary(text);
  return TableReader(text, request).read();
}

}  // namespace abound::frontend
