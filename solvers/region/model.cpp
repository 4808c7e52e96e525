#include "solvers/region/model.h"

#include "ir/transforms.h"

namespace abound::solvers {
namespace {

ir::LowerOptions for_solver(int degree, ir::Method method, bool blames = false) {
  return {.degree = degree, .method = method, .reader = ir::Reader::Solver, .blames = blames};
}

}  // namespace

template <class Real>
Model<Real>::Model(codegen::Compiler<Real>& compiler, ir::Function function,
                   const Region<Real>& region)
    : compiler_(compiler), function_(std::move(function)), plan_(plan_methods(function_)) {
  choose_evaluators();
  if (!needs_limits(region)) return;
  takes_limits_ = true;
  choose_evaluators();
}

template <class Real>
bool Model<Real>::needs_limits(const Region<Real>& region) const {
  const bool has_conditions = std::ranges::count(function_.nodes, ir::Op::Test, &ir::Node::op) > 0;
  if (region.empty() || (for_values_->layout().faults.empty() && !has_conditions)) return false;
  const Batch<Real> whole(*for_values_, outer_box(region));
  if (whole.is_defined(0) && (!has_conditions || is_bounded(whole.range(0)))) return false;
  runtime::RoundNearest for_builder;
  return ir::has_removable_singularity(function_);
}

template <class Real>
void Model<Real>::choose_evaluators() {
  auto first_of = [&](std::span<const MethodChoice> choices) -> const codegen::Evaluator<Real>* {
    for (const MethodChoice& choice : choices) {
      if (const auto* found = evaluator(choice.degree, choice.method, choice.blames)) return found;
    }
    return nullptr;
  };
  for_boxes_ = first_of(plan_.for_boxes);
  // This throws what the last choice did.
  if (!for_boxes_) for_boxes_ = &compiler_.compile(function_, for_solver(0, ir::Method::Fast));
  for_points_ = first_of(plan_.for_points);
  if (!for_points_) for_points_ = for_boxes_;
  for_values_ = first_of(plan_.for_values);
  if (!for_values_) for_values_ = for_boxes_;
}

template <class Real>
const codegen::Evaluator<Real>* Model<Real>::evaluator(int degree, ir::Method method,
                                                       bool blames) const {
  ir::LowerOptions options = for_solver(degree, method, blames);
  options.takes_limits = takes_limits_;
  std::lock_guard lock(mutex_);
  auto [entry, is_new] = evaluators_.try_emplace(options, nullptr);
  if (!is_new) return entry->second;
  try {
    return entry->second = &compiler_.compile(function_, options);
  } catch (const ir::Error&) {
    return nullptr;
  }
}

template <class Real>
bool Model<Real>::is_guarded(std::size_t variable) const {
  if (!knows_guarded_) {
    std::lock_guard lock(mutex_);
    runtime::RoundNearest for_builder;
    if (!knows_guarded_) guarded_ = ir::guarded_variables(function_);
    knows_guarded_ = true;
  }
  return guarded_[variable];
}

template class Model<double>;
template class Model<BigFloat>;

}  // namespace abound::solvers
