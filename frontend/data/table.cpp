// Tables of numbers as text: CSV and its relatives. What could be read in two ways is refused.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/data/decimal.h"
#include "frontend/data/formats.h"
#include "frontend/data/rows.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"
#include "ir/limits.h"

namespace abound::frontend {
namespace {

// Up to here the numbers are also kept as fractions, for folding and for higher precisions.
constexpr std::size_t most_exact_cells = 1 << 14;

bool is_missing_value(std::string_view cell) {
  constexpr std::string_view spellings[] = {"nan", "na",       "n/a", "null", "none",
                                            "inf", "infinity", "?",   "-"};
  if (cell.size() > 1 && (cell[0] == '-' || cell[0] == '+')) cell.remove_prefix(1);
  return starts_with_error_value(cell) ||
         std::ranges::find(spellings, lower_case(cell)) != std::end(spellings);
}

// What starts like a number is data even if it cannot be read, so that "5 kg" or "$5" in the first
// row is refused, and not dropped as a header.
bool looks_like_data(std::string_view cell) {
  std::string plain = plain_text(cell);
  std::size_t first = plain.find_first_not_of(" +-.,('<>~$€£");
  return is_missing_value(plain) ||
         (first != std::string::npos && is_decimal(plain.substr(first, 1)));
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
      : request_(request), rows_(text, request.skip, request.decimal == ",") {
    if (!request.decimal.empty()) mark_ = request.decimal[0];
  }

  Array read() {
    read_header();
    std::int64_t count = 0;
    do {
      read_row();
      ++count;
    } while (rows_.next(row_));
    if (doubtful_) throw *doubtful_;

    ir::Shape shape = {count, std::ssize(data_.lo) / count};
    std::erase(shape, 1);
    if (data_.hi == data_.lo) data_.hi = {};
    return {std::make_shared<const ir::Data>(std::move(data_)), shape};
  }

 private:
  // Rows without numbers come first: titles, then the header. Leaves the first row of data.
  void read_header() {
    std::vector<Row> headers;
    while (true) {
      if (!rows_.next(row_)) throw ir::Error("it holds no rows of numbers");
      if (std::ranges::any_of(row_.cells, looks_like_data)) break;
      constexpr std::size_t most_headers = 100;
      if (headers.size() == most_headers)
        throw ir::Error(fmt::format("its first {} rows hold no numbers", most_headers));
      headers.push_back(row_);
    }
    first_line_ = row_.line;
    has_header_ = !headers.empty() && headers.back().cells.size() > 1;
    width_ = filled_width(row_);
    // With blanks as the delimiter, a name may be several words.
    if (!headers.empty() && (rows_.delimiter() != ' ' || !request_.name.empty()))
      check_width(headers.back());
    if (request_.name.empty()) return;

    std::vector<std::string_view> names;
    for (const Row& header : headers) {
      names = header.cells;
      auto found = std::ranges::find(names, request_.name);
      if (found == names.end() || found - names.begin() >= static_cast<std::ptrdiff_t>(width_))
        continue;
      if (std::ranges::count(names, request_.name) > 1)
        throw ir::Error("it has two columns named " + quote(request_.name));
      column_ = found - names.begin();
    }
    if (column_) return;
    throw ir::Error(
        "it has no column " + quote(request_.name), {},
        names.empty() ? "it has no header" : "its columns are " + quote(join(names, "and")));
  }

  // Spreadsheets leave empty cells at the ends of rows.
  static std::size_t filled_width(const Row& row) {
    std::size_t width = row.cells.size();
    while (row.cells[width - 1].empty()) --width;
    return width;
  }

  void check_width(const Row& header) {
    std::size_t named = filled_width(header);
    if (named <= row_.cells.size() && width_ <= header.cells.size()) {
      width_ = std::max(width_, named);
      return;
    }
    // One word above "1,5" may be a header of decimal commas, or a title of two columns.
    bool ambiguous =
        named == 1 && width_ == 2 && rows_.delimiter() == ',' && request_.decimal.empty();
    if (named == 1 && !ambiguous) return;
    throw ir::Error(
        fmt::format("the header in line {} has {}, but line {} has {}", header.line,
                    counted(named, "column"), row_.line, width_),
        {},
        fmt::format(
            R"(pass skip={} to leave it out, or decimal="," if the commas are decimal marks)",
            row_.line - 1));
  }

  void read_row() {
    if (row_.cells.size() < width_ || filled_width(row_) > width_) {
      throw ir::Error(fmt::format("line {} has {}, but line {} has {}", row_.line,
                                  counted(filled_width(row_), "column"), first_line_, width_));
    }
    if (column_) return read_cell(*column_);
    for (std::size_t column = 0; column < width_; ++column) read_cell(column);
  }

  ir::Error error(std::size_t column, std::string_view problem,
                  const std::string& hint = {}) const {
    std::string_view cell = row_.cells[column];
    return ir::Error(fmt::format("line {}, column {}: {} {}", row_.line, column + 1,
                                 cell.empty() ? "the cell" : quote(cell), problem),
                     {}, hint);
  }

  ir::Error not_a_number(std::size_t column) const {
    std::string_view cell = row_.cells[column];
    if (cell.empty()) return error(column, "is empty");
    if (is_missing_value(cell)) return error(column, "is not a real number");
    std::string hint = looks_like_data(cell)
                           ? "save numbers without units and thousands separators"
                           : R"(load(path, "name") reads one column of a table with a header)";
    if (row_.line == first_line_ && !has_header_)
      hint = fmt::format("if this line is a header, pass skip={}; {}", row_.line, hint);
    return error(column, "is not a number", hint);
  }

  // The cell as a numeral with a decimal point.
  std::string_view numeral(std::size_t column) {
    std::string_view cell = row_.cells[column];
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
    bool unusual = (mark == ',') != (rows_.delimiter() == ';');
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

  const DataRequest& request_;
  Rows rows_;
  Row row_;
  std::size_t first_line_ = 0;
  bool has_header_ = false;
  std::size_t width_ = 0;
  std::optional<std::size_t> column_;  // The one that is asked for.
  char mark_ = 0;                      // The decimal mark, once it is known.
  std::optional<ir::Error> doubtful_;
  std::string plain_;
  ir::Data data_;
};

}  // namespace

Array read_table(std::string_view bytes, const DataRequest& request) {
  std::string text = decode_text(bytes);
  return TableReader(text, request).read();
}

}  // namespace abound::frontend
