#include <fmt/core.h>

#include <cmath>

#include "tools/output/formula.h"
#include "tools/output/notation.h"
#include "tools/output/output.h"
#include "tools/system/console.h"

namespace abound::tools {
namespace {

using frontend::QueryKind;
using runtime::Rounding;
using solvers::Status;
using solvers::Stop;

// Past these, a result is summarised.
constexpr std::size_t max_terms = 66;
constexpr std::size_t max_rows = 16;
constexpr std::size_t rows_at_each_end = 3;
constexpr std::size_t max_coordinates = 12;
constexpr std::size_t max_literal_elements = 100;

// Each but the last ends in a comma.
void append_item(std::vector<std::string>& list, std::string item) {
  if (!list.empty()) list.back() += ",";
  list.push_back(std::move(item));
}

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

std::string nested(const ir::Shape& shape, const std::vector<std::string>& elements) {
  const std::string* next = elements.data();
  return nested(shape, next);
}

class Writer {
 public:
  Writer(const Result& result, const TextStyle& style)
      : result_(result),
        query_(*result.query),
        function_(definition_of(query_).function),
        style_(style),
        subject_(abridged(definition_of(query_).subject)),
        digits_(digits_for(result.precision)) {}

  std::string text() {
    if (query_.options.trace) trace();
    std::visit([this](const auto& answer) { lines(answer); }, result_.answer);
    if (result_.outcome.status == Status::Budget) {
      detail(paint("stopped short", Paint::Yellow) + ": " + reason());
    }
    if (is_summary_) detail(paint("this is a summary; --json has everything", Paint::Faint));
    return std::move(text_);
  }

 private:
  void lines(const answer::Enclosure& enclosure) {
    const ir::Layout& layout = enclosure.layout;
    auto range = [&](std::size_t o) { return enclosure.slots[layout.range_slot(o)]; };
    Formula formula(result_, enclosure);
    rows(layout.outputs, [&](std::size_t o) {
      if (layout.degree == 0) return line(output_name(o) + membership(range(o)));
      auto terms = formula.terms(o, layout.outputs == 1 ? max_terms : max_terms / 2);
      is_summary_ |= terms.back().starts_with("+ …");
      wrapped(output_name(o) + " ∈", terms);
    });
    std::vector<std::string> clauses = region();
    if (layout.degree > 0 || layout.outputs > max_rows) {
      Bracket all = hull_of(enclosure.slots, layout.range_slot(0), layout.outputs);
      append_item(clauses, "with values in " + bracket(all));
    }
    wrapped("  for", clauses);
    for (const std::string& equation : formula.named_centers()) detail("where " + equation);
    if (enclosure.slack && std::isfinite(*enclosure.slack)) {
      BigFloat percent = BigFloat(*enclosure.slack) * 100.0;
      detail(fmt::format("the {} is at most {}% wider than the narrowest",
                         layout.degree == 0 ? "interval" : "last coefficient",
                         decimal(percent, 3, Rounding::Up)));
    }
  }

  void lines(const answer::Kernel& kernel) {
    const ir::Layout& layout = kernel.layout;
    std::string outputs = layout.outputs > 1 ? ", " + counted(layout.outputs, "outputs") : "";
    line(fmt::format("kernel {}: degree {} in {}{}, {} in {}", paint(query_.name, Paint::Bold),
                     layout.degree, counted(layout.variables, "variables"), outputs,
                     result_.used_jit ? "compiled" : "prepared for the interpreter",
                     duration_text(result_.seconds)));
  }

  void lines(const answer::Values& printed) {
    constexpr int longest_exact_value = 80;  // Digits.
    const Brackets& values = printed.values;
    if (printed.exact) {
      if (auto exact = exact_decimal(*printed.exact, std::max(longest_exact_value, digits_))) {
        return equation(*exact);
      }
    }
    if (values.size() <= max_literal_elements) {
      std::vector<std::string> elements;
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (auto exact = exact_decimal(values[i], digits_)) elements.push_back(*exact);
      }
      if (elements.size() == values.size()) return equation(nested(function_.shape, elements));
    }
    rows(values.size(), [&](std::size_t i) { line(output_name(i) + membership(values[i])); });
    if (values.size() > max_rows) {
      detail(fmt::format("shape {}, with values in {}", ir::to_string(function_.shape),
                         bracket(hull_of(values, 0, values.size()))));
    }
  }

  void lines(const answer::Optimum& optimum) {
    if (result_.outcome.status == Status::Infeasible) {
      line(paint("infeasible", Paint::Yellow) + ": no point of the region meets the constraints");
      return detail(work(optimum.boxes));
    }
    optimum_lines(query_.kind == QueryKind::Minimize ? "min " : "max ", optimum);
  }

  void lines(const answer::Range& range) {
    optimum_lines("min ", range.minimum);
    optimum_lines("max ", range.maximum);
  }

  void lines(const answer::Verdict& verdict) {
    Status status = result_.outcome.status;
    if (status == Status::Proved) {
      line(paint("proved", Paint::Green) + ": " + subject_);
      const char* scope =
          result_.outcome.doubt ? "wherever it has a value " : "on the whole region ";
      return detail(scope + work(verdict.boxes));
    }
    if (status == Status::Refuted) {
      line(paint("refuted", Paint::Red) + ": " + subject_);
      return witness("  it fails at", verdict);
    }
    line(paint("unknown", Paint::Yellow) + ": " + subject_);
    witness("  it is closest to failing at", verdict);
    detail("the least margin" + membership(verdict.value));
    detail(reason());
  }

  void lines(const answer::Integral& integral) {
    std::string measure;
    for (const ir::Parameter& variable : function_.variables) measure += " d" + variable.name;
    wrapped("∫ " + subject_ + measure + membership(integral.value), {work(integral.cells)});
  }

  void lines(const answer::Jensen& jensen) {
    line("E[" + subject_ + "]" + membership(jensen.expectation));
    detail("Jensen gap" + membership(jensen.gap));
  }

  void lines(const answer::Descent& descent) {
    constexpr int loss_digits = 9;
    std::size_t steps = descent.losses.size() - 1;
    line(fmt::format("{} ∈ {} after {}", subject_, bracket_text(descent.losses[steps], loss_digits),
                     counted(steps, "steps")));
    detail("from " + bracket_text(descent.losses[0], loss_digits) + " at the start");
    if (!query_.options.save.empty()) return detail("saved to " + query_.options.save);
    wrapped("  at", point([&](std::size_t v) { return descent.point[v].hi; }));
  }

  void optimum_lines(const char* extreme, const answer::Optimum& optimum) {
    line(extreme + subject_ + membership(optimum.value));
    witness("  at", optimum);
  }

  void witness(const std::string& lead, const answer::Optimum& search) {
    if (!search.point) return detail("no point was found " + work(search.boxes));
    auto pieces = point([&](std::size_t v) { return (*search.point)[v]; });
    pieces.push_back(work(search.boxes));
    wrapped(lead, pieces);
  }

  void trace() {
    line(paint(fmt::format("{:>10}  bracket", unit_of_work(query_.kind)), Paint::Faint));
    for (const solvers::Progress& progress : result_.history) {
      line(fmt::format("{:>10}  {}", progress.work, bracket_text(to_bracket(progress.bracket))));
    }
  }

  std::string reason() const {
    switch (result_.outcome.stop) {
      case Stop::Timeout:
        return fmt::format("the time ran out (timeout={})", query_.options.timeout);
      case Stop::Interrupt:
        return "interrupted";
      case Stop::Memory:
        return fmt::format("the search filled its memory (memory={:.3g} GiB)",
                           std::ldexp(static_cast<double>(query_.options.memory), -30));
      case Stop::None:
        if (query_.kind != QueryKind::Bound) break;
        return "the remainder has no finite bound, as at a pole or with a kink at the center";
      case Stop::Precision:
        break;
    }
    return fmt::format(
        "more work cannot narrow this: the cause is rounding at precision={}, or an infinity in "
        "the expression",
        result_.precision);
  }

  // "x = 1,", "w ≈ [0.1, 0.2]".
  std::vector<std::string> point(const std::function<BigFloat(std::size_t)>& coordinate) {
    std::vector<std::string> pieces;
    std::size_t first = 0;
    for (const auto& [name, shape] : function_.variables) {
      auto count = static_cast<std::size_t>(ir::element_count(shape));
      std::vector<std::string> elements;
      bool is_exact = true;
      for (std::size_t i = 0; i < (count > max_coordinates ? rows_at_each_end : count); ++i) {
        BigFloat x = coordinate(first + i);
        is_exact &= exact_decimal(x, digits_).has_value();
        elements.push_back(result_.precision == double_bits && !exact_decimal(x, digits_)
                               ? fmt::format("{}", x.to_double(Rounding::Nearest))
                               : decimal(x, digits_, Rounding::Nearest));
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

  // "x ∈ [0, 1],", "w ∈ [-1, 1]³".
  std::vector<std::string> region() {
    const Brackets& lower = result_.lower_ends;
    const Brackets& upper = result_.upper_ends;
    std::vector<std::string> pieces;
    std::size_t first = 0;
    for (const ir::Parameter& variable : function_.variables) {
      auto count = static_cast<std::size_t>(ir::element_count(variable.shape));
      auto side = [&](std::size_t i) { return region_text(lower[first + i], upper[first + i]); };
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

  static Bracket hull_of(const Brackets& row, std::size_t first, std::size_t count) {
    Bracket all = row[first];
    for (std::size_t i = 1; i < count; ++i) all = runtime::hull(all, row[first + i]);
    return all;
  }

  std::string output_name(std::size_t output) const {
    if (function_.shape.empty()) return subject_;
    std::string name = is_operand(subject_) ? subject_ : "(" + subject_ + ")";
    return element_name({name, function_.shape}, output);
  }

  std::string bracket(const Bracket& x) const { return bracket_text(x, digits_); }

  std::string membership(const Bracket& x) const {
    auto exact = exact_decimal(x, digits_);
    return exact ? " = " + *exact : " ∈ " + bracket(x);
  }

  std::string work(std::size_t count) const {
    return paint("(" + counted(count, unit_of_work(query_.kind)) + ")", Paint::Faint);
  }

  std::string paint(std::string_view text, Paint colour) const {
    return painted(text, colour, style_.colour);
  }

  // All the rows, or of many only the first and the last few.
  void rows(std::size_t count, const std::function<void(std::size_t)>& row) {
    for (std::size_t i = 0; i < count; ++i) {
      if (count > max_rows && i == rows_at_each_end) {
        is_summary_ = true;
        i = count - rows_at_each_end;
        line(fmt::format("… {} more …", count - 2 * rows_at_each_end));
      }
      row(i);
    }
  }

  void wrapped(std::string current, const std::vector<std::string>& pieces) {
    for (const std::string& piece : pieces) {
      bool is_first = &piece == pieces.data();
      if (!is_first && text_width(current) + 1 + text_width(piece) > style_.columns) {
        line(std::exchange(current, "   "));
      }
      current += " " + piece;
    }
    line(current);
  }

  void equation(const std::string& value) {
    line(value == subject_ ? value : subject_ + " = " + value);
  }
  void detail(const std::string& text) { line("  " + text); }
  void line(const std::string& text) { text_ += text + "\n"; }

  const Result& result_;
  const frontend::Query& query_;
  const ir::Function& function_;
  const TextStyle& style_;
  std::string subject_;
  int digits_;
  std::string text_;
  bool is_summary_ = false;
};

}  // namespace

std::string to_text(const Result& result, const TextStyle& style) {
  return Writer(result, style).text();
}

}  // namespace abound::tools
