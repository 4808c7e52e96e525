#include "solvers/optimization/contractors/monotonicity.h"

namespace abound::solvers::optimization {
namespace {

// An easy search is over before the test has earned its compilation.
constexpr std::size_t boxes_before_slopes = 48;
// A hit saves a box and all its descendants, so one in this many pays for the slopes.
constexpr std::size_t boxes_per_hit = 16;

}  // namespace

template <class Real>
void Monotonicity<Real>::contract(Round<Real>& round) {
  if (round.boxes_so_far <= boxes_before_slopes) return;
  Survivors<Real>& survivors = round.survivors;
  const Real cutoff = round.aim().cutoff;
  tested_.clear();
  for (std::size_t s = 0; s < survivors.size(); ++s) {
    if (survivors[s].rank.bound < cutoff) tested_.push_back(s);
  }
  if (tested_.empty() || !backoff_.is_due()) return;
  if (!slopes_) slopes_ = problem_.model.evaluator(1, ir::Method::Derivatives);
  if (!slopes_) return;

  // The slopes are taken over a slightly larger box, so that they see a kink or a gap on a face.
  const Interval<Real> rim = {0x1p-300, 0x1p-300};
  std::size_t n = problem_.variables();
  batch_.boxes.resize(n, tested_.size());
  for (std::size_t b = 0; b < tested_.size(); ++b) {
    ConstBox<Real> sides = survivors.sides(tested_[b]);
    for (std::size_t i = 0; i < n; ++i) {
      batch_.boxes.set(b, i, intersect(sides[i] + rim, problem_.space.outer[i]),
                       midpoint(sides[i]));
    }
  }
  batch_.evaluate(*slopes_);
  std::size_t hits = 0;
  for (std::size_t b = 0; b < tested_.size(); ++b) {
    hits += test(b, survivors[tested_[b]], survivors.sides(tested_[b]));
  }
  backoff_.record(hits * boxes_per_hit >= tested_.size());
}

// Whether every feasible point of the box stays so when one variable moves.
template <class Real>
bool Monotonicity<Real>::stays_feasible(std::size_t box, std::size_t term, bool downward) const {
  for (std::size_t k = 0; k < problem_.constraints(); ++k) {
    if (problem_.demands[k].holds(batch_.range(box, 1 + k))) continue;
    Interval<Real> slope = batch_.coefficient(box, term, 1 + k);
    if (problem_.demands[k].is_equation() && !is_zero(slope)) return false;
    if ((downward ? slope.hi : slope.neg_lo) > Real(0.0)) return false;
  }
  return true;
}

// Moving a point to the downhill face does not raise its value. If the slope is bounded away from 0
// and the region goes on past that face, a further step through the rim gains a fixed amount, so
// that the box's infimum is above the region's.
template <class Real>
bool Monotonicity<Real>::test(std::size_t box, Survivor<Real>& survivor, Box<Real> sides) const {
  if (!batch_.is_defined(box)) return false;
  bool flattened = false;
  const std::vector<ir::Monomial>& terms = batch_.layout().terms;
  for (std::size_t term = 1; term < terms.size(); ++term) {
    std::size_t i = terms[term].front().variable;
    if (problem_.space.is_pinned(i)) continue;
    for (bool downward : {true, false}) {
      // Seen so that downhill is towards the lower end.
      auto oriented = [&](const Interval<Real>& a) { return downward ? a : -a; };
      Interval<Real> slope = oriented(batch_.coefficient(box, term));
      if (slope.neg_lo > Real(0.0)) continue;
      Interval<Real> side = oriented(sides[i]);
      if (!is_finite(side.neg_lo) || !stays_feasible(box, term, downward)) continue;
      Real end = oriented(problem_.space.inner[i]).lo();
      if (slope.neg_lo < Real(0.0) && side.lo() > end) {
        survivor.rank.bound = infinity;
        return true;
      }
      Real face = max(side.lo(), end);
      if (!(face < side.hi)) continue;
      sides[i] = oriented({side.neg_lo, face});
      flattened = true;
    }
  }
  return flattened;
}

template class Monotonicity<double>;
template class Monotonicity<BigFloat>;

}  // namespace abound::solvers::optimization
