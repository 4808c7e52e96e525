#include "solvers/equations/sifter.h"

namespace abound::solvers::equations {
namespace {

// A box this much smaller than a cluster near it joins it.
constexpr double share_of_cluster = 0x1p-10;

}  // namespace

template <class Real>
Sifter<Real>::Sifter(const optimization::Problem<Real>& problem)
    : problem_(problem),
      shaver_(problem),
      narrower_(problem),
      krawczyk_(problem),
      exact_(problem) {}

template <class Real>
void Sifter<Real>::sift(std::span<const Sides<Real>> boxes, const Findings<Real>& known) {
  pieces.clear();
  std::vector<std::pair<ConstBox<Real>, Sides<Real>>> open;
  for (const Sides<Real>& box : boxes) {
    Sides<Real> sides = box;
    if (!known.covers(box) && shaver_.narrow(sides, infinity))
      open.emplace_back(box, std::move(sides));
  }
  const double spent = shaver_.take_work() + static_cast<double>(open.size() * problem_.cost());
  work += spent;
  if (open.empty()) return;
  batch_.boxes.resize(problem_.variables(), open.size());
  for (std::size_t b = 0; b < open.size(); ++b) batch_.boxes.set(b, open[b].second);
  batch_.evaluate(problem_.model.for_boxes());
  for (std::size_t b = 0; b < open.size(); ++b) {
    auto& [before, sides] = open[b];
    if (kept.size() < boxes_to_keep) kept.push_back(kept_box<Real>(sides, batch_.range(b, 1)));
    if (narrower_.narrow(batch_, b, sides) &&
        (is_worth_a_proof(before, sides) ||
         narrow_linearly(sides, spent / static_cast<double>(open.size()))))
      decide(before, std::move(sides), batch_.is_defined(b), known);
  }
}

template <class Real>
bool Sifter<Real>::narrow_linearly(Box<Real> sides, double work_of_box) {
  if constexpr (std::is_same_v<Real, double>) {
    if (!linear_) linear_.emplace(problem_);
    return linear_->narrow(sides, work_of_box);
  } else {
    return true;
  }
}

template <class Real>
void Sifter<Real>::decide(ConstBox<Real> before, Sides<Real> sides, bool is_defined,
                          const Findings<Real>& known) {
  if (is_defined && is_worth_a_proof(before, sides) && isolate(sides)) return;
  const auto variable = variable_to_cut(sides, known.size_of_cluster_at(sides) * share_of_cluster);
  auto is_far = [](const Interval<Real>& side) {
    return !is_bounded(side) && mignitude(side) >= Real(16.0);
  };
  const bool is_new_speck = !variable && known.size_of_cluster_at(sides) == Real(0.0);
  if ((is_new_speck || (!variable && !is_defined) || std::ranges::any_of(sides, is_far)) &&
      exact_.rules_out(sides))
    return;
  if (!variable && is_defined && isolate(sides)) return;
  if (!variable) return specks_.push_back(std::move(sides));
  // One that has lost half of each side may well go on shrinking.
  if (share_kept<Real>(before, sides) >=
      power_of_half<double>(std::min<int>(sides.size(), 500)) * 0.5) {
    const Real at = problem_.space.cut(sides[*variable], !is_defined);
    pieces.push_back(sides);
    pieces.back()[*variable].neg_lo = -at;
    sides[*variable].hi = at;
  }
  pieces.push_back(std::move(sides));
}

// Near a simple zero every side shrinks quickly, until rounding stops it.
template <class Real>
bool Sifter<Real>::is_worth_a_proof(ConstBox<Real> before, ConstBox<Real> sides) const {
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const Real size = width(sides[i]), small = max(mignitude(sides[i]), Real(1.0)) * 0x1p-20;
    if (!is_finite(size) || size > max(width(before[i]) * 0.25, small)) return false;
  }
  return true;
}

// True if the box has no solution but perhaps one, which is then placed.
template <class Real>
bool Sifter<Real>::isolate(ConstBox<Real> sides) {
  const std::size_t n = sides.size();
  work += static_cast<double>(2 * problem_.cost());
  Sides<Real> zero(sides.begin(), sides.end()), around = zero;
  if (!krawczyk_.is_injective(sides)) return false;
  const std::vector<Real> weights(n, Real(1.0));
  if (!krawczyk_.enclose(zero, weights, Sides<Real>(n, Interval<Real>::whole()))) return false;
  for (std::size_t k = 0; k < n; ++k) {
    if (!krawczyk_.is_solved(k)) return false;
  }
  extend<Real>(around, zero);
  if (!is_within<Real>(zero, sides) && !krawczyk_.is_injective(around)) return false;
  if (overlap<Real>(zero, sides)) place(std::move(zero));
  return true;
}

template <class Real>
void Sifter<Real>::place(Sides<Real> zero) {
  const SearchSpace<Real>& space = problem_.space;
  const std::size_t n = zero.size();
  bool is_sure = true;
  for (std::size_t i = 0; i < n; ++i)
    is_sure = is_sure && !space.is_pinned(i) && is_within(zero[i], space.inner[i]);
  if (problem_.constraints() > n) {
    const Batch<Real> margins(problem_.model.for_values(), zero);
    for (std::size_t k = n; k < problem_.constraints(); ++k) {
      if (!problem_.demands[k].may_hold(margins.range(0, 1 + k))) return;
      is_sure = is_sure && problem_.demands[k].holds(margins.range(0, 1 + k));
    }
  }
  if (!overlap<Real>(zero, space.outer)) return;
  std::optional<bool> is_admitted = true;
  if (!is_sure) {
    Sides<Real> around = zero;
    for (Interval<Real>& side : around) {
      const Real rim = width(side) + magnitude(side) * epsilon_ * 8.0;
      side = side + Interval<Real>{rim, rim};
    }
    is_admitted = exact_.admits_zero_in(krawczyk_.is_injective(around) ? around : zero);
  }
  if (is_admitted == false) return;
  for (std::size_t i = 0; i < n; ++i) zero[i] = intersect(zero[i], space.outer[i]);
  using Doubt = typename Solution<Real>::Doubt;
  roots_.push_back({std::move(zero), is_admitted ? Doubt::None : Doubt::Edge});
}

template <class Real>
std::optional<std::size_t> Sifter<Real>::variable_to_cut(ConstBox<Real> sides,
                                                         const Real& negligible) const {
  const SearchSpace<Real>& space = problem_.space;
  std::optional<std::size_t> chosen;
  double best = -1;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    // Around 0 there would be no end to the cuts.
    const Real least = min(width(space.outer[i]), Real(1.0)) * epsilon_ * epsilon_;
    const Real resolution = max(max(mignitude(sides[i]) * epsilon_ * 16.0, least), negligible);
    if (!space.can_cut(sides[i]) || width(sides[i]) <= resolution) continue;
    // The share keeps a side from being passed over for good.
    const double score = narrower_.scores[i] + space.share(i, sides[i]) * 0x1p-4;
    if (score <= best) continue;
    best = score;
    chosen = i;
  }
  return chosen;
}

// A zero on a cut is found from both sides.
template <class Real>
void Sifter<Real>::add_if_new(Solution<Real> found, Findings<Real>& findings) {
  auto is_same = [&](const Solution<Real>* other) {
    Sides<Real> both = found.box;
    extend<Real>(both, other->box);
    return other->doubt <= Solution<Real>::Doubt::Width && krawczyk_.is_injective(both);
  };
  if (!found.is_unique() || std::ranges::none_of(findings.roots_near(found.box), is_same))
    findings.add(std::move(found));
}

template <class Real>
void Sifter<Real>::report_to(Findings<Real>& findings) {
  for (Solution<Real>& root : std::exchange(roots_, {})) add_if_new(std::move(root), findings);
  for (const Sides<Real>& speck : std::exchange(specks_, {}))
    findings.add_to_cluster(speck, problem_.space.outer);
}

template class Sifter<double>;
template class Sifter<BigFloat>;

}  // namespace abound::solvers::equations
