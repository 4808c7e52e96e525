// Searches a problem in which terms cancel. It fits a few pieces of the region with polynomials
// that do not, and runs an ordinary search on each (much as Chevillard, Harrison, Joldes and Lauter
// do).
#pragma once

#include <list>

#include "solvers/optimization/search/part_search.h"
#include "solvers/optimization/surrogate/fitter.h"

namespace abound::solvers::optimization {

template <class Real>
class SurrogateSearch final : public AnySearch<Real> {
 public:
  // Nothing unless terms cancel, in a problem of few variables on a bounded region.
  static std::unique_ptr<AnySearch<Real>> make(const Problem<Real>& problem,
                                               std::span<const Inequality> constraints,
                                               const Settings& settings);

  SurrogateSearch(const Problem<Real>& problem, std::span<const Inequality> constraints,
                  const Settings& settings, const Cancellation& cancellation);

  bool advance(Goal<Real> goal) override;
  Real lower_bound() const override { return min(min(lowest().bound, ceiling_), best_.value.hi); }
  Obstacle obstacle() const override;
  const Incumbent<Real>& best() const override { return best_; }
  void adopt(const Incumbent<Real>& other) override { best_.adopt(other); }
  std::size_t boxes() const override { return boxes_; }
  std::size_t bytes() const override;
  // The fits count for little. Without them no work would give the digits of a tiny value.
  double work() const override { return work_ + fitter_.work / 16; }

 private:
  // The problem with a piece's fit standing in for the values that cancel, and its search.
  struct Stand {
    Stand(ir::Function function, std::span<const Inequality> constraints,
          const Region<Real>& region, const Settings& settings)
        : problem(compiler, std::move(function), constraints, region, settings.has_double_points),
          search(problem, settings, Bounding::Quadratic) {}

    codegen::Compiler<Real> compiler{codegen::Engine::Interpreter};
    Problem<Real> problem;
    PartSearch<Real> search;
  };
  struct Piece {
    Region<Real> region;
    Real bound = -infinity;
    int depth = 0;
    double error = infinity, relative_error = infinity;  // Of its fit.
    std::unique_ptr<Stand> stand;
  };

  const Piece& lowest() const { return *std::ranges::min_element(pieces_, {}, &Piece::bound); }
  bool fit(Piece& piece, const Goal<Real>& goal);
  bool search(Piece& piece, const Goal<Real>& goal);
  bool split(Piece& piece);
  void add(Piece piece);
  void encode(ir::Encoder& out) const;
  void resume(ir::Decoder& in);

  const Problem<Real>& problem_;
  std::span<const Inequality> constraints_;
  const Settings settings_;  // For the searches of its pieces.
  std::vector<ir::Value> values_;
  Fitter fitter_;
  std::list<Piece> pieces_;  // They cover the region.
  Incumbent<Real> best_;
  Real ceiling_ = infinity;
  std::size_t boxes_ = 0, pieces_at_next_degree_;
  double work_ = 0;
  std::optional<Ledger::Page> page_;
};

}  // namespace abound::solvers::optimization
