// How the answers of api/queries/bound.h are shown.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "api/output/fields.h"
#include "api/output/figure.h"
#include "api/output/formula.h"
#include "api/output/text.h"

namespace abound::api {
namespace {

// A pair of flags for each flat variable, if any end is left out.
void write_open_ends(Fields& out) {
  const auto& region = out.query.region;
  auto is_open = [](const VariableRegion& each) { return each.lacks_lo || each.lacks_hi; };
  if (std::ranges::none_of(region, is_open)) return;
  std::vector<const VariableRegion*> flat;
  for (std::size_t v = 0; v < region.size(); ++v) {
    flat.insert(flat.end(), ir::element_count(out.query.function.variables[v].shape), &region[v]);
  }
  out.list("open", flat.size(), [&](std::size_t v) {
    out.list(nullptr, 2, [&](std::size_t end) {
      out.flag(nullptr, end == 0 ? flat[v]->lacks_lo : flat[v]->lacks_hi);
    });
  });
}

}  // namespace

void Enclosure::write_fields(Fields& out) const {
  if (!out.query.name.empty()) out.text("name", out.query.name);
  out.variables();
  out.list("center", layout.variables, [&](std::size_t v) { out.number(nullptr, center[v]); });
  out.list("region", layout.variables, [&](std::size_t v) {
    out.region(nullptr, {out.result.lower_ends[v].neg_lo, out.result.upper_ends[v].hi});
  });
  write_open_ends(out);
  out.integer("degree", layout.degree);
  if (slack) out.number("slack", *slack);
  out.shape(out.query.function.shape);
  auto write_term = [&](std::size_t output, std::size_t term) {
    out.monomial(layout.terms[term], layout.variables);
    out.element("coefficient", slots, layout.coefficient_slot(output, term));
  };
  out.list("outputs", layout.outputs, [&](std::size_t o) {
    out.object(nullptr, [&] {
      out.element("range", slots, layout.range_slot(o));
      out.list("terms", layout.terms.size(),
               [&](std::size_t t) { out.object(nullptr, [&] { write_term(o, t); }); });
    });
  });
}

void Enclosure::write_text(TextWriter& out) const {
  // All of degree 2 in ten variables. Past them, a formula is summarised.
  constexpr std::size_t max_terms = 66;
  Formula formula(out.result, *this, out.query.function.variables);
  out.rows(layout.outputs, [&](std::size_t o) {
    if (layout.degree == 0) {
      return out.line(out.output_name(o) + out.membership(slots[layout.range_slot(o)]));
    }
    auto terms = formula.terms(o, layout.outputs == 1 ? max_terms : max_terms / 2);
    if (terms.back().starts_with("+ …")) out.mark_as_summary();
    out.wrapped(out.output_name(o) + " ∈", terms);
  });
  std::vector<std::string> clauses = out.region();
  if (layout.degree > 0 || layout.outputs > TextWriter::max_rows) {
    Bracket all = hull_of(slots, layout.range_slot(0), layout.outputs);
    append_item(clauses, "with values in " + out.bracket(all));
  }
  out.wrapped("  for", clauses);
  for (const std::string& equation : formula.named_centers()) out.detail("where " + equation);
  if (slack && std::isfinite(*slack)) {
    BigFloat percent = BigFloat(*slack) * 100.0;
    out.detail(fmt::format("the {} is at most {}% wider than the narrowest",
                           layout.degree == 0 ? "interval" : "last coefficient",
                           decimal(percent, 3, runtime::Rounding::Up)));
  }
}

plot::Figure Enclosure::picture(const Illustrator& illustrator) const {
  std::vector<plot::Term> terms;
  terms.reserve(layout.terms.size());
  for (std::size_t t = 0; t < layout.terms.size(); ++t) {
    const Interval<double> coefficient = slots.doubles(layout.coefficient_slot(0, t));
    terms.push_back(
        {ir::dense_powers(layout.terms[t], layout.variables), {coefficient.lo(), coefficient.hi}});
  }
  return plot::enclosure_figure(illustrator.subject(given), center, terms);
}

void CompiledKernel::write_fields(Fields& out) const {
  const ir::Function& function = out.query.function;
  out.text("name", out.query.name);
  out.variables();
  out.list("given", function.given.size(), [&](std::size_t p) {
    out.object(nullptr, [&] {
      out.text("name", function.given[p].name);
      out.shape(function.given[p].shape);
    });
  });
  out.integer("degree", layout.degree);
  out.shape(function.shape);
}

void CompiledKernel::write_text(TextWriter& out) const {
  std::string outputs = layout.outputs > 1 ? ", " + counted(layout.outputs, "outputs") : "";
  out.line(fmt::format("kernel {}: degree {} in {}{}, {} in {}",
                       out.paint(out.query.name, Paint::Bold), layout.degree,
                       counted(layout.variables, "variables"), outputs,
                       out.result.used_jit ? "compiled" : "prepared for the interpreter",
                       duration_text(out.result.seconds)));
}

plot::Figure CompiledKernel::picture(const Illustrator&) const {
  throw ir::Error("a kernel has no picture", {}, "call it on a region, and draw that");
}

}  // namespace abound::api
