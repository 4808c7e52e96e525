#include "solvers/optimization/search/portfolio.h"

#include "solvers/optimization/graph/linear_program.h"

namespace abound::solvers::optimization {
namespace {

// In interval operations: about what it takes to load the library of linear programs.
constexpr double work_alone = 1 << 23;
// The search with the better bound gets this many times the work of the other.
constexpr double lead_share = 4;

}  // namespace

template <class Real>
Portfolio<Real>::Portfolio(codegen::Compiler<Real>& compiler, ir::Function function,
                           std::span<const Inequality> constraints, const Region<Real>& region,
                           const Settings& settings)
    : problem(compiler, std::move(function), constraints, region, settings.has_double_points),
      settings_(settings),
      quick_(problem, settings, Bounding::Quadratic) {}

template <class Real>
const PartSearch<Real>& Portfolio<Real>::leader() const {
  // Only the quick search's incumbent is reported, and a cancelled round may leave it behind.
  const bool is_linear = linear_ && linear_->lower_bound() > quick_.lower_bound() &&
                         linear_->lower_bound() <= best().value.hi;
  return is_linear ? *linear_ : quick_;
}

// Without constraints or kinks, a linear program is no match for the quadratic enclosure.
template <class Real>
bool Portfolio<Real>::suits_linear_programs() const {
  if (!std::is_same_v<Real, double> || problem.variables() < 2) return false;
  const MethodPlan& plan = problem.model.plan();
  return (problem.constraints() > 0 || plan.has_kinks) && !plan.needs_tensors && problem.flat() &&
         LinearProgram::is_available();
}

template <class Real>
bool Portfolio<Real>::advance(const Goal<Real>& goal) {
  if (!has_decided_ && quick_.work() > work_alone) {
    has_decided_ = true;
    if (suits_linear_programs()) linear_.emplace(problem, settings_, Bounding::Linear);
  }
  if (!linear_) return quick_.advance(goal);
  const bool linear_leads = &leader() != &quick_;
  auto take_turn = [&](bool is_linear) {
    PartSearch<Real>& search = is_linear ? *linear_ : quick_;
    const double before = search.work();
    linear_->adopt(quick_.best());
    if (!search.advance(goal)) return false;
    quick_.adopt(linear_->best());
    const double spent = (search.work() - before) / (is_linear == linear_leads ? lead_share : 1);
    debt_ += is_linear ? -spent : spent;
    return true;
  };
  // Once the leader has no work left, the goal is met or out of reach.
  const bool is_linear = debt_ >= 0;
  return take_turn(is_linear) || (is_linear != linear_leads && take_turn(linear_leads));
}

template class Portfolio<double>;
template class Portfolio<BigFloat>;

}  // namespace abound::solvers::optimization
