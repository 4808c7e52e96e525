// A round of an adaptive integration by a crew, which cuts the chosen cells and brackets the
// pieces.
#pragma once

#include "solvers/integration/cell_integrator.h"
#include "solvers/state/crew.h"

namespace abound::solvers::integration {

template <class Real>
class CellLender {
 public:
  // `keep` is given cells that take the place of those that were lent.
  CellLender(const Integrand<Real>& integrand, double seconds_per_piece,
             std::function<void(Mesh<Real>)> keep);

  // Out of time, it hands back as they were the cells that are not done, and must not go on.
  void refine(Mesh<Real> chosen, const Allowance<Real>& allowance);
  double seconds_per_piece() const { return seconds_per_piece_; }

 private:
  void lend(const Allowance<Real>& allowance);
  void take_back(const Mesh<Real>& lent, ir::Decoder& reply, double seconds);

  const Integrand<Real>& integrand_;
  double seconds_per_piece_;
  std::function<void(Mesh<Real>)> keep_;
  Mesh<Real> waiting_;
  Loans<Mesh<Real>> loans_;
};

template <class Real>
std::unique_ptr<SliceWorker> make_slice_worker(ir::Decoder& brief, const NamedData& data,
                                               codegen::Engine engine);

}  // namespace abound::solvers::integration
