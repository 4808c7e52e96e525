#include "solvers/region/method_choice.h"

#include <algorithm>

#include "ir/limits.h"

namespace abound::solvers {
namespace {

using ir::Method;
using ir::Op;

// Smaller networks do as well with the quadratic enclosure, which runs across boxes.
constexpr double least_network_work = 500;
// A search that is over sooner never pays for lowering a rival.
constexpr double fee_for_lowering = 1 << 20;
// For the gradient and the Hessian at a point: about a millisecond.
constexpr double most_work_at_point = 1 << 20;

struct Profile {
  double work = 0;  // Interval operations for one coefficient of every value.
  bool has_kinks = false, has_curvature = false;
  bool has_hidden_layer = false;  // A product, something nonlinear, and another product.
  bool bends_a_mixture = false;   // Something nonlinear after a product.
};

Profile profile_of(const ir::Function& function) {
  enum Stage : std::uint8_t { Constant, Varying, Mixed, Bent };
  std::vector<Stage> stages(function.nodes.size());
  auto stage_of = [&](ir::Value v) { return v == ir::no_value ? Constant : stages[v]; };
  Profile profile;
  for (std::size_t v = 0; v < stages.size(); ++v) {
    const ir::Node& node = function.nodes[v];
    Stage& stage = stages[v] = std::max({node.op == Op::Variable ? Varying : Constant,
                                         stage_of(node.a), stage_of(node.b), stage_of(node.c)});
    if (stage == Constant || node.op == Op::Require) continue;
    const bool is_product = node.op == Op::MatMul;
    profile.work += static_cast<double>(ir::element_count(node.shape) *
                                        (1 + (is_product ? node.product().inner / 4 : 0)));
    const bool b_varies = stage_of(node.b) != Constant;
    const bool curves = is_product || node.op == Op::Mul ? b_varies && stage_of(node.a) != Constant
                        : node.op == Op::Div             ? b_varies
                                             : node.op == Op::Hypot || node.op == Op::Atan2 ||
                                                   (node.op == Op::Apply && !has_kink(node));
    profile.has_curvature |= curves;
    profile.has_kinks |= has_kink(node);
    if (is_product) {
      profile.has_hidden_layer |= stage == Bent;
      stage = std::max(stage, Mixed);
    }
    if (stage == Mixed && (curves || has_kink(node) || node.op == Op::Select)) {
      stage = Bent;
      profile.bends_a_mixture = true;
    }
  }
  return profile;
}

}  // namespace

bool has_kink(const ir::Node& node) {
  return node.op == Op::Min || node.op == Op::Max ||
         (node.op == Op::Apply &&
          (node.function() == ir::Elementary::Relu || node.function() == ir::Elementary::Abs));
}

// The quadratic enclosure closes in on a minimum fastest, but its interval coefficients never
// cancel, so each layer of a network multiplies their widths.
MethodPlan plan_methods(const ir::Function& function) {
  const Profile profile = profile_of(function);
  const std::int64_t variables = ir::element_count(function.variables);
  const std::int64_t terms = ir::count_monomials(variables, 2);
  const MethodChoice quadratic{2, Method::Fast}, linear{1, Method::Fast}, plain{0, Method::Fast},
      affine{1, Method::Affine}, backward{1, Method::Backward}, diagonal{2, Method::Diagonal};
  auto for_fee = [](MethodChoice choice, double fee) {
    choice.entry_fee = fee;
    return choice;
  };
  const bool is_too_wide = profile.bends_a_mixture && terms > ir::limits::terms;

  MethodPlan plan{.has_kinks = profile.has_kinks};
  if (!profile.has_hidden_layer || profile.work < least_network_work) {
    plan.for_boxes = {quadratic, diagonal, linear, plain};
    if (is_too_wide) plan.for_boxes.erase(plan.for_boxes.begin());
    plan.rivals = {for_fee(affine, is_too_wide ? 0 : fee_for_lowering)};
    if (profile.has_kinks) plan.rivals.push_back(for_fee(backward, fee_for_lowering));
    return plan;
  }
  const double quadratic_work = static_cast<double>(terms) * profile.work;
  const MethodChoice& at_point = profile.has_curvature ? quadratic : linear;
  const double point_work =
      static_cast<double>(ir::count_monomials(variables, at_point.degree)) * profile.work;
  plan.for_boxes = {{1, Method::Affine, true}, diagonal, plain};
  plan.for_values = {plain};
  if (ir::element_count(function.shape) * variables <= ir::limits::relaxation_elements) {
    plan.for_ranges.method = Method::Backward;
  }
  plan.needs_tensors = true;
  plan.for_points = {point_work <= most_work_at_point ? at_point : diagonal};
  if (profile.has_kinks) plan.rivals.push_back(backward);
  if (profile.has_curvature) {
    plan.rivals.push_back(is_too_wide ? diagonal : for_fee(quadratic, quadratic_work));
  }
  return plan;
}

}  // namespace abound::solvers
