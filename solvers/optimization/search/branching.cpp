#include "solvers/optimization/search/branching.h"

namespace abound::solvers::optimization {
namespace {

// A divisor, or the argument of a root or a logarithm, matters by its order of magnitude.
template <class Real>
Real cut_of(const Problem<Real>& problem, std::size_t variable, const Interval<Real>& side,
            bool is_rough) {
  const Real usual = problem.space.cut(side, is_rough);
  const bool spans_magnitudes =
      is_bounded(side) && side.lo() > Real(0.0) && side.hi > side.lo() * 4.0;
  if (is_rough || !spans_magnitudes || problem.constraints() == 0 ||
      !problem.model.is_guarded(variable))
    return usual;
  return min(usual, max(sqrt_up(side.lo()) * sqrt_up(side.hi), side.hi * 0.125));
}

}  // namespace

template <class Real>
Plan plan_cuts(const Problem<Real>& problem, const Batch<Real>& batch, std::size_t box,
               bool is_rough, ConstBox<Real> sides, std::span<double> scores) {
  const SearchSpace<Real>& space = problem.space;
  Plan plan = {.is_rough = is_rough};
  bool is_defined = batch.is_defined(box);
  bool is_blind = std::ranges::none_of(scores, [](double s) { return s > 0; });
  double kept = 1;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    kept *= share_kept(batch.side(box, i), sides[i]);
    if (!space.can_cut(sides[i])) {
      scores[i] = 0;
      continue;
    }
    // Where the model says nothing, the widest side goes first. The share also keeps a side from
    // being passed over for good, as one can be that only widens the coefficients of others. Blames
    // count that already.
    double share = max(space.share(i, sides[i]), 0x1p-1000);
    if (scores[i] == infinity) {
      scores[i] = share * 0x1p20;
    } else if (is_blind || !is_defined || !problem.has_blames(batch.layout())) {
      bool is_in_question = is_blind || (!is_defined && problem.model.is_guarded(i));
      scores[i] = (scores[i] + (is_in_question ? 0.25 : 0)) * sqrt_up(share);
    }
  }
  plan.has_shrunk = kept < 0.5;
  while (plan.cut_count < plan.cuts.size()) {
    auto best = std::ranges::max_element(scores);
    if (best == scores.end() || !(*best > 0)) break;
    plan.cuts[plan.cut_count++] = best - scores.begin();
    *best *= 0.25;
  }
  return plan;
}

template <class Real>
std::size_t cut_box(const Problem<Real>& problem, ConstBox<Real> box, const Plan& plan, int rounds,
                    std::vector<Interval<Real>>& pieces) {
  const SearchSpace<Real>& space = problem.space;
  std::size_t n = box.size(), first = pieces.size(), count = 1;
  pieces.insert(pieces.end(), box.begin(), box.end());
  for (int round = 0; round < std::min<int>(rounds - plan.has_shrunk, plan.cut_count); ++round) {
    std::size_t variable = plan.cuts[round];
    for (std::size_t piece = 0, before = count; piece < before; ++piece) {
      std::size_t lower = first + piece * n, upper = first + count * n;
      if (!space.can_cut(pieces[lower + variable])) continue;
      const Real at = cut_of(problem, variable, pieces[lower + variable], plan.is_rough);
      for (std::size_t i = 0; i < n; ++i) pieces.push_back(pieces[lower + i]);
      pieces[lower + variable].hi = at;
      pieces[upper + variable].neg_lo = -at;
      ++count;
    }
  }
  return count;
}

#define ABOUND_INSTANTIATE(Real)                                                       \
  template Plan plan_cuts(const Problem<Real>&, const Batch<Real>&, std::size_t, bool, \
                          ConstBox<Real>, std::span<double>);                          \
  template std::size_t cut_box(const Problem<Real>&, ConstBox<Real>, const Plan&, int, \
                               std::vector<Interval<Real>>&);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::optimization
