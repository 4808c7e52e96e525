#include "solvers/optimization/contractors/contractor.h"

#include "solvers/optimization/contractors/box_pruner.h"
#include "solvers/optimization/contractors/contact.h"
#include "solvers/optimization/contractors/limits.h"
#include "solvers/optimization/contractors/linear_bounds.h"
#include "solvers/optimization/contractors/monotonicity.h"
#include "solvers/optimization/contractors/rival.h"
#include "solvers/optimization/contractors/rough_boxes.h"
#include "solvers/optimization/contractors/unbounded_boxes.h"
#include "solvers/optimization/contractors/valleys.h"

namespace abound::solvers::optimization {

// The pruner comes first: it needs no further evaluation, and rules out most boxes.
template <class Real>
Contractors<Real> make_contractors(const Problem<Real>& problem, const Settings& settings,
                                   Bounding bounding) {
  Contractors<Real> all;
  all.push_back(std::make_unique<BoxPruner<Real>>(problem, problem.terms));
  if constexpr (std::is_same_v<Real, double>) {
    if (bounding == Bounding::Linear) all.push_back(std::make_unique<LinearBounds>(problem));
  }
  for (const MethodChoice& choice : problem.model.plan().rivals) {
    if (bounding == Bounding::Quadratic)
      all.push_back(std::make_unique<Rival<Real>>(problem, choice));
  }
  all.push_back(std::make_unique<Valleys<Real>>(problem));
  all.push_back(std::make_unique<Contact<Real>>(problem, settings));
  if (problem.space.is_unbounded()) all.push_back(std::make_unique<UnboundedBoxes<Real>>(problem));
  all.push_back(std::make_unique<Limits<Real>>(problem));
  all.push_back(std::make_unique<RoughBoxes<Real>>(problem));
  all.push_back(std::make_unique<Monotonicity<Real>>(problem));
  return all;
}

template Contractors<double> make_contractors(const Problem<double>&, const Settings&, Bounding);
template Contractors<BigFloat> make_contractors(const Problem<BigFloat>&, const Settings&,
                                                Bounding);

}  // namespace abound::solvers::optimization
