#include "solvers/optimization/search/frontier.h"

#include "solvers/optimization/problem_bytes.h"

namespace abound::solvers::optimization {
namespace {

void code_findings(auto& self, auto& coder) {
  coder(self.boxes, self.work, self.best, self.floor.bound, self.floor.obstacle);
}

void code_rank_and_plan(auto& rank, auto& plan, auto& coder) {
  coder(rank.bound, rank.estimate, rank.depth, plan.cuts[0], plan.cuts[1], plan.cut_count,
        plan.has_shrunk, plan.is_rough);
}

template <class Real>
void check_findings(const Frontier<Real>& found, std::size_t constraints) {
  const auto& [value, point, box, multipliers] = found.best;
  const std::size_t n = found.queue.variables();
  const auto require = ir::Decoder::require;
  require(found.work >= 0 && is_finite(found.work) && found.floor.bound <= Real(infinity));
  require(found.floor.bound == Real(infinity) || found.floor.obstacle.box.size() == n);
  require(!found.best.exists() || (point.size() == n && (!box || box->size() == n)));
  require(multipliers.empty() || multipliers.size() == constraints);
  require(std::ranges::all_of(point, is_finite<Real>));
  require(std::ranges::all_of(multipliers, is_finite<Real>));
}

}  // namespace

template <class Real>
std::vector<Frontier<Real>> Frontier<Real>::split(std::size_t count, std::size_t size,
                                                  const Real& limit) {
  std::vector<Frontier> parts;
  for (std::size_t k = 0; k < count * size && queue.lowest_bound() < limit; ++k) {
    if (k < count) parts.emplace_back(queue.variables()).best = best;
    queue.pass_lowest_to(parts[k % count].queue);
  }
  return parts;
}

template <class Real>
void Frontier<Real>::join(ir::Decoder& in, const SearchSpace<Real>& space,
                          std::size_t constraints) {
  Frontier other(space.variables());
  code_findings(other, in);
  check_findings(other, constraints);
  join_findings(other);
  Rank<Real> rank;
  Plan plan;
  std::vector<Interval<Real>> box;
  while (!in.is_done()) {
    code_rank_and_plan(rank, plan, in);
    decode_box<Real>(in, space.outer, box);
    ir::Decoder::require(rank.bound < Real(infinity) && rank.estimate <= infinity &&
                         plan.cut_count <= plan.cuts.size() &&
                         (plan.cut_count == 0 || std::ranges::max(plan.cuts) < box.size()));
    if (rank.bound < best.value.hi) queue.push(rank, plan, box);
  }
}

template <class Real>
void Frontier<Real>::join_findings(const Frontier& other) {
  best.adopt(other.best);
  if (other.floor.bound < floor.bound) floor = other.floor;
  boxes += other.boxes;
  work += other.work;
}

template <class Real>
void Frontier<Real>::encode(ir::Encoder& out) const {
  code_findings(*this, out);
  encode_boxes(queue, out);
}

template <class Real>
void Frontier<Real>::encode_boxes(const Queue<Real>& waiting, ir::Encoder& out) const {
  waiting.for_each([&](const Rank<Real>& rank, const Plan& plan, ConstBox<Real> box) {
    if (!(rank.bound < best.value.hi)) return;
    code_rank_and_plan(rank, plan, out);
    encode_box(box, out);
  });
}

template struct Frontier<double>;
template struct Frontier<BigFloat>;

}  // namespace abound::solvers::optimization
