#include <cmath>

#include "tools/output/notation.h"
#include "tools/output/output.h"
#include "tools/plot/plot.h"

namespace abound::tools {
namespace {

using frontend::QueryKind;

plot::Span span_of(const Interval<double>& x) { return {x.lo(), x.hi}; }

double middle_of(const Interval<double>& x) {
  return runtime::is_bounded(x) ? runtime::midpoint(x) : NAN;
}

// The first output of a function of one variable, at each x.
std::vector<double> sample(const ir::Function& function, const std::vector<double>& given,
                           const std::vector<double>& xs) {
  codegen::Compiler<double> compiler(codegen::Engine::Interpreter);
  const auto& enclosure = compiler.compile(function, {.degree = 0});
  codegen::Slots<double> slots;
  enclosure.evaluate({xs.size(), xs, xs, xs}, slots, {given, given});
  const ir::Layout& layout = enclosure.layout();
  std::vector<double> values(xs.size(), NAN);
  for (std::size_t i = 0; i < xs.size(); ++i) {
    if (slots.at(i, layout.fault_slot()).hi == 0) {
      values[i] = middle_of(slots.at(i, layout.range_slot(0)));
    }
  }
  return values;
}

class Painter {
 public:
  explicit Painter(const Result& result) : result_(result), query_(*result.query) {}

  plot::Figure operator()(const answer::Enclosure& enclosure) const {
    const ir::Layout& layout = enclosure.layout;
    std::vector<plot::Term> terms;
    terms.reserve(layout.terms.size());
    for (std::size_t t = 0; t < layout.terms.size(); ++t) {
      terms.push_back({ir::dense_powers(layout.terms[t], layout.variables),
                       span_of(enclosure.slots.doubles(layout.coefficient_slot(0, t)))});
    }
    return plot::enclosure_figure(subject(enclosure.given), enclosure.center, terms);
  }

  plot::Figure operator()(const answer::Optimum& optimum) const {
    const char* name = query_.kind == QueryKind::Maximize ? "maximum" : "minimum";
    return plot::search_figure(subject(), {search(name, optimum, result_.history)});
  }

  plot::Figure operator()(const answer::Verdict& verdict) const {
    plot::Subject margin = subject();
    margin.name = "margin of the claim";
    return plot::search_figure(margin, {search("least margin", verdict, result_.history)});
  }

  // The history brackets all values, so each of its ends closes in on one optimum.
  plot::Figure operator()(const answer::Range& range) const {
    std::vector<solvers::Progress> below = result_.history;
    std::vector<solvers::Progress> above = result_.history;
    for (auto& progress : below) progress.bracket.hi = doubles(range.minimum).hi;
    for (auto& progress : above) progress.bracket.neg_lo = doubles(range.maximum).neg_lo;
    return plot::search_figure(subject(), {search("minimum", range.minimum, below),
                                           search("maximum", range.maximum, above)});
  }

  plot::Figure operator()(const answer::Integral& integral) const {
    return plot::integral_figure(subject(), integral.kept, result_.history);
  }

  plot::Figure operator()(const answer::Jensen& jensen) const {
    return plot::jensen_figure(title(), jensen.by_degree);
  }

  plot::Figure operator()(const answer::Descent& descent) const {
    plot::Losses losses{abridged(query_.subject)};
    for (std::size_t i = 0; i < descent.losses.size(); ++i) {
      losses.values.push_back(middle_of(descent.losses.doubles(i)));
    }
    return plot::descent_figure(title(), {losses});
  }

  plot::Figure operator()(const answer::Kernel&) const {
    throw ir::Error("a kernel has no picture", {}, "call it on a region, and draw that");
  }

  plot::Figure operator()(const answer::Values&) const {
    throw ir::Error("a printed value has no picture");
  }

 private:
  static Interval<double> doubles(const answer::Optimum& optimum) {
    return runtime::convert<double>(optimum.value);
  }

  static plot::Search search(const char* name, const answer::Optimum& optimum,
                             const std::vector<solvers::Progress>& history) {
    plot::Search drawn{name, history, optimum.kept};
    if (optimum.point) {
      for (const BigFloat& x : *optimum.point) {
        drawn.point.push_back(x.to_double(runtime::Rounding::Nearest));
      }
    }
    return drawn;
  }

  // The statement without its options, which are mostly the picture's own path.
  std::string title() const {
    std::string_view text = query_.text;
    return abridged(text.substr(0, text.rfind(" with ")));
  }

  plot::Subject subject(const std::vector<double>& given = {}) const {
    const ir::Function& function = definition_of(query_).function;
    std::string name = abridged(definition_of(query_).subject);
    if (ir::element_count(function.shape) > 1) {
      name = element_name({"(" + name + ")", function.shape}, 0);
    }
    plot::Subject drawn{title(), name, ir::flat_names(function.variables)};
    for (std::size_t v = 0; v < result_.lower_ends.size(); ++v) {
      drawn.region.push_back(
          {result_.lower_ends.doubles(v).lo(), result_.upper_ends.doubles(v).hi});
    }
    drawn.sample = [&function, given](const std::vector<double>& xs) {
      return sample(function, given, xs);
    };
    return drawn;
  }

  const Result& result_;
  const frontend::Query& query_;
};

}  // namespace

plot::Figure to_figure(const Result& result) { return std::visit(Painter(result), result.answer); }

}  // namespace abound::tools
