// One thread's work on some boxes of a system: it rules each out, settles it, or cuts it.
#pragma once

#include "solvers/equations/exact_points.h"
#include "solvers/equations/findings.h"
#include "solvers/equations/linear_narrower.h"
#include "solvers/equations/narrower.h"
#include "solvers/optimization/graph/shaver.h"
#include "solvers/optimization/local/krawczyk.h"

namespace abound::solvers::equations {

template <class Real>
class Sifter {
 public:
  explicit Sifter(const optimization::Problem<Real>& problem);

  // Afterwards each solution in the boxes is in `pieces`, in a cluster of `known`, or in what
  // `report_to` adds.
  void sift(std::span<const Sides<Real>> boxes, const Findings<Real>& known);
  void report_to(Findings<Real>& findings);
  void add_if_new(Solution<Real> found, Findings<Real>& findings);

  std::vector<Sides<Real>> pieces;
  double work = 0;  // In interval operations on doubles.
  std::size_t boxes_to_keep = 0;
  std::vector<KeptBox> kept;

 private:
  bool narrow_linearly(Box<Real> sides, double work_of_box);
  void decide(ConstBox<Real> before, Sides<Real> sides, bool is_defined,
              const Findings<Real>& known);
  bool is_worth_a_proof(ConstBox<Real> before, ConstBox<Real> sides) const;
  bool isolate(ConstBox<Real> sides);
  void place(Sides<Real> zero);
  std::optional<std::size_t> variable_to_cut(ConstBox<Real> sides, const Real& negligible) const;

  const optimization::Problem<Real>& problem_;
  optimization::Shaver<Real> shaver_;
  Narrower<Real> narrower_;
  std::optional<LinearNarrower> linear_;  // Only in doubles.
  optimization::Krawczyk<Real> krawczyk_;
  ExactPoints<Real> exact_;
  Batch<Real> batch_;
  std::vector<Solution<Real>> roots_;
  std::vector<Sides<Real>> specks_;  // Too small to cut.
  Real epsilon_ = epsilon<Real>();
};

}  // namespace abound::solvers::equations
