#include "solvers/optimization/contractors/rival.h"

namespace abound::solvers::optimization {
namespace {

// A rival that never helps costs this share of the search.
constexpr double rival_allowance = 1.0 / 64;
// A box that is closed would have had about this many descendants.
constexpr double boxes_saved = 8;

}  // namespace

template <class Real>
bool Rival<Real>::prepare() {
  if (evaluator_) return true;
  evaluator_ = problem_.model.evaluator(choice_.degree, choice_.method);
  if (!evaluator_ || evaluator_ == &problem_.model.for_boxes()) {
    credit_ = -infinity;
    return false;
  }
  pruner_.emplace(problem_, terms_.emplace(evaluator_->layout()));
  return true;
}

template <class Real>
void Rival<Real>::contract(Round<Real>& round) {
  Survivors<Real>& survivors = round.survivors;
  const auto usual_cost = static_cast<double>(problem_.cost());
  credit_ += rival_allowance * usual_cost * static_cast<double>(survivors.size());
  if (credit_ < 0) return;
  const Real cutoff = round.aim().cutoff;
  tested_.clear();
  ranks_.clear();
  for (std::size_t s = 0; s < survivors.size(); ++s) {
    if (!(survivors[s].rank.bound < cutoff)) continue;
    tested_.push_back(s);
    ranks_.push_back(survivors[s].rank);
  }
  if (tested_.empty() || !prepare()) return;

  batch_.boxes.resize(problem_.variables(), tested_.size());
  for (std::size_t b = 0; b < tested_.size(); ++b) {
    ConstBox<Real> sides = survivors.sides(tested_[b]);
    for (std::size_t i = 0; i < sides.size(); ++i) {
      batch_.boxes.set(b, i, sides[i], clamp(round.batch.center(tested_[b], i), sides[i]));
    }
  }
  batch_.evaluate(*evaluator_);
  open_.reset(batch_, ranks_);
  Round<Real> own{round.goal, batch_, open_, round.best, round.floor, round.boxes_so_far};
  pruner_->contract(own);

  double closed = 0;
  for (std::size_t b = 0; b < tested_.size(); ++b) {
    Survivor<Real>& survivor = survivors[tested_[b]];
    survivor.rank.bound = open_[b].rank.bound;
    if (!(survivor.rank.bound < cutoff)) ++closed;
    std::ranges::copy(open_.sides(b), survivors.sides(tested_[b]).begin());
  }
  const auto own_cost = static_cast<double>(problem_.cost(*evaluator_, *terms_));
  // Savings of long ago are no reason to go on once it has stopped helping.
  constexpr double most_boxes_in_hand = 256;
  credit_ = std::min(
      credit_ + closed * boxes_saved * usual_cost - static_cast<double>(tested_.size()) * own_cost,
      most_boxes_in_hand * own_cost);
}

template class Rival<double>;
template class Rival<BigFloat>;

}  // namespace abound::solvers::optimization
