#include "ir/relax/affine.h"

#include <algorithm>
#include <map>

#include "ir/limits.h"

namespace abound::ir::relax {
namespace {

// With more sets of fresh symbols than this in one form, the oldest join the newest.
constexpr std::size_t most_fresh_sets = 256;

}  // namespace

AffineForms::AffineForms(const Function& function, const Inputs& inputs, Emitter& emitter)
    : function_(function),
      inputs_(inputs),
      emitter_(emitter),
      algebra_(emitter),
      forms_(function.nodes.size()) {
  for (std::size_t group = 0; group < inputs.size(); ++group)
    domains_.push_back(inputs[group].offset);
}

void AffineForms::follow(const Visit& visit) {
  const Node& node = function_.nodes[visit.value];
  const std::int64_t size = element_count(node.shape);
  Form form;
  if (node.op == Op::Variable) {
    const auto [group, map] = inputs_.source(node);
    form = mapped({inputs_[group].center, {{group, Matrix::identity(map.from)}}}, map);
  } else if (const auto line = exact_line(function_.nodes, visit, emitter_)) {
    form = form_of(*line);
    // Fresh symbols cost a column each from then on, so a linear map gets some only at need.
    auto is_worn_out = [](const Dependence& d) { return d.matrix.wear >= 3 * MatrixAlgebra::worn; };
    if (std::ranges::any_of(form.dependences, is_worn_out)) refresh(form, size);
  } else {
    auto range_of = [&](const Line& each, std::int64_t, Value known) {
      return emitter_.intersect(known, range(form_of(each)));
    };
    form = node.op == Op::Select
               ? either_branch(visit)
               : form_of(relax(function_.nodes, visit, range_of, emitter_).narrowest);
    refresh(form, size);
  }
  forms_[visit.value] = std::move(form);
}

Value AffineForms::range(const Dependence& dependence) {
  return algebra_.times_column(dependence.matrix, domains_[dependence.symbols]);
}
Value AffineForms::range(const Form& form) {
  Value sum = Emitter::zero;
  for (const Dependence& each : form.dependences) sum = emitter_.add(sum, range(each));
  return emitter_.add(form.constant, sum);
}

// Symbols whose matrix would be too large leave only their range.
auto AffineForms::mapped(const Form& form, const LinearMap& map) -> Form {
  Form result{form.constant};
  for (const Dependence& each : form.dependences) {
    if (const auto matrix = algebra_.apply(map, each.matrix)) {
      result.dependences.push_back({each.symbols, *matrix});
    } else {
      result.constant = emitter_.add(result.constant, range(each));
    }
  }
  result.constant = algebra_.apply(map, result.constant);
  return result;
}

// Calls `combine` for each set of symbols that either has, with null for the one that lacks it.
template <class Combine>
auto AffineForms::merged(const Form& a, const Form& b, Combine combine) -> std::vector<Dependence> {
  constexpr std::size_t moves_per_instruction = 16;
  emitter_.charge((a.dependences.size() + b.dependences.size()) / moves_per_instruction);
  std::vector<Dependence> result;
  auto x = a.dependences.begin(), y = b.dependences.begin();
  const auto x_end = a.dependences.end(), y_end = b.dependences.end();
  while (x != x_end || y != y_end) {
    const bool takes_x = x != x_end && (y == y_end || x->symbols <= y->symbols);
    const bool takes_y = y != y_end && (x == x_end || y->symbols <= x->symbols);
    const std::size_t symbols = takes_x ? x->symbols : y->symbols;
    const Matrix* first = takes_x ? &x++->matrix : nullptr;
    const Matrix* second = takes_y ? &y++->matrix : nullptr;
    result.push_back({symbols, combine(first, second)});
  }
  return result;
}

auto AffineForms::form_of(const Line& line) -> Form {
  Form sum{line.offset};
  for (const auto& [operand, map] : line.links) {
    const Form term = mapped(*forms_[operand], map);
    sum = {emitter_.add(sum.constant, term.constant),
           merged(sum, term, [&](const Matrix* a, const Matrix* b) {
             return a && b ? algebra_.sum(*a, *b) : *(a ? a : b);
           })};
  }
  return sum;
}

// At each point one of the two forms holds, so the hulls of their entries do.
auto AffineForms::either_branch(const Visit& visit) -> Form {
  auto branch = [&](int i) {
    if (!visit.varies[i]) return Form{visit.ranges[i]};
    return form_of({{scaled_operand(function_.nodes, visit, i, Emitter::one)}});
  };
  const Form then = branch(1), otherwise = branch(2);
  const Value truth = visit.ranges[0];
  return {emitter_.blend(truth, then.constant, otherwise.constant),
          merged(then, otherwise, [&](const Matrix* a, const Matrix* b) {
            Matrix nothing = *(a ? a : b);
            nothing.scale = Emitter::zero;
            Matrix hull = algebra_.blend(truth, a ? *a : nothing, b ? *b : nothing);
            hull.wear = MatrixAlgebra::worn;
            return hull;
          })};
}

// Gives all that is uncertain in the form to one fresh symbol for each element.
void AffineForms::refresh(Form& form, std::int64_t size) {
  std::vector<Dependence>& all = form.dependences;
  const auto fresh = std::ranges::lower_bound(all, inputs_.size(), {}, &Dependence::symbols);
  if (const auto count = static_cast<std::size_t>(all.end() - fresh); count >= most_fresh_sets) {
    const auto kept = fresh + static_cast<std::ptrdiff_t>(count - most_fresh_sets + 1);
    form.constant = range(Form{form.constant, {fresh, kept}});
    all.erase(fresh, kept);
  }
  for (Dependence& each : all) {
    if (each.matrix.wear < MatrixAlgebra::worn) continue;
    const auto [middle, rest] = algebra_.split_off_widths(each.matrix);
    form.constant = emitter_.add(form.constant, range({each.symbols, rest}));
    each.matrix = middle;
  }
  const Value middle = emitter_.emit(Opcode::Midpoint, form.constant);
  origins_.emplace_back(all.begin(),
                        std::ranges::lower_bound(all, inputs_.size(), {}, &Dependence::symbols));
  all.push_back({domains_.size(), Matrix::identity(size)});
  domains_.push_back(emitter_.sub(form.constant, middle));
  form.constant = middle;
}

void AffineForms::write_out(Value v, Outputs& outputs) {
  const Form& form = *forms_[v];
  outputs.constant = form.constant;
  for (const Dependence& each : form.dependences) {
    if (each.symbols >= inputs_.size()) {
      outputs.constant = emitter_.add(outputs.constant, range(each));
      continue;
    }
    const Inputs::Group& group = inputs_[each.symbols];
    check_coefficient_count(outputs.size * group.count);
    outputs.runs.push_back(
        {group.first, group.count, 1, algebra_.dense(each.matrix), group.count, 1});
  }
}

// What a fresh symbol adds to the width is shared among the variables, by how much each of them
// moves the value at which it arose.
void AffineForms::write_blame(Value v, Outputs& outputs) {
  auto sizes = [&](const Dependence& each, bool is_scaled) {
    Matrix a = each.matrix;
    if (!is_scaled && !a.is_diagonal()) a.scale = Emitter::one;
    const Value widths = algebra_.gather(emitter_.emit(Opcode::Width, domains_[each.symbols]),
                                         {0, 2, {a.rows, a.columns}, {0, 1}});
    const Value entries = algebra_.dense(a);
    return emitter_.mul(emitter_.emit(Opcode::Max, entries, emitter_.neg(entries)), widths);
  };
  std::map<std::size_t, Value> blames;
  for (const Dependence& fresh : forms_[v]->dependences) {
    if (fresh.symbols < inputs_.size()) continue;
    const std::int64_t count = fresh.matrix.columns;
    const auto& origins = origins_[fresh.symbols - inputs_.size()];
    auto is_large = [&](const Dependence& each) {
      return each.matrix.rows * each.matrix.columns > limits::relaxation_elements;
    };
    if (is_large(fresh) || std::ranges::any_of(origins, is_large)) continue;
    Value total = emitter_.number(0x1p-900);
    for (const Dependence& origin : origins) {
      const ProductShape row_sums{1, count, origin.matrix.columns, 1};
      total = emitter_.add(
          total, algebra_.apply(LinearMap::right(Emitter::one, row_sums), sizes(origin, false)));
    }
    const Value effects =
        emitter_.emit(Opcode::Div, sizes(fresh, true),
                      algebra_.gather(total, {0, 2, {outputs.size, count}, {0, 1}}));
    for (const Dependence& origin : origins) {
      const ProductShape shape{1, outputs.size, count, origin.matrix.columns};
      Value& blame = blames[origin.symbols];
      blame = emitter_.add(blame,
                           algebra_.apply(LinearMap::left(effects, shape), sizes(origin, false)));
    }
  }
  for (const auto [group, blame] : blames) {
    outputs.runs.push_back(
        {inputs_[group].first, inputs_[group].count, 1, blame, inputs_[group].count, 1});
  }
}

}  // namespace abound::ir::relax
