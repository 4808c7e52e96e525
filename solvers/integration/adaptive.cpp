#include <cmath>
#include <numbers>

#include "codegen/threads.h"
#include "solvers/integration/block.h"
#include "solvers/integration/cell_summary.h"
#include "solvers/integration/lending.h"
#include "solvers/integration/methods.h"

namespace abound::solvers::integration {
namespace {

using runtime::max;
using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// Less work than this, in seconds, does not pay for waking a thread.
constexpr double worth_sharing = 4e-4;
// And less than this does not pay for the round trips to a crew.
constexpr double worth_lending = 0.08;
// What one thread refines at a time: enough to pay for a task, and few enough for the cache.
constexpr std::size_t block_cells = 2048;
// Most integrals are done before they have this many cells, and never pay for the overflow test.
constexpr std::size_t cells_before_overflow_test = 2048;
// For the finite end of a bracket that will stay infinite.
constexpr std::size_t cells_for_one_end = 4096;
// A round cuts this many cells if it can, which fills two batches.
constexpr std::size_t least_cuts = 32;

template <class Real>
class Refinement {
 public:
  explicit Refinement(const Integrand<Real>& integrand)
      : integrand_(integrand),
        settings_(integrand.settings),
        dimensions_(integrand.region.size()),
        target_(settings_.tolerance, settings_.most_work),
        integrator_(integrand),
        aim_(target_.absolute()) {}

  Attempt<Real> run(Mesh<Real> covering) {
    runtime::CancellationScope shielded(nullptr);
    const Stop cancelled = settings_.within_time([&] {
      start(covering);
      while (run_round()) continue;
    });
    if (cancelled != Stop::None) result_.stop = cancelled;
    if (!target_.is_met() && !result_.overflowed) result_.status = Status::Budget;
    if (result_.stop == Stop::Precision) result_.obstacle = obstacle();
    if (auto divergence = integrand_.ends.divergence()) {
      result_.stop = Stop::Precision;
      result_.obstacle = std::move(divergence);
    }
    CellSummary<Real> summary(settings_.boxes_to_keep);
    for (const Block<Real>& block : blocks_) {
      const Mesh<Real>& mesh = block.mesh;
      for (std::size_t i = 0; i < mesh.size(); ++i) summary.count(mesh.cells[i], mesh.sides(i));
    }
    // The cells that were being cut are lost, and any of them may have had a fault.
    if (cancelled != Stop::None) summary.note_possible_fault();
    summary.conclude(integrand_.derivatives.layout(), result_);
    return std::move(result_);
  }

 private:
  // False once the search is over.
  bool run_round() {
    Tally<Real> tally;
    for (const Block<Real>& block : blocks_) tally.add(block.tally);
    // Each round's sum holds the integral, and one that ran out of time may be the wider.
    result_.value = intersect(result_.value, tally.sum.total());
    settings_.report(tally.cells, result_.value);
    if (target_.is_reached(result_.value, 1.0 * integrand_.work * slowdown<Real>())) return false;
    take_aim(tally, target_.width_for(result_.value));
    result_.stop = reason_to_stop(tally);
    if (result_.stop != Stop::None) return false;
    choose(tally);
    if (std::is_same_v<Real, double> && !target_.is_met() && tally.cells >= next_overflow_test_) {
      next_overflow_test_ = 4 * tally.cells;
      result_.overflowed = tally.open_unbounded == 0 && chosen_cells_overflow();
      if (result_.overflowed) return false;
    }
    refine(tally.cells);
    return true;
  }

  // The widest cell, if possible of those that no cut can help.
  Obstacle obstacle() const {
    Sides<Real> sides;
    std::pair<bool, Real> widest = {false, -1.0};
    for (const Block<Real>& block : blocks_) {
      for (std::size_t i = 0; i < block.mesh.size(); ++i) {
        const Cell<Real>& cell = block.mesh.cells[i];
        const std::pair rank(cell.settled && !is_bounded(cell.value), width(cell.value));
        if (!(widest < rank)) continue;
        widest = rank;
        sides = block.mesh.sides(i);
      }
    }
    return obstacle_at<Real>(sides);
  }

  void start(Mesh<Real>& covering) {
    Mesh<Real>& mesh = blocks_.emplace_back(Block<Real>{{dimensions_}}).mesh;
    mesh.reserve(16);
    for (std::size_t i = 0; i < covering.size(); ++i) {
      if (dimensions_ == 1 && !covering.cells[i].sliver) {
        cut(covering.cells[i], covering.sides(i), mesh);
      } else {
        mesh.add(covering.cells[i], covering.sides(i));
      }
    }
    const Clock::time_point begun = Clock::now();
    integrator_.integrate(mesh, 0, mesh.size(), allowance_among(mesh.size()));
    seconds_per_cell_ = Seconds(Clock::now() - begun).count() / mesh.size();
    blocks_[0].recount();
  }

  Allowance<Real> allowance_among(std::size_t cells) const {
    const Real shares(4.0 * cells);
    const Real relative = target_.relative();
    return {aim_ / shares, relative * magnitude(result_.value) / shares, relative * Real(0.25)};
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
      most_cells_ = 2 * tally.cells + cells_for_one_end;
    }
  }

  Stop reason_to_stop(const Tally<Real>& tally) const {
    if (Stop stop = settings_.out_of_time(); stop != Stop::None) return stop;
    if ((tally.never_below && tally.never_above) || (most_cells_ && tally.cells > *most_cells_) ||
        (tally.open_unbounded == 0 && tally.open_width <= aim_ * Real(0.5))) {
      return Stop::Precision;
    }
    // A round at most doubles the cells, and a block keeps the room of those that were cut.
    const std::size_t digits = std::is_same_v<Real, double> ? 0 : bits_of<Real>() / 8 + 32;
    const std::size_t bytes =
        sizeof(Cell<Real>) + dimensions_ * sizeof(Interval<Real>) + 2 * (dimensions_ + 1) * digits;
    return 3 * tally.cells * bytes > settings_.memory ? Stop::Memory : Stop::None;
  }

  void choose(const Tally<Real>& tally) {
    // To find a pole takes many rounds, in which the mesh must grow only slowly.
    const bool probing = tally.open_unbounded > 0 && !most_cells_;
    const std::size_t most = std::max(least_cuts, tally.cells / (probing ? 64 : 3));
    if (tally.open_unbounded > 0) choose_unbounded(most, probing);
    if (tally.open_width > aim_ * Real(0.5)) choose_widest(tally.widest_open, most);
  }

  // The deepest ones show soonest whether the bracket can become finite.
  void choose_unbounded(std::size_t most, bool deepest) {
    struct Candidate {
      std::int64_t priority;
      Block<Real>* block;
      std::uint32_t cell;
    };
    std::vector<Candidate> candidates;
    for (Block<Real>& block : blocks_) {
      for (std::uint32_t i = 0; block.tally.open_unbounded > 0 && i < block.mesh.size(); ++i) {
        const Cell<Real>& cell = block.mesh.cells[i];
        if (cell.settled || is_bounded(cell.value)) continue;
        candidates.push_back({(deepest ? -1 : 1) * std::int64_t{cell.depth}, &block, i});
      }
    }
    if (candidates.size() > most) {
      std::ranges::nth_element(candidates, candidates.begin() + most, {}, &Candidate::priority);
      candidates.resize(most);
    }
    for (const Candidate& candidate : candidates) candidate.block->chosen.push_back(candidate.cell);
  }

  // The widest ones, so many that the rest are within half the aim.
  void choose_widest(const Real& widest, std::size_t most) {
    codegen::in_parallel(blocks_.size(), 8, [&](std::size_t first, std::size_t end) {
      for (std::size_t b = first; b < end; ++b) blocks_[b].rank(widest);
    });
    Ranking all;
    for (const Block<Real>& block : blocks_) all.add(block.ranking);
    int last = Ranking::ranks - 2;
    double spare = roughly(aim_ * Real(0.5) / widest) - all.widths.back();
    for (; last > 0 && all.widths[last] <= spare; --last) spare -= all.widths[last];

    int cutoff = 0;
    for (; cutoff < last && all.counts[cutoff] < most; ++cutoff) most -= all.counts[cutoff];
    for (Block<Real>& block : blocks_) block.choose(cutoff, most);
  }

  // Whether a low derivative is too large for a double, or too small. A kink makes one infinite
  // over a cell, but hardly ever at an arbitrary point of it.
  bool chosen_cells_overflow() const {
    constexpr std::size_t trials = 8;
    std::vector<Sides<Real>> chosen;
    for (const Block<Real>& block : blocks_) {
      for (std::uint32_t i : block.chosen) chosen.push_back(block.mesh.sides(i));
    }
    Mesh<Real> points{dimensions_};
    double fraction = 0;
    for (std::size_t trial = 0; trial < trials; ++trial) {
      points.cells.emplace_back();
      for (const Interval<Real>& side : chosen[trial * chosen.size() / trials]) {
        fraction = std::fmod(fraction + std::numbers::phi, 1);
        const Real point = side.lo() * Real(1 - fraction) + side.hi * Real(fraction);
        points.all_sides.push_back(
            Interval<Real>::point(is_bounded(side) ? point : midpoint(side)));
      }
    }
    DerivativeBounds<Real> bounds(integrand_.derivatives);
    bounds.run(points, 0, trials);
    const int highest = std::min(integrand_.derivatives.layout().degree, 6);
    auto is_in_range = [](const Interval<Real>& x) {
      return is_bounded(x) && (is_zero(x) || magnitude(x) > Real(0x1p-1040));
    };
    std::size_t overflows = 0;
    for (std::size_t trial = 0; trial < trials; ++trial) {
      bounds.focus(trial, mignitude(bounds.range(trial)) * Real(0x1p-100));
      bool fits = true;
      for (std::size_t axis = 0; axis < points.dimensions; ++axis) {
        for (int power = 1; power <= highest; ++power) {
          fits = fits && is_in_range(bounds.coefficient(axis, power));
        }
      }
      overflows += !fits && bounds.batch().is_defined(trial);
    }
    return 2 * overflows > trials;
  }

  void refine(std::size_t cells) {
    std::size_t chosen = 0;
    for (const Block<Real>& block : blocks_) chosen += block.chosen.size();
    const Allowance<Real> allowance =
        allowance_among(cells + chosen * (pieces_in(dimensions_) - 1));
    if (settings_.crew && seconds_per_cell_ * chosen * pieces_in(dimensions_) > worth_lending)
      return refine_by_crew(allowance);
    const Clock::time_point begun = Clock::now();
    std::vector<std::vector<Block<Real>>> offshoots(blocks_.size());
    if (blocks_.size() == 1) {
      refine_block(blocks_[0], integrator_, allowance, offshoots[0]);
    } else {
      codegen::in_parallel(blocks_.size(), 1, [&](std::size_t first, std::size_t end) {
        CellIntegrator<Real> integrator(integrand_);
        for (std::size_t b = first; b < end; ++b)
          refine_block(blocks_[b], integrator, allowance, offshoots[b]);
      });
    }
    std::erase_if(blocks_, [](const Block<Real>& block) { return block.mesh.size() == 0; });
    for (auto& each : offshoots) std::ranges::move(each, std::back_inserter(blocks_));
    seconds_per_cell_ = Seconds(Clock::now() - begun).count() / (chosen * pieces_in(dimensions_));
  }

  void refine_by_crew(const Allowance<Real>& allowance) {
    runtime::CancellationScope shielded(nullptr);
    Mesh<Real> chosen{dimensions_};
    for (Block<Real>& block : blocks_) {
      if (block.chosen.empty()) continue;
      block.take_chosen([&](const Cell<Real>& cell, Sides<Real> sides) {
        chosen.add(cell, sides);
        return true;
      });
      block.recount();
    }
    first_with_room_ = 0;
    if (!lender_)
      lender_.emplace(integrand_, seconds_per_cell_, std::bind_front(&Refinement::keep, this));
    lender_->refine(std::move(chosen), allowance);
    seconds_per_cell_ = lender_->seconds_per_piece();
  }

  void keep(Mesh<Real> cells) {
    while (cells.size() > 0) {
      if (first_with_room_ == blocks_.size()) blocks_.push_back({{dimensions_}});
      Block<Real>& block = blocks_[first_with_room_];
      while (cells.size() > 0 && block.mesh.size() < block_cells) {
        block.tally.add(cells.cells.back());
        cells.pass_last_to(block.mesh);
      }
      first_with_room_ += cells.size() > 0;
    }
  }

  // Replaces the chosen cells by their pieces. Those that do not fit make new blocks.
  void refine_block(Block<Real>& block, CellIntegrator<Real>& integrator,
                    const Allowance<Real>& allowance, std::vector<Block<Real>>& offshoots) const {
    if (block.chosen.empty()) return;
    while (!block.chosen.empty() && settings_.out_of_time() == Stop::None) {
      Mesh<Real> fresh{dimensions_};
      fresh.reserve(std::min(block_cells, block.chosen.size() * pieces_in(dimensions_)));
      block.take_chosen([&](const Cell<Real>& cell, Sides<Real> sides) {
        integrator.divide(cell, sides, fresh);
        return fresh.size() < block_cells;
      });
      integrate(fresh, integrator, allowance);
      if (block.mesh.size() + fresh.size() <= block_cells) {
        block.mesh.append(fresh);
      } else {
        offshoots.emplace_back(Block<Real>{std::move(fresh)}).recount();
      }
    }
    block.recount();
  }

  void integrate(Mesh<Real>& fresh, CellIntegrator<Real>& integrator,
                 const Allowance<Real>& allowance) const {
    // Many blocks keep the threads busy by themselves.
    const double least_seconds = worth_sharing * blocks_.size();
    if (seconds_per_cell_ * fresh.size() < least_seconds)
      return integrator.integrate(fresh, 0, fresh.size(), allowance);
    const auto grain = static_cast<std::size_t>(least_seconds / seconds_per_cell_ / 4);
    codegen::in_parallel(fresh.size(), grain + 1, [&](std::size_t first, std::size_t end) {
      if (settings_.out_of_time() != Stop::None) return;
      CellIntegrator<Real>(integrand_).integrate(fresh, first, end, allowance);
    });
  }

  const Integrand<Real>& integrand_;
  const Settings& settings_;
  const std::size_t dimensions_;
  Target<Real> target_;
  CellIntegrator<Real> integrator_;
  std::vector<Block<Real>> blocks_;
  std::optional<CellLender<Real>> lender_;
  std::size_t first_with_room_ = 0;  // Of the blocks, while a crew refines.
  Real aim_;
  std::optional<std::size_t> most_cells_;
  double seconds_per_cell_ = 0;  // In the last round. It decides only who does the work.
  std::size_t next_overflow_test_ = cells_before_overflow_test;  // At this many cells.
  Attempt<Real> result_;
};

}  // namespace

template <class Real>
Attempt<Real> integrate_adaptively(const Integrand<Real>& integrand, Mesh<Real> covering) {
  return Refinement<Real>(integrand).run(std::move(covering));
}

template Attempt<double> integrate_adaptively(const Integrand<double>&, Mesh<double>);
template Attempt<runtime::BigFloat> integrate_adaptively(const Integrand<runtime::BigFloat>&,
                                                         Mesh<runtime::BigFloat>);

}  // namespace abound::solvers::integration
