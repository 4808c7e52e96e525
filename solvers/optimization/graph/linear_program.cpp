#include "solvers/optimization/graph/linear_program.h"

#include <coin/Clp_C_Interface.h>
#include <dlfcn.h>

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "runtime/rounding.h"

namespace abound::solvers::optimization {
namespace {

void* library() {
  static void* const handle = [] {
    runtime::RoundNearest for_library;
    return dlopen("libClp.so.1", RTLD_LAZY | RTLD_LOCAL);
  }();
  return handle;
}

// The function of that name, with the type that the header gives it.
#define ABOUND_CLP(name)                                                         \
  [] {                                                                           \
    static const auto found =                                                    \
        reinterpret_cast<decltype(&Clp_##name)>(dlsym(library(), "Clp_" #name)); \
    return found;                                                                \
  }()

constexpr double tolerance = 1e-9;
constexpr double farthest = 1e14, no_limit = std::numeric_limits<double>::max();

}  // namespace

// A limit too large for the simplex method is relaxed.
void LinearProgram::Limits::add(double lo, double hi) {
  lower.push_back(lo > -farthest ? std::min({lo, hi, farthest}) : -no_limit);
  upper.push_back(hi < farthest ? std::max(hi, -farthest) : no_limit);
}

bool LinearProgram::is_available() { return library() != nullptr; }

LinearProgram::LinearProgram() : model_(nullptr, ABOUND_CLP(deleteModel)) {
  runtime::RoundNearest for_library;
  model_.reset(ABOUND_CLP(newModel)());
  ABOUND_CLP(setLogLevel)(model_.get(), 0);
  ABOUND_CLP(scaling)(model_.get(), 0);
  ABOUND_CLP(setPrimalTolerance)(model_.get(), tolerance);
  ABOUND_CLP(setDualTolerance)(model_.get(), tolerance);
}

void LinearProgram::load() {
  runtime::RoundNearest for_library;
  const auto width = static_cast<int>(columns.lower.size());
  const auto height = static_cast<int>(rows.lower.size());
  std::vector<CoinBigIndex> starts(width + 2);
  for (const Entry& entry : entries) ++starts[entry.column + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> indices(entries.size());
  std::vector<double> values(entries.size());
  for (const auto& [row, column, value] : entries) {
    const CoinBigIndex at = starts[column + 1]++;
    indices[at] = row;
    values[at] = value;
  }
  ABOUND_CLP(loadProblem)(model_.get(), width, height, starts.data(), indices.data(), values.data(),
                          columns.lower.data(), columns.upper.data(), nullptr, rows.lower.data(),
                          rows.upper.data());
  if (std::ssize(basis_) == width + height) ABOUND_CLP(copyinStatus)(model_.get(), basis_.data());
  ABOUND_CLP(setMaximumIterations)(model_.get(), std::min(4 * (width + height), 2000));
  is_feasible_ = false;
}

auto LinearProgram::minimize(std::span<const double> cost) -> Result {
  runtime::RoundNearest for_library;
  void* model = model_.get();
  const std::size_t width = columns.lower.size(), height = rows.lower.size();
  ABOUND_CLP(chgObjCoefficients)(model, cost.data());
  (is_feasible_ ? ABOUND_CLP(primal) : ABOUND_CLP(dual))(model, 0);
  steps = ABOUND_CLP(numberIterations)(model);
  const int status = ABOUND_CLP(status)(model);
  if (status == 0) {
    if (!std::exchange(is_feasible_, true)) {
      const unsigned char* basis = ABOUND_CLP(statusArray)(model);
      basis_.assign(basis, basis + width + height);
    }
    const double *primal = ABOUND_CLP(getColSolution)(model),
                 *dual = ABOUND_CLP(getRowPrice)(model);
    point.assign(primal, primal + width);
    multipliers.assign(dual, dual + height);
    return Result::Solved;
  }
  double* ray = status == 1 ? ABOUND_CLP(infeasibilityRay)(model) : nullptr;
  if (!ray) {
    basis_.clear();
    return Result::Failed;
  }
  multipliers.assign(ray, ray + height);
  ABOUND_CLP(freeRay)(model, ray);
  return Result::Infeasible;
}

#undef ABOUND_CLP

}  // namespace abound::solvers::optimization
