// Affine forms (Comba and Stolfi): each value is linear in the variables' offsets and in one symbol
// for each nonlinear element before it. Unlike the widths of interval coefficients, symbols cancel.

#include <algorithm>

#include "ir/relax/inputs.h"
#include "ir/relax/lines.h"
#include "ir/relax/methods.h"

namespace abound::ir::relax {
namespace {

// With more sets of fresh symbols than this in one form, the oldest join the newest.
constexpr std::size_t most_fresh_sets = 256;

struct Dependence {
  std::size_t symbols;  // A group of variables, or past those a set of fresh symbols.
  Matrix matrix;
};

// At each point the symbols are some numbers of their domains, the same in every form. Wherever a
// value is needed, it is the sum of each matrix times its symbols, plus a number of the constant.
struct Form {
  Value constant = Emitter::zero;
  std::vector<Dependence> dependences;  // By increasing symbols.
};

class AffineForms final : public Follower {
 public:
  AffineForms(const Function& function, Emitter& emitter)
      : function_(function),
        emitter_(emitter),
        algebra_(emitter),
        inputs_(function, emitter),
        forms_(function.nodes.size()) {
    for (std::size_t group = 0; group < inputs_.size(); ++group) {
      domains_.push_back(inputs_[group].offset);
    }
  }

  Relaxed run() {
    Relaxed result{follow_ranges(function_, *this, emitter_)};
    for (Value v : function_.results) {
      const Value range = result.ranges.ranges[v];
      Outputs outputs{element_count(function_.nodes[v].shape), range, range};
      if (forms_[v]) write_out(*forms_[v], outputs);
      result.outputs.push_back(std::move(outputs));
    }
    return result;
  }

  void follow(const Visit& visit) override {
    const Node& node = function_.nodes[visit.value];
    const std::int64_t size = element_count(node.shape);
    Form form;
    if (node.op == Op::Variable) {
      const auto [group, map] = inputs_.source(node);
      form = mapped({inputs_[group].center, {{group, Matrix::identity(map.from)}}}, map);
    } else if (const auto line = exact_line(function_.nodes, visit, emitter_)) {
      form = form_of(*line);
      // Fresh symbols cost a column each from then on, so a linear map gets some only at need.
      auto is_worn_out = [](const Dependence& d) {
        return d.matrix.wear >= 3 * MatrixAlgebra::worn;
      };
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

  Value narrowed(Value v, Value known) override {
    return emitter_.intersect(known, range(*forms_[v]));
  }
  void forget(Value v) override { forms_[v].reset(); }

 private:
  Value range(const Dependence& dependence) {
    return algebra_.times_column(dependence.matrix, domains_[dependence.symbols]);
  }
  Value range(const Form& form) {
    Value sum = Emitter::zero;
    for (const Dependence& each : form.dependences) sum = emitter_.add(sum, range(each));
    return emitter_.add(form.constant, sum);
  }

  // Symbols whose matrix would be too large leave only their range.
  Form mapped(const Form& form, const LinearMap& map) {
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
  std::vector<Dependence> merged(const Form& a, const Form& b, Combine combine) {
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

  Form form_of(const Line& line) {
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
  Form either_branch(const Visit& visit) {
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
  void refresh(Form& form, std::int64_t size) {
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
    all.push_back({domains_.size(), Matrix::identity(size)});
    domains_.push_back(emitter_.sub(form.constant, middle));
    form.constant = middle;
  }

  void write_out(const Form& form, Outputs& outputs) {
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

  const Function& function_;
  Emitter& emitter_;
  MatrixAlgebra algebra_;
  Inputs inputs_;
  std::vector<Value> domains_;              // Of each set of symbols.
  std::vector<std::optional<Form>> forms_;  // Of the values that vary.
};

}  // namespace

Relaxed affine(const Function& function, Emitter& emitter) {
  return AffineForms(function, emitter).run();
}

std::vector<Value> affine_ranges(const Function& function, Emitter& emitter) {
  AffineForms forms(function, emitter);
  return follow_ranges(function, forms, emitter).ranges;
}

}  // namespace abound::ir::relax
