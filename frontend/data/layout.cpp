#include "frontend/data/layout.h"

#include <fmt/core.h>

#include <algorithm>

#include "api/output/words.h"
#include "frontend/data/cells.h"
#include "frontend/data/columns.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"

namespace abound::frontend {
namespace {

// A row above the first one with a number: a title, a header, or data whose numbers are missing.
struct Heading {
  Row row;
  Rows after;
  bool is_set_off = false;  // An empty row follows.
};

struct Top {
  std::vector<Heading> headings;
  Row last_comment;
  Row first;  // Of the rows with a number.
  Rows rest;
};

Top read_top(const Rows& rows, std::string_view name) {
  Top top{.rest = rows};
  Row& row = top.first;
  while (top.rest.next(row)) {
    if (row.kind == Row::Kind::Comment) top.last_comment = row;
    if (row.kind == Row::Kind::Empty && !top.headings.empty())
      top.headings.back().is_set_off = true;
    if (row.kind != Row::Kind::Filled) continue;
    // The name that is asked for shows that "name,2020" is a header.
    bool is_header = top.headings.empty() && is_text(name) && row.has_cell(name);
    if (!is_header && row.has_data()) return top;
    constexpr std::size_t most_headings = 100;
    if (top.headings.size() == most_headings)
      throw ir::Error(fmt::format("its first {} rows hold no numbers", most_headings));
    top.headings.push_back({row, top.rest});
  }
  if (!top.last_comment.has_data()) throw ir::Error("it holds no rows of numbers");
  throw ir::Error(
      fmt::format("it holds no rows of numbers, and line {} starts with '#', like a comment",
                  top.last_comment.line),
      {}, "put quotes around cells that start with '#'");
}

class LayoutFinder {
 public:
  LayoutFinder(const Rows& rows, const DataRequest& request)
      : request_(request),
        delimiter_(rows.delimiter()),
        top_(read_top(rows, request.name)),
        columns_(top_.first, top_.rest),
        layout_{.body = rows,
                .first_line = top_.first.line,
                .width = columns_.width,
                .text_columns = columns_.text} {}

  Layout find() {
    const Heading* header = is_named() ? header_with_name() : header_of_all();
    if (header != nullptr) {
      layout_.body = header->after;
      read_header(header->row);
      check_rows_below(header->row);
    } else if (is_named()) {
      read_commented_header();
    }
    return layout_;
  }

 private:
  bool is_named() const { return !request_.name.empty(); }

  // A title may be the name too, so the row with the most cells is taken.
  const Heading* header_with_name() const {
    const Heading* best = nullptr;
    for (const Heading& heading : top_.headings) {
      if (heading.row.has_cell(request_.name) &&
          (best == nullptr || rank(heading.row) > rank(best->row))) {
        best = &heading;
      }
    }
    return best;
  }

  std::pair<bool, std::size_t> rank(const Row& row) const {
    return {row.filled_width() == columns_.width, row.filled_cells()};
  }

  // The first row that could name the columns, since any later one could be data.
  const Heading* header_of_all() const {
    for (const Heading& heading : top_.headings) {
      const Row& row = heading.row;
      bool is_phrase = std::ranges::count(row.cells[0].text, ' ') > 1 && row.filled_cells() == 1;
      if (row.filled_width() == columns_.width && !heading.is_set_off && !is_phrase)
        return &heading;
    }
    return top_.headings.empty() ? nullptr : &top_.headings.back();
  }

  void read_header(const Row& header) {
    const Row& first = top_.first;
    std::size_t names = header.filled_width();
    if (has_gaps(header)) {
      throw ir::Error(
          fmt::format("line {} may have an empty cell between blanks, under the header in line {}",
                      first.line, header.line),
          {}, skip_hint("if the blanks only align the numbers"));
    }
    std::size_t offset = 0;
    if (header.cells.size() + 1 == columns_.width && has_row_names(header)) {
      if (!is_named()) throw row_names(header);
      offset = 1;
    } else if (names <= first.cells.size() && columns_.width <= header.cells.size()) {
      // Either each row ends in a delimiter, or it starts with its name and lacks its last value.
      if (first.cells.size() == header.cells.size() + 1 &&
          (columns_.first_counts_from_0 || columns_.first_is_quoted)) {
        throw mismatch(header, first.cells.size());
      }
      if (!is_named() && first_column_is_unnamed(header)) throw row_names(header);
      layout_.width = std::max(columns_.width, names);
    } else if (is_named() || !could_be_title(header)) {
      throw mismatch(header, columns_.width);
    }
    layout_.has_title = offset == 0 && names == 1 && layout_.width > 1;
    if (!layout_.has_title) layout_.header_line = header.line;
    if (is_named()) layout_.column = offset + position_of_name(header);
  }

  // Whether the first row matches the header once each single blank is taken for a delimiter.
  bool has_gaps(const Row& header) const {
    const Row& first = top_.first;
    bool header_is_tight = header.fields == header.cells.size() + std::size_t{header.is_indented()};
    bool both_indented = header.is_indented() && first.is_indented();
    bool has_row_name = columns_.first_is_quoted && first.fields == header.fields + 1;
    return first.fields > first.cells.size() && header_is_tight && !both_indented &&
           (first.fields == header.fields || has_row_name);
  }

  // R and pandas can write one name fewer than there are columns, with none for the rows' names.
  bool has_row_names(const Row& header) const {
    if (columns_.first_is_quoted || (header.is_indented() && !top_.first.is_indented()))
      return true;
    bool counts = columns_.first_counts_from_0 || columns_.first_counts_from_1;
    return (counts || columns_.first_is_text) && !(is_named() && could_have_split_cell());
  }

  // Whether the first row's extra cell could come from a delimiter within a number or a text.
  bool could_have_split_cell() const {
    auto could_be_one = [&](const Cell& left, const Cell& right) {
      if (left.quoted || right.quoted) return false;
      bool is_whole =
          is_number(left.text) && left.text.find_first_of(".,") == std::string_view::npos;
      bool groups = is_whole && right.text.substr(0, right.text.find_first_of(".,")).size() == 3 &&
                    is_digits(right.text.substr(0, 3));
      if (delimiter_ == ' ') return groups || is_text(right.text);
      if (delimiter_ != ',') return false;
      bool could_be_mark = request_.decimal.empty() && !columns_.has_point;
      return (groups && request_.decimal.empty()) ||
             (is_whole && could_be_mark && is_number(right.text)) ||
             (is_text(left.text) && is_text(right.text));
    };
    const std::vector<Cell>& cells = top_.first.cells;
    // The numbers 0, 1, 2 do not start groups of thousands, but may precede a decimal comma.
    bool skips_index = columns_.first_counts_from_0 && (delimiter_ != ',' || columns_.has_point);
    return std::adjacent_find(cells.begin() + int{skips_index}, cells.end(), could_be_one) !=
           cells.end();
  }

  bool first_column_is_unnamed(const Row& header) const {
    return std::ranges::all_of(top_.headings, [&](const Heading& heading) {
      return heading.row.line < header.line || heading.row.cells[0].text.empty();
    });
  }

  // Or, with blanks as the delimiter, a header whose names are several words.
  bool could_be_title(const Row& header) const {
    if (header.filled_width() > 1) return delimiter_ == ' ';
    // One word above "1,5" may be the header of decimal commas.
    if (columns_.width != 2) return true;
    return delimiter_ == ',' ? !request_.decimal.empty() : !could_have_split_cell();
  }

  // The first row that is not clearly a part of the header is data, and is refused when it is read.
  void check_rows_below(const Row& header) {
    for (const Heading& heading : top_.headings) {
      if (heading.row.line <= header.line || continues_header(heading.row)) continue;
      layout_.first_line = heading.row.line;
      return;
    }
  }

  bool continues_header(const Row& row) const {
    bool is_ruler = row.text.find_first_not_of("-=+|: ") == std::string_view::npos &&
                    row.cells[0].text.size() > 2 && layout_.width > 1;
    bool is_subtitle = row.fields == 1 && layout_.width > 1 && !columns_.holds_text(0);
    if (is_ruler || is_subtitle) return true;
    std::vector<std::string_view> words;  // Where the data has numbers.
    bool has_text = false;
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      std::string_view cell = row.cells[column].text;
      if (cell.empty()) continue;
      has_text |= columns_.holds_text(column);
      if (!columns_.holds_text(column)) words.push_back(cell);
    }
    if (words.empty() || std::ranges::any_of(words, is_placeholder)) return false;
    // One word, however often, may be someone's mark for a missing value.
    bool differ = std::ranges::count(words, words[0]) < std::ssize(words);
    return std::ranges::all_of(words, is_unit) || (differ && !has_text);
  }

  // NumPy writes its header as a comment.
  void read_commented_header() {
    Row header = top_.last_comment;
    if (!top_.headings.empty() || header.cells.empty()) throw no_such_column();
    std::string_view& first = header.cells[0].text;
    if (first != request_.name) first = trim(first.substr(1));
    if (first.empty() && delimiter_ == ' ') header.cells.erase(header.cells.begin());
    if (!header.has_cell(request_.name) || !is_text(request_.name)) throw no_such_column();
    if (header.filled_width() != columns_.width) throw mismatch(header, columns_.width);
    layout_.column = position_of_name(header);
  }

  std::size_t position_of_name(const Row& header) const {
    if (std::ranges::count(header.cells, request_.name, &Cell::text) > 1)
      throw ir::Error("it has two columns named " + quote(request_.name));
    return std::ranges::find(header.cells, request_.name, &Cell::text) - header.cells.begin();
  }

  ir::Error no_such_column() const {
    std::vector<std::string_view> names;
    if (const Heading* header = header_of_all()) {
      for (const Cell& cell : header->row.cells) {
        if (!cell.text.empty()) names.push_back(cell.text);
      }
    }
    return ir::Error(
        "it has no column " + quote(request_.name), {},
        names.empty() ? "it has no header" : "its columns are " + quote(join(names, "and")));
  }

  std::string skip_hint(std::string_view purpose) const {
    return fmt::format("pass skip={} {}{}", top_.first.line - 1, is_named() ? "and no name " : "",
                       purpose);
  }

  ir::Error mismatch(const Row& header, std::size_t width) const {
    std::string hint = skip_hint("to leave it out");
    if (delimiter_ == ',') hint += R"(, or decimal="," if the commas are decimal marks)";
    return ir::Error(
        fmt::format("the header in line {} has {}, but line {} has {}", header.line,
                    api::counted(header.filled_width(), "columns"), top_.first.line, width),
        {}, hint);
  }

  ir::Error row_names(const Row& header) const {
    std::string hint =
        skip_hint("to read that column too") +
        ", name one column, or save without row names (index=False, row.names=FALSE)";
    if (delimiter_ == ',' && could_have_split_cell() && header.cells.size() == 1)
      hint += R"(; pass decimal="," if the commas are decimal marks)";
    return ir::Error(
        fmt::format(
            "line {} has no name for the first column, which may hold the names of the rows",
            header.line),
        {}, hint);
  }

  const DataRequest& request_;
  char delimiter_;
  Top top_;
  Columns columns_;
  Layout layout_;
};

}  // namespace

Layout find_layout(const Rows& rows, const DataRequest& request) {
  return LayoutFinder(rows, request).find();
}

}  // namespace abound::frontend
