#include "solvers/optimization/problem.h"

#include <deque>

#include "solvers/optimization/functions.h"

namespace abound::solvers::optimization {
namespace {

ir::LowerOptions for_solver(int degree, ir::Method method) {
  return {.degree = degree, .method = method, .reader = ir::Reader::Solver};
}

}  // namespace

template <class Real>
Problem<Real>::Problem(codegen::Compiler<Real>& compiler, ir::Function objective_and_margins,
                       std::vector<bool> strict_constraints, const Region<Real>& region,
 bool has_double_points)
    : compiler_(compiler),
      strict_(std::move(strict_constraints)),
      function(std::move(objective_and_margins)),
      domain(region, has_double_points),
      model(compile_model()),
      terms(model.layout()) {}

template <class Real>
const codegen::Enclosure<Real>& Problem<Real>::compile_model() {
  for (int degree : {2, 1}) {
    if (const auto* compiled = enclosure(degree, ir::Method::Fast)) return *compiled;
  }
  return compiler_.compile(function, for_solver(0, ir::Method::Fast));
}

template <class Real>
const codegen::Enclosure<Real>* Problem<Real>::enclosure(int degree, ir::Method method) const {
  std::lock_guard lock(mutex_);
  auto [entry, is_new] = enclosures_.try_emplace({degree, method}, nullptr);
  if (!is_new) return entry->second;
  try {
    return entry->second = &compiler_.compile(function, for_solver(degree, method));
  } catch (const ir::Error&) {
    return nullptr;
  }
}

template <class Real>
bool Problem<Real>::is_guarded(std::size_t variable) const {
  std::call_once(guarded_once_, [&] { guarded_ = guarded_variables(function); });
  return guarded_[variable];
}

template <class Real>
const Batch<Real>& Sampler<Real>::run(Incumbent<Real>& best) {
  const Domain<Real>& domain = problem_.domain;
  std::size_t n = problem_.variables(), count = std::exchange(count_, 0);
  batch_.boxes.resize(n, count);
  for (std::size_t b = 0; b < count; ++b) {
    for (std::size_t i = 0; i < n; ++i) {
      const Real x = domain.witness_near(i, points_[b * n + i]);
      if (domain.is_pinned(i)) {
        batch_.boxes.set(b, i, domain.outer[i], domain.inner[i].hi);
      } else {
        batch_.boxes.set(b, i, Interval<Real>::point(x), x);
      }
    }
  }
  batch_.evaluate(problem_.model);
  for (std::size_t b = 0; b < count; ++b) {
    offer(problem_, batch_, b, [&](std::size_t output) { return batch_.range(b, output); }, best);
  }
  return batch_;
}

template <class Real>
std::optional<ir::Fault> find_doubt(const Problem<Real>& problem, const Settings& settings) {
  using Sides = std::vector<Interval<Real>>;
  const Domain<Real>& domain = problem.domain;
  std::size_t n = problem.variables();
  std::size_t budget = std::clamp<std::size_t>((1 << 23) / problem.cost(), 4, 4096);

  std::optional<ir::Fault> sure, possible;
  bool has_value = false;
  std::deque<Sides> open = {domain.outer};
  Batch<Real> batch;
  for (std::size_t spent = 0; !open.empty(); spent += batch.boxes.count) {
    if (spent > 0 && (spent > budget || settings.out_of_time() != Stop::None)) break;
    // Each box comes with its simplest point, which may settle the matter at once.
    std::size_t count = std::min<std::size_t>(open.size(), 16);
    batch.boxes.resize(n, 2 * count);
    for (std::size_t b = 0; b < count; ++b) {
      for (std::size_t i = 0; i < n; ++i) {
        Real simple = simplest(open[b][i]);
        batch.boxes.set(b, i, open[b][i], midpoint(open[b][i]));
        batch.boxes.set(count + b, i, Interval<Real>::point(simple), simple);
      }
    }
    batch.evaluate(problem.model);
    for (std::size_t b = 0; b < count; ++b) {
      Sides box = std::move(open.front());
      open.pop_front();
      has_value = has_value || batch.is_defined(b) || batch.is_defined(count + b);
      if (batch.is_defined(b)) continue;
      possible = batch.fault(b);
      if (!sure && batch.is_undefined(count + b)) sure = batch.fault(count + b);
      if (batch.is_undefined(b)) {
        if (!sure) sure = possible;
        continue;
      }
      std::size_t widest = n;
      for (std::size_t i = 0; i < n; ++i) {
        if (!problem.is_guarded(i) || !domain.can_cut(box[i])) continue;
        if (widest == n || domain.share(i, box[i]) > domain.share(widest, box[widest])) widest = i;
      }
      if (widest == n) return sure ? sure : possible;
      Real at = domain.cut(box[widest], true);
      open.emplace_back(box)[widest].hi = at;
      open.emplace_back(std::move(box))[widest].neg_lo = -at;
    }
    if (sure && has_value) return sure;
  }
  if (!open.empty()) return sure ? sure : possible;
  if (sure) throw no_value_anywhere(*sure);
  return std::nullopt;
}

template class Problem<double>;
template class Problem<BigFloat>;
template class Sampler<double>;
template class Sampler<BigFloat>;
template std::optional<ir::Fault> find_doubt(const Problem<double>&, const Settings&);
template std::optional<ir::Fault> find_doubt(const Problem<BigFloat>&, const Settings&);

}  // namespace abound::solvers::optimization
