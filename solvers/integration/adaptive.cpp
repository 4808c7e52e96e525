#include <bit>
#include <cmath>
#include <numbers>

#include "solvers/integration/census.h"
#include "solvers/integration/methods.h"
#include "solvers/integration/numbers.h"
#include "solvers/integration/parallel.h"

namespace abound::solvers::integration {
namespace {

using runtime::infinity;
using runtime::max;
using Clock = std::chrono::steady_clock;

// Less work than this does not pay for waking a thread.
constexpr std::chrono::microseconds worth_sharing{400};

// The state of the mesh after a round. A cell is open if it is not settled.
template <class Real>
struct Tally {
  Sum<Real> sum;
  Real open_width = 0.0;  // These three are of bounded cells.
  Real settled_width = 0.0;
  Real widest_open = 0.0;
  std::size_t open_unbounded = 0;
  bool never_below = false;  // A settled cell has no lower bound.
  bool never_above = false;

  explicit Tally(const Mesh<Real>& mesh) {
    for (const Cell<Real>& cell : mesh.cells) {
      sum.add(cell.value);
      const Real cell_width = width(cell.value);
      if (cell_width < Real(infinity)) {
        Real& total = cell.settled ? settled_width : open_width;
        total = total + cell_width;
        if (!cell.settled) widest_open = max(widest_open, cell_width);
      } else if (cell.settled) {
        never_below = never_below || !(cell.value.neg_lo < Real(infinity));
        never_above = never_above || !(cell.value.hi < Real(infinity));
        if (!never_below && !never_above) settled_width = infinity;
      } else {
        ++open_unbounded;
      }
    }
  }
};

template <class Real>
class Refinement {
 public:
  Refinement(const Integrand<Real>& integrand, Mesh<Real> covering)
      : integrand_(integrand),
        settings_(integrand.settings),
        tolerance_(-runtime::convert<Real>(Interval<runtime::BigFloat>::point(settings_.tolerance))
                        .neg_lo),
        assessor_(integrand),
        mesh_{covering.dimensions},
        fresh_{covering.dimensions} {
    mesh_.cells.reserve(128);
    mesh_.all_sides.reserve(128);
    for (std::size_t i = 0; i < covering.size(); ++i) {
      // A cell is in doubt until it is surveyed.
      covering.cells[i].fault = integrand.derivatives.layout().faults.empty() ? 0 : 1;
      if (covering.dimensions == 1 && !covering.cells[i].sliver) {
        cut(covering.cells[i], covering.sides(i), fresh_);
      } else {
        fresh_.add(covering.cells[i], covering.sides(i));
      }
    }
    aim_ = tolerance_;
  }

  Attempt<Real> run() {
    while (true) {
      assess_fresh();
      const Tally<Real> tally(mesh_);
      // Each round's sum holds the integral, and one that ran out of time may be the wider.
      result_.value = intersect(result_.value, tally.sum.total());
      report(settings_, mesh_.size(), result_.value);
      const Real goal = allowed_width(result_.value, tolerance_);
      if (width(result_.value) <= goal) break;
      take_aim(tally, goal);
      result_.stop = reason_to_stop(tally);
      if (result_.stop != Stop::None) break;
      choose(tally);
      if (std::is_same_v<Real, double> && mesh_.size() >= next_overflow_test_) {
        next_overflow_test_ = 4 * mesh_.size();
        result_.overflowed = tally.open_unbounded == 0 && chosen_cells_overflow();
        if (result_.overflowed) break;
      }
      cut_chosen();
    }
    if (result_.stop != Stop::None) result_.status = Status::Budget;
    Census<Real> census(settings_.boxes_to_keep);
    for (std::size_t i = 0; i < mesh_.size(); ++i) census.count(mesh_.cells[i], mesh_.sides(i));
    census.conclude(integrand_.derivatives.layout(), result_);
    return std::move(result_);
  }

 private:
  void assess_fresh() {
    const Real shares(4.0 * (mesh_.size() + fresh_.size()));
    const Allowance<Real> allowance{aim_ / shares, tolerance_ * magnitude(result_.value) / shares,
                                    tolerance_ * Real(0.25)};
    const Clock::time_point start = Clock::now();
    const double seconds_worth_sharing = std::chrono::duration<double>(worth_sharing).count();
    if (seconds_per_cell_ * fresh_.size() < seconds_worth_sharing) {
      assessor_.assess(fresh_, 0, fresh_.size(), allowance);
    } else {
      const auto grain = static_cast<std::size_t>(seconds_worth_sharing / seconds_per_cell_ / 4);
      in_parallel(fresh_.size(), grain + 1, [&](std::size_t first, std::size_t end) {
        if (settings_.out_of_time() != Stop::None) return;
        Assessor<Real>(integrand_).assess(fresh_, first, end, allowance);
      });
    }
    seconds_per_cell_ = std::chrono::duration<double>(Clock::now() - start).count() / fresh_.size();
    mesh_.append(fresh_);
    fresh_.clear();
  }

  // What the open cells' widths should add up to: what the goal leaves, or if that is nothing, too
  // little to matter beside the width that will stay.
  void take_aim(const Tally<Real>& tally, const Real& goal) {
    const Real rounding = Real(4.0) * integrand_.epsilon * mignitude(result_.value);
    const Real staying = tally.settled_width + rounding;
    aim_ = max(goal - staying, staying * Real(1.0 / 16));
    // Underflow leaves a little width in every cell.
    if constexpr (std::is_same_v<Real, double>) aim_ = max(aim_, 1e-300);
    // The bracket will stay infinite. Its other end is still worth a little work.
    if ((tally.never_below || tally.never_above) && !most_cells_) {
      most_cells_ = 2 * mesh_.size() + 4096;
    }
  }

  Stop reason_to_stop(const Tally<Real>& tally) const {
    if (Stop stop = settings_.out_of_time(); stop != Stop::None) return stop;
    if ((tally.never_below && tally.never_above) || (most_cells_ && mesh_.size() > *most_cells_) ||
        (tally.open_unbounded == 0 && tally.open_width <= aim_ * Real(0.5))) {
      return Stop::Precision;
    }
    // A round at most doubles the cells, and a vector that grows holds three times its contents.
    const std::size_t digits = std::is_same_v<Real, double> ? 0 : bits_of<Real>() / 8 + 32;
    const std::size_t bytes = sizeof(Cell<Real>) + mesh_.dimensions * sizeof(Interval<Real>) +
                              2 * (mesh_.dimensions + 1) * digits;
    return 5 * mesh_.size() * bytes > settings_.memory ? Stop::Memory : Stop::None;
  }

  void choose(const Tally<Real>& tally) {
    chosen_.clear();
    // To find a pole takes many rounds, in which the mesh must grow only slowly.
    const bool probing = tally.open_unbounded > 0 && !most_cells_;
    const std::size_t most = std::max<std::size_t>(32, mesh_.size() / (probing ? 64 : 3));
    if (tally.open_unbounded > 0) choose_unbounded(most, probing);
    if (tally.open_width > aim_ * Real(0.5)) choose_widest(tally, most);
    if (tally.open_unbounded > 0) std::ranges::sort(chosen_);
  }

  // The deepest ones show soonest whether the bracket can become finite.
  void choose_unbounded(std::size_t most, bool deepest) {
    for (std::size_t i = 0; i < mesh_.size(); ++i) {
      const Cell<Real>& cell = mesh_.cells[i];
      if (!cell.settled && !(width(cell.value) < Real(infinity))) chosen_.push_back(i);
    }
    if (chosen_.size() <= most) return;
    std::ranges::nth_element(chosen_, chosen_.begin() + most, {}, [&](std::size_t i) {
      return (deepest ? -1 : 1) * static_cast<std::int64_t>(mesh_.cells[i].depth);
    });
    chosen_.resize(most);
  }

  // The widest ones, so many that the rest are within half the aim. To spare a sort, the cells are
  // only ranked by how many halvings they are from the widest.
  void choose_widest(const Tally<Real>& tally, std::size_t most) {
    constexpr int ranks = 64;
    std::array<std::size_t, ranks> counts{};
    std::array<double, ranks> widths{};  // In units of the widest.
    ranks_.assign(mesh_.size(), ranks);
    for (std::size_t i = 0; i < mesh_.size(); ++i) {
      const double ratio = roughly(width(mesh_.cells[i].value) / tally.widest_open);
      if (mesh_.cells[i].settled || !(ratio <= 1)) continue;
      const int rank = ranks - std::bit_width(static_cast<std::uint64_t>(ratio * 0x1p63) | 1);
      ranks_[i] = rank;
      ++counts[rank];
      widths[rank] += ratio;
    }
    // The last rank is for cells too narrow to tell apart. They wait for a later round.
    int last = ranks - 2;
    double spare = roughly(aim_ * Real(0.5) / tally.widest_open) - widths[ranks - 1];
    for (; last > 0 && widths[last] <= spare; --last) spare -= widths[last];

    std::size_t room = most;  // For cells of the last rank that is chosen.
    int cutoff = 0;
    for (; cutoff < last && counts[cutoff] < room; ++cutoff) room -= counts[cutoff];
    for (std::size_t i = 0; i < mesh_.size(); ++i) {
      if (ranks_[i] > cutoff || (ranks_[i] == cutoff && room == 0)) continue;
      if (ranks_[i] == cutoff) --room;
      chosen_.push_back(i);
    }
  }

  // A kink makes a derivative infinite over a cell, but hardly ever at an arbitrary point of it.
  bool chosen_cells_overflow() const {
    constexpr std::size_t trials = 8;
    Mesh<Real> points{mesh_.dimensions};
    double fraction = 0;
    for (std::size_t trial = 0; trial < trials; ++trial) {
      points.cells.emplace_back();
      for (const Interval<Real>& side : mesh_.sides(chosen_[trial * chosen_.size() / trials])) {
        fraction = std::fmod(fraction + std::numbers::phi, 1);
        const Real point = side.lo() * Real(1 - fraction) + side.hi * Real(fraction);
        points.all_sides.push_back(
            Interval<Real>::point(is_bounded(side) ? point : midpoint(side)));
      }
    }
    Survey<Real> survey(integrand_.derivatives);
    survey.run(points, 0, trials);
    const int power = std::min(integrand_.derivatives.layout().degree, 6);
    std::size_t overflows = 0;
    for (std::size_t trial = 0; trial < trials; ++trial) {
      survey.focus(trial, 0x1p-500);
      bool bounded = true;
      for (std::size_t axis = 0; axis < points.dimensions; ++axis) {
        bounded = bounded && is_bounded(survey.coefficient(axis, power));
      }
      overflows += !bounded && survey.fault(trial).hi == Real(0.0);
    }
    return 2 * overflows > trials;
  }

  void cut_chosen() {
    for (std::size_t i : chosen_) cut(mesh_.cells[i], mesh_.sides(i), fresh_);
    for (std::size_t i = chosen_.size(); i-- > 0;) mesh_.remove(chosen_[i]);
  }

  const Integrand<Real>& integrand_;
  const Settings& settings_;
  const Real tolerance_;
  Assessor<Real> assessor_;
  Mesh<Real> mesh_;
  Mesh<Real> fresh_;                 // The cells that the next round assesses.
  std::vector<std::size_t> chosen_;  // The cells to cut, in increasing order.
  std::vector<std::uint8_t> ranks_;
  Real aim_;
  std::optional<std::size_t> most_cells_;
  double seconds_per_cell_ = 0;  // In the last round. It decides on threads, never on the result.
  std::size_t next_overflow_test_ = 2048;  // At this many cells.
  Attempt<Real> result_;
};

}  // namespace

template <class Real>
Attempt<Real> integrate_adaptively(const Integrand<Real>& integrand, Mesh<Real> covering) {
  return Refinement<Real>(integrand, std::move(covering)).run();
}

template Attempt<double> integrate_adaptively(const Integrand<double>&, Mesh<double>);
template Attempt<runtime::BigFloat> integrate_adaptively(const Integrand<runtime::BigFloat>&,
                                                         Mesh<runtime::BigFloat>);

}  // namespace abound::solvers::integration
