// Passes ranges forwards and backwards through a problem's operations (HC4, by Benhamou and
// others).
#pragma once

#include "solvers/optimization/problem.h"

namespace abound::solvers::optimization {

// A point *counts* if it is in the box, meets the constraints, and has a value of at most the
// level. Each node's range holds the node at all points that count and give it a value. A function
// that returns false has shown that no point counts, and leaves the ranges meaningless.
template <class Real>
class Propagator {
 public:
  using I = Interval<Real>;

  // For a problem that has a flat form.
  explicit Propagator(const Problem<Real>& problem);

  // The ranges over the box, whatever the constraints say.
  void evaluate(ConstBox<Real> sides);
  bool start(ConstBox<Real> sides, const Real& level);
  // For a node that has a value in `allowed` at every point that counts. `settle` spreads the news.
  bool confine(ir::Value node, const I& allowed);
  bool settle();
  // Settles each half of a variable's side on its own, and keeps the hull of what is left.
  bool shave(std::size_t variable);
  // Narrows the sides to the variables' ranges.
  void narrow(Box<Real> sides) const;

  const I& range(ir::Value node) const { return states_[node].range; }
  bool varies(ir::Value node) const { return node != ir::no_value && varies_[node]; }
  // no_value for a variable that is not used.
  ir::Value node_of(std::size_t variable) const { return variables_[variable]; }

  double work = 0;  // So far, in interval operations.

 private:
  struct Step {
    ir::Value node, a, b, c;  // An operand that is absent is `a` again.
    ir::Op op;
  };
  struct State {
    I range = I::whole();
    std::uint32_t changed_in = 0;  // The sweep.
    bool is_needed = false;        // It has a value at every point that counts.
    bool is_binding = false;       // Its operands alone would allow more.
  };

  bool is_recent(ir::Value node) const { return states_[node].changed_in + 1 >= sweep_; }
  bool has_recent_operand(const Step& step) const {
    return is_recent(step.a) || is_recent(step.b) || is_recent(step.c);
  }
  void shrink(State& state, const I& range);
  bool iterate(int rounds);
  bool sweep_forward();
  I image(const Step& step);
  bool invert(const Step& step);

  const Problem<Real>& problem_;
  const ir::Function& flat_;
  std::vector<Step> steps_;  // Of the operations that vary.
  std::vector<ir::Value> variables_;
  std::vector<bool> varies_;
  std::vector<std::pair<ir::Value, I>> givens_;  // What the constraints and the domains allow.
  std::vector<State> initial_, states_, before_shaving_, shaved_;
  std::uint32_t sweep_ = 0;
  bool has_changed_ = false;
};

}  // namespace abound::solvers::optimization
