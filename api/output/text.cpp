#include "api/output/text.h"

#include <fmt/core.h>

#include "api/output/explanation.h"
#include "api/output/utf8.h"

namespace abound::api {
namespace {

using runtime::Rounding;

constexpr std::size_t rows_at_each_end = 3;
constexpr std::size_t max_coordinates = 12;

// Whether the text reads as one operand: it has no operator outside brackets.
bool is_operand(std::string_view text) {
  int depth = 0;
  for (char c : text) {
    depth += (c == '(' || c == '[') - (c == ')' || c == ']');
    if (depth == 0 && std::string_view(" +-*/^@").find(c) != std::string_view::npos) return false;
  }
  return depth == 0;
}

// The elements from `next` on as a tensor literal.
std::string nested(std::span<const std::int64_t> shape, const std::string*& next) {
  if (shape.empty()) return *next++;
  std::string text = "[";
  for (std::int64_t i = 0; i < shape[0]; ++i) {
    text += (i > 0 ? ", " : "") + nested(shape.subspan(1), next);
  }
  return text + "]";
}

}  // namespace

void append_item(std::vector<std::string>& list, std::string item) {
  if (!list.empty()) list.back() += ",";
  list.push_back(std::move(item));
}

std::string nested(const ir::Shape& shape, const std::vector<std::string>& elements) {
  const std::string* next = elements.data();
  return nested(shape, next);
}

Bracket hull_of(const Brackets& row, std::size_t first, std::size_t count) {
  Bracket all = row[first];
  for (std::size_t i = 1; i < count; ++i) all = runtime::hull(all, row[first + i]);
  return all;
}

TextWriter::TextWriter(const QueryView& of_query, const Result& of_result, const TextStyle& style)
    : query(of_query),
      result(of_result),
      subject(abridged(query.subject)),
      digits(digits_for(result.precision)),
      style_(style) {}

std::string TextWriter::whole_text() && {
  if (query.options.trace) trace();
  result.answer->write_text(*this);
  if (result.outcome.status == solvers::Status::Budget) {
    explanation(paint("stopped short", Paint::Yellow) + ": ");
  }
  if (result.has_resumed) detail(paint("resumed from its checkpoint", Paint::Faint));
  if (is_summary_) detail(paint("this is a summary; --json has everything", Paint::Faint));
  return std::move(text_);
}

void TextWriter::explanation(const std::string& lead) {
  const auto [cause, advice] = explain(query, result);
  detail(lead + cause);
  if (!advice.empty()) detail("hint: " + advice);
}

void TextWriter::note_digits(const Bracket& x) {
  if (result.outcome.status != solvers::Status::Ok) return;
  if (std::string note = missing_digits(query.options, x); !note.empty()) detail(note);
}

void TextWriter::trace() {
  line(paint(fmt::format("{:>10}  bracket", query.form.unit_of_work), Paint::Faint));
  for (const solvers::Progress& progress : result.history) {
    line(fmt::format("{:>10}  {}", progress.work, bracket_text(to_bracket(progress.bracket))));
  }
}

std::vector<std::string> TextWriter::point(const std::function<BigFloat(std::size_t)>& coordinate) {
  std::vector<std::string> pieces;
  std::size_t first = 0;
  for (const auto& [name, shape] : query.function.variables) {
    auto count = static_cast<std::size_t>(ir::element_count(shape));
    std::vector<std::string> elements;
    bool is_exact = true;
    for (std::size_t i = 0; i < (count > max_coordinates ? rows_at_each_end : count); ++i) {
      BigFloat x = coordinate(first + i);
      is_exact &= exact_decimal(x, digits).has_value();
      elements.push_back(result.precision == double_bits && !exact_decimal(x, digits)
                             ? fmt::format("{}", x.to_double(Rounding::Nearest))
                             : decimal(x, digits, Rounding::Nearest));
    }
    ir::Shape shown = shape;
    if (elements.size() < count) {
      is_summary_ = true;
      elements.push_back(fmt::format("… {} more", count - elements.size()));
      shown = {static_cast<std::int64_t>(elements.size())};
    }
    append_item(pieces, name + (is_exact ? " = " : " ≈ ") + nested(shown, elements));
    first += count;
  }
  return pieces;
}

std::vector<std::string> TextWriter::region() {
  const Brackets& lower = result.lower_ends;
  const Brackets& upper = result.upper_ends;
  std::vector<std::string> pieces;
  std::size_t first = 0;
  auto written = query.region.begin();
  for (const ir::Parameter& variable : query.function.variables) {
    auto count = static_cast<std::size_t>(ir::element_count(variable.shape));
    auto side = [&, &ends = *written++](std::size_t i) {
      std::string text = region_text(lower[first + i], upper[first + i]);
      if (ends.lacks_lo) text.front() = '(';
      if (ends.lacks_hi) text.back() = ')';
      return text;
    };
    bool alike = true;
    for (std::size_t v = first + 1; alike && v < first + count; ++v) {
      alike = lower[v].neg_lo == lower[first].neg_lo && upper[v].hi == upper[first].hi;
    }
    if (alike) {
      std::string power = variable.shape.empty() ? "" : superscript(count);
      append_item(pieces, variable.name + " ∈ " + side(0) + power);
    } else if (count <= max_coordinates) {
      for (std::size_t i = 0; i < count; ++i) {
        append_item(pieces, element_name(variable, i) + " ∈ " + side(i));
      }
    } else {
      is_summary_ = true;
      append_item(pieces, variable.name + " in its region");
    }
    first += count;
  }
  return pieces;
}

std::string TextWriter::output_name(std::size_t output) const {
  if (query.function.shape.empty()) return subject;
  std::string name = is_operand(subject) ? subject : "(" + subject + ")";
  return element_name({name, query.function.shape}, output);
}

std::string TextWriter::membership(const Bracket& x) const {
  auto exact = exact_decimal(x, digits);
  return exact ? " = " + *exact : " ∈ " + bracket(x);
}

std::string TextWriter::work(std::size_t count) const {
  return paint("(" + counted(count, query.form.unit_of_work) + ")", Paint::Faint);
}

void TextWriter::rows(std::size_t count, const std::function<void(std::size_t)>& row) {
  for (std::size_t i = 0; i < count; ++i) {
    if (count > max_rows && i == rows_at_each_end) {
      is_summary_ = true;
      i = count - rows_at_each_end;
      line(fmt::format("… {} more …", count - 2 * rows_at_each_end));
    }
    row(i);
  }
}

void TextWriter::wrapped(std::string current, const std::vector<std::string>& pieces) {
  for (const std::string& piece : pieces) {
    bool is_first = &piece == pieces.data();
    if (!is_first && count_characters(current) + 1 + count_characters(piece) > style_.columns) {
      line(std::exchange(current, "   "));
    }
    current += " " + piece;
  }
  line(current);
}

std::string to_text(const Query& query, const Result& result, const TextStyle& style) {
  return TextWriter(view(query), result, style).whole_text();
}

std::optional<ir::Error> warning_of(const Query& any, const Result& result) {
  const QueryView query = view(any);
  const std::optional<ir::Fault>& fault = result.outcome.possible_fault;
  // A kernel has no region yet.
  if (!fault || result.is_fault_excluded || query.form.variables == QueryForm::Variables::Names)
    return std::nullopt;
  const bool is_constant = query.function.variables.empty();
  const std::string scope = is_constant ? ": " : " on the whole region: ";
  return ir::Error("not proven to have a value" + scope + fault->message,
                   fault->location.line > 0 ? fault->location : query.origin.location,
                   is_constant ? "the result holds if it has one"
                               : fault->limit + (fault->limit.empty() ? "" : "; ") +
                                     "the result holds wherever the expression has a value");
}

}  // namespace abound::api
