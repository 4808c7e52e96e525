#include "solvers/optimization/surrogate/surrogate_search.h"

#include "solvers/optimization/problem_bytes.h"

namespace abound::solvers::optimization {
namespace {

constexpr std::size_t most_variables = 4, most_pieces = 4096;
// A piece that is cut so often in each variable holds something that no polynomial fits.
constexpr int deepest = 24;
// A fit this close is worth a search, whatever the goal turns out to be.
constexpr double close_fit = 0x1p-16;

}  // namespace

template <class Real>
std::unique_ptr<AnySearch<Real>> SurrogateSearch<Real>::make(
    const Problem<Real>& problem, std::span<const Inequality> constraints,
    const Settings& settings) {
  auto is_moderate = [](const Interval<Real>& side) { return magnitude(side) < Real(0x1p1000); };
  // A proof that an equation has a solution would take the error for continuous.
  if (problem.variables() > most_variables ||
      !std::ranges::all_of(problem.space.outer, is_moderate) || !problem.exact_equations.empty() ||
      problem.model.plan().needs_tensors || !problem.flat())
    return nullptr;
  const Cancellation cancellation = find_cancellation(problem);
  if (cancellation.values.empty()) return nullptr;
  return std::make_unique<SurrogateSearch>(problem, constraints, settings, cancellation);
}

template <class Real>
SurrogateSearch<Real>::SurrogateSearch(const Problem<Real>& problem,
                                       std::span<const Inequality> constraints,
                                       const Settings& settings, const Cancellation& cancellation)
    : problem_(problem),
      constraints_(constraints),
      settings_(settings.for_helper()),
      values_(cancellation.values),
      fitter_(*problem.flat(), cancellation, bits_of<Real>()),
      pieces_at_next_degree_(std::size_t{4} << problem.variables()) {
  pieces_.push_back({problem.space.region});
  if (!settings.ledger) return;
  page_.emplace(
      *settings.ledger, key_of(problem, "polynomials", *settings.ledger),
      [this](ir::Decoder& in) { resume(in); }, [this](ir::Encoder& out) { encode(out); });
}

// Its pieces are the boxes of a frontier. Their fits are made again when they are needed.
template <class Real>
void SurrogateSearch<Real>::encode(ir::Encoder& out) const {
  Frontier<Real> all(problem_.variables());
  all.best = best_;
  all.boxes = boxes_;
  all.work = work();
  for (const Piece& piece : pieces_) {
    all.queue.push({piece.bound, 0, static_cast<std::uint32_t>(piece.depth)}, {},
                   outer_box(piece.region));
  }
  out(RecordHead<Real>{ceiling_});
  all.encode(out);
}

template <class Real>
void SurrogateSearch<Real>::resume(ir::Decoder& in) {
  const SearchSpace<Real>& space = problem_.space;
  Frontier<Real> all(problem_.variables());
  ceiling_ = RecordHead<Real>::decode(in).ceiling;
  all.join(in, space, problem_.constraints());
  best_ = all.best;
  boxes_ = all.boxes;
  work_ = all.work;
  // This piece stands for those that were left out, as they cannot beat the incumbent.
  pieces_.front().bound = best_.value.hi;
  all.queue.for_each([&](const Rank<Real>& rank, const Plan&, ConstBox<Real> sides) {
    Piece piece{space.region, rank.bound, static_cast<int>(std::min(rank.depth, 1U << 16))};
    for (std::size_t i = 0; i < sides.size(); ++i) {
      const Interval<Real>& side = sides[i];
      if (side.lo() > space.outer[i].lo())
        piece.region[i].set_end(false, Interval<Real>::point(side.lo()));
      if (side.hi < space.outer[i].hi)
        piece.region[i].set_end(true, Interval<Real>::point(side.hi));
    }
    add(std::move(piece));
  });
}

template <class Real>
void SurrogateSearch<Real>::add(Piece piece) {
  pieces_.push_back(std::move(piece));
  if (pieces_.size() < pieces_at_next_degree_) return;
  fitter_.raise_degree();
  pieces_at_next_degree_ *= 4;
}

template <class Real>
bool SurrogateSearch<Real>::advance(Goal<Real> goal) {
  ceiling_ = min(ceiling_, goal.ceiling);
  Piece& piece = *std::ranges::min_element(pieces_, {}, &Piece::bound);
  if (!(piece.bound < Aim<Real>::at(goal, best_).cutoff)) return false;
  return (piece.stand ? search(piece, goal) : fit(piece, goal)) || split(piece);
}

// These two return false if the piece needs a closer fit.
template <class Real>
bool SurrogateSearch<Real>::fit(Piece& piece, const Goal<Real>& goal) {
  std::vector<Interval<double>> sides;
  for (const Extent<Real>& extent : piece.region)
    sides.push_back(runtime::convert<double>(extent.outer()));
  const Fit found = fitter_.fit(sides);
  ++boxes_;
  piece.error = found.error;
  piece.relative_error = found.relative_error;
  const bool is_close = found.relative_error <= close_fit || Real(found.error * 16) <= goal.gap;
  if (!is_finite(found.error) || !is_close) return false;
  piece.stand = std::make_unique<Stand>(found.applied_to(*problem_.flat(), values_), constraints_,
                                        piece.region, settings_);
  return true;
}

template <class Real>
bool SurrogateSearch<Real>::search(Piece& piece, const Goal<Real>& goal) {
  PartSearch<Real>& inner = piece.stand->search;
  inner.adopt(best_);
  // It would find out only at length that the error keeps it from the goal.
  const bool has_reached_error =
      best_.exists() && best_.value.hi - piece.bound < Real(piece.error * 8);
  if (has_reached_error && Real(piece.error * 8) > goal.gap) return false;
  const std::size_t boxes = inner.boxes();
  const double work = inner.work();
  const bool has_advanced = inner.advance(goal);
  adopt(inner.best());
  boxes_ += inner.boxes() - boxes;
  work_ += inner.work() - work;
  piece.bound = max(piece.bound, inner.lower_bound());
  return has_advanced || !(piece.bound < Aim<Real>::at(goal, best_).cutoff);
}

template <class Real>
bool SurrogateSearch<Real>::split(Piece& piece) {
  const SearchSpace<Real>& space = problem_.space;
  const bool is_rounding = piece.stand && Real(piece.relative_error) < epsilon<Real>() * 0x1p8;
  if (is_rounding || pieces_.size() >= most_pieces ||
      piece.depth >= deepest * static_cast<int>(space.variables()))
    return false;
  std::size_t widest = 0;
  auto share = [&](std::size_t i) {
    return width(piece.region[i].outer()) / max(width(space.outer[i]), Real(0x1p-1000));
  };
  for (std::size_t i = 1; i < space.variables(); ++i)
    widest = share(i) > share(widest) ? i : widest;
  const Extent<Real>& extent = piece.region[widest];
  const Real cut = roughly(midpoint(extent.outer()));
  if (!(extent.lo.hi < cut && cut < extent.hi.lo())) return false;

  piece.stand.reset();
  add({piece.region, piece.bound, ++piece.depth});
  pieces_.back().region[widest].set_end(false, Interval<Real>::point(cut));
  piece.region[widest].set_end(true, Interval<Real>::point(cut));
  return true;
}

template <class Real>
Obstacle SurrogateSearch<Real>::obstacle() const {
  const Piece& piece = lowest();
  if (piece.stand) return piece.stand->search.obstacle();
  return obstacle_at<Real>(outer_box(piece.region));
}

template <class Real>
std::size_t SurrogateSearch<Real>::bytes() const {
  std::size_t sum = 0;
  for (const Piece& piece : pieces_) {
    if (piece.stand)
      sum += piece.stand->search.bytes() + piece.stand->problem.model.for_boxes().cost() * 64;
  }
  return sum;
}

template class SurrogateSearch<double>;
template class SurrogateSearch<BigFloat>;

}  // namespace abound::solvers::optimization
