#include "solvers/optimization/contractors/linear_bounds.h"

namespace abound::solvers::optimization {

void LinearBounds::contract(Round<double>& round) {
  const Aim<double> aim = round.aim();
  const double before = relaxation_.work();
  double least = infinity;
  for (std::size_t s = 0; s < round.survivors.size(); ++s) {
    Rank<double>& rank = round.survivors[s].rank;
    if (!(rank.bound < aim.cutoff)) continue;
    rank.bound = max(rank.bound, bound(round.survivors.sides(s), aim));
    if (relaxation_.point.empty()) continue;
    if (rank.bound < min(least, aim.cutoff)) {
      least = rank.bound;
      round.promising_point = relaxation_.point;
    }
    const double largest = std::ranges::max(relaxation_.scores);
    const std::span<double> scores = round.survivors.scores(s);
    for (std::size_t i = 0; i < scores.size() && largest > 0; ++i) {
      // The quadratic enclosure keeps a small say, since it is what closes the last boxes.
      scores[i] = relaxation_.scores[i] / largest + min(scores[i], 1.0) / 16;
    }
  }
  round.further_work += relaxation_.work() - before;
}

double LinearBounds::bound(Box<double> sides, const Aim<double>& aim) {
  const double least = relaxation_.bound(sides, aim.level);
  if (!(least < aim.cutoff) || relaxation_.point.empty() || !tightening_.is_due()) return least;
  const std::vector<Interval<double>> before(sides.begin(), sides.end());
  const bool is_left = relaxation_.tighten(sides);
  // Its programs would have bounded the pieces of about two cuts.
  tightening_.record(!is_left || share_kept<double>(before, sides) < 0.25);
  return is_left ? least : infinity;
}

}  // namespace abound::solvers::optimization
