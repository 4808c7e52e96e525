#include "api/output/figure.h"

#include <cmath>

#include "api/output/notation.h"
#include "api/output/words.h"

namespace abound::api {

std::vector<double> sample(const ir::Function& function, const std::vector<double>& given,
                           const std::vector<double>& xs) {
  codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
  codegen::Batch<double> batch;
  batch.boxes = {xs.size(), xs, xs, xs};
  batch.evaluate(compiler.compile(function, {.degree = 0}), {given, given});
  std::vector<double> values(xs.size(), NAN);
  for (std::size_t i = 0; i < xs.size(); ++i) {
    if (batch.is_defined(i)) values[i] = middle_of(batch.range(i));
  }
  return values;
}

double middle_of(const Interval<double>& x) {
  return runtime::is_bounded(x) ? runtime::midpoint(x) : NAN;
}

std::string Illustrator::title() const {
  std::string_view text = query.origin.text;
  return abridged(text.substr(0, text.rfind(" with ")));
}

plot::Subject Illustrator::subject(const std::vector<double>& given) const {
  const ir::Function& function = query.function;
  std::string name = abridged(query.subject);
  if (ir::element_count(function.shape) > 1) {
    name = element_name({"(" + name + ")", function.shape}, 0);
  }
  plot::Subject drawn{title(), name, ir::flat_names(function.variables)};
  for (std::size_t v = 0; v < result.lower_ends.size(); ++v) {
    drawn.region.push_back({result.lower_ends.doubles(v).lo(), result.upper_ends.doubles(v).hi});
  }
  drawn.sample = [&function, given](const std::vector<double>& xs) {
    return sample(function, given, xs);
  };
  return drawn;
}

plot::Figure to_figure(const Query& query, const Result& result) {
  return result.answer->picture({view(query), result});
}

}  // namespace abound::api
