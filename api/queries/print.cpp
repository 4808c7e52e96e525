#include "api/queries/print.h"

#include "api/job.h"
#include "api/output/fields.h"
#include "api/output/figure.h"
#include "api/output/text.h"

namespace abound::api {

void execute(const Print& query, const Job& job, Result& result) {
  Evaluation evaluation;
  job.cancellably([&] { evaluation = evaluate(query.function); });
  auto printed = std::make_shared<Values>();
  printed->exact = exact_scalar(query.function);
  for (std::size_t i = 0; i < evaluation.elements.size(); ++i) {
    if (result.precision == double_bits) {
      printed->values.push_back(rounded<double>(evaluation.elements, i));
    } else {
      printed->values.push_back(rounded<BigFloat>(evaluation.elements, i));
    }
  }
  result.outcome.possible_fault = evaluation.possible_fault;
  result.answer = std::move(printed);
}

void Values::write_fields(Fields& out) const {
  out.shape(out.query.function.shape);
  out.brackets("values", values);
}

void Values::write_text(TextWriter& out) const {
  constexpr int longest_exact_value = 80;  // Digits.
  constexpr std::size_t longest_literal = 100;
  const ir::Shape& shape = out.query.function.shape;
  auto equation = [&](const std::string& value) {
    out.line(value == out.subject ? value : out.subject + " = " + value);
  };
  if (exact) {
    if (auto text = exact_decimal(*exact, std::max(longest_exact_value, out.digits))) {
      return equation(*text);
    }
  }
  if (values.size() <= longest_literal) {
    std::vector<std::string> elements;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (auto text = exact_decimal(values[i], out.digits)) elements.push_back(*text);
    }
    if (elements.size() == values.size()) return equation(nested(shape, elements));
  }
  out.rows(values.size(),
           [&](std::size_t i) { out.line(out.output_name(i) + out.membership(values[i])); });
  if (values.size() > TextWriter::max_rows) {
    out.detail("shape " + ir::to_string(shape) + ", with values in " +
               out.bracket(hull_of(values, 0, values.size())));
  }
}

plot::Figure Values::picture(const Illustrator&) const {
  throw ir::Error("a printed value has no picture");
}

}  // namespace abound::api
