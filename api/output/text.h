// What the texts of all answers are written with.
#pragma once

#include "api/output/notation.h"
#include "api/output/output.h"
#include "api/output/paint.h"
#include "api/output/words.h"

namespace abound::api {

class TextWriter {
 public:
  // Past this many, rows are summarised.
  static constexpr std::size_t max_rows = 16;

  TextWriter(const QueryView& of_query, const Result& of_result, const TextStyle& style);

  // The trace, the answer, and why it stopped short.
  std::string whole_text() &&;

  void line(const std::string& text) { text_ += text + "\n"; }
  void detail(const std::string& text) { line("  " + text); }
  // Breaks lines between the pieces.
  void wrapped(std::string start, const std::vector<std::string>& pieces);
  // All the rows, or of many only the first and the last few.
  void rows(std::size_t count, const std::function<void(std::size_t)>& row);
  // Says how few digits of a bracket that met its tolerance are certain, if they are few.
  void note_digits(const Bracket& x);
  // The cause and the advice.
  void explanation(const std::string& lead);
  void mark_as_summary() { is_summary_ = true; }

  std::string paint(std::string_view text, Paint colour) const {
    return painted(text, colour, style_.colour);
  }
  std::string bracket(const Bracket& x) const { return bracket_text(x, digits); }
  // " = 1" or " ∈ [1, 2]".
  std::string membership(const Bracket& x) const;
  // "(12 boxes)"
  std::string work(std::size_t count) const;
  std::string output_name(std::size_t output) const;
  // "x = 1,", "w ≈ [0.1, 0.2]".
  std::vector<std::string> point(const std::function<BigFloat(std::size_t)>& coordinate);
  // "x ∈ [0, 1],", "w ∈ [-1, 1]³".
  std::vector<std::string> region();

  const QueryView& query;
  const Result& result;
  const std::string subject;
  const int digits;

 private:
  void trace();

  const TextStyle& style_;
  std::string text_;
  bool is_summary_ = false;
};

// Each but the last ends in a comma.
void append_item(std::vector<std::string>& list, std::string item);
// The elements as a tensor literal.
std::string nested(const ir::Shape& shape, const std::vector<std::string>& elements);
Bracket hull_of(const Brackets& row, std::size_t first, std::size_t count);

}  // namespace abound::api
