#include "solvers/optimization/search/portfolio.h"

#include "solvers/optimization/graph/linear_program.h"
#include "solvers/optimization/surrogate/surrogate_search.h"

namespace abound::solvers::optimization {
namespace {

// In interval operations: about what it takes to load the library of linear programs.
constexpr double work_before_programs = 1 << 23;
// Several times what it takes to look for cancellation.
constexpr double work_before_polynomials = 1 << 17;
// The search with the better bound gets this many times the work of the other. The polynomials have
// no bound at first, but are nearly sure to win.
constexpr double lead_share = 4, share_of_polynomials = 16;

}  // namespace

template <class Real>
Portfolio<Real>::Portfolio(codegen::Compiler<Real>& compiler, ir::Function function,
                           std::span<const Inequality> constraints, const Region<Real>& region,
                           const Settings& settings)
    : problem(compiler, std::move(function), constraints, region, settings.has_double_points),
      constraints_(constraints),
      settings_(settings),
      quick_(problem, settings, Bounding::Quadratic) {
  // One that resumes has its second search's bound from the start.
  consider_second();
  counted_work_ = {quick_.work(), second_ ? second_->work() : 0};
}

template <class Real>
const AnySearch<Real>& Portfolio<Real>::leader() const {
  // Only the quick search's incumbent is reported, and a cancelled round may leave it behind.
  const bool is_second = second_ && second_->lower_bound() > quick_.lower_bound() &&
                         second_->lower_bound() <= best().value.hi;
  if (is_second) return *second_;
  return quick_;
}

// Without constraints, a linear program matches the quadratic enclosure only among kinks alone.
template <class Real>
bool Portfolio<Real>::suits_linear_programs() const {
  const MethodPlan& plan = problem.model.plan();
  if (!std::is_same_v<Real, double> || problem.variables() < 2 || plan.needs_tensors) return false;
  auto is_curved = [](const ir::Node& node) { return node.op == ir::Op::Apply && !has_kink(node); };
  const bool has_only_kinks =
      plan.has_kinks && std::ranges::none_of(problem.model.function().nodes, is_curved);
  return (problem.constraints() > 0 || has_only_kinks) && problem.flat() &&
         LinearProgram::is_available();
}

template <class Real>
void Portfolio<Real>::look_for_cancellation() {
  if (std::exchange(has_looked_for_cancellation_, true)) return;
  second_ = SurrogateSearch<Real>::make(problem, constraints_, settings_);
  fits_polynomials_ = second_ != nullptr;
}

template <class Real>
bool Portfolio<Real>::take_turn(bool is_second, bool is_favoured, const Goal<Real>& goal) {
  AnySearch<Real>& search = is_second ? *second_ : quick_;
  const double share = fits_polynomials_ ? share_of_polynomials : lead_share;
  second_->adopt(quick_.best());
  const bool has_advanced = search.advance(goal);
  quick_.adopt(second_->best());
  const double before = std::exchange(counted_work_[is_second], search.work());
  const double spent = (search.work() - before) / (is_favoured ? share : 1);
  debt_ += is_second ? -spent : spent;
  return has_advanced;
}

template <class Real>
void Portfolio<Real>::consider_second() {
  // A quotient may soon call for germs, which cost far more than the look for cancellation.
  const bool may_need_limits =
      quick_.boxes() > 0 && !problem.model.for_boxes().layout().faults.empty();
  if (quick_.work() > work_before_polynomials || may_need_limits) look_for_cancellation();
  if (!second_ && quick_.work() > work_before_programs &&
      !std::exchange(has_considered_programs_, true) && suits_linear_programs()) {
    second_ = std::make_unique<PartSearch<Real>>(problem, settings_, Bounding::Linear);
  }
}

template <class Real>
bool Portfolio<Real>::advance(const Goal<Real>& goal) {
  if (!second_) counted_work_[0] = quick_.work();
  consider_second();
  if (!second_ && quick_.advance(goal)) return true;
  const bool is_short = lower_bound() < Aim<Real>::at(goal, best()).cutoff;
  if (!second_ && is_short) look_for_cancellation();
  if (!second_ || !is_short) return false;
  const bool is_second = debt_ >= 0, favours_second = fits_polynomials_ || &leader() != &quick_;
  if (take_turn(is_second, is_second == favours_second, goal)) return true;
  if (is_second != favours_second && take_turn(favours_second, true, goal)) return true;
  // Once the leader has no work left, the goal is out of reach.
  return std::exchange(fits_polynomials_, false) && &leader() == &quick_;
}

template class Portfolio<double>;
template class Portfolio<BigFloat>;

}  // namespace abound::solvers::optimization
