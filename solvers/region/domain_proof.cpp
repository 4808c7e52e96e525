#include "solvers/region/domain_proof.h"

#include <deque>

namespace abound::solvers {
namespace {

// A failure costs only a warning, so the proof gets about ten milliseconds.
constexpr std::size_t most_work = 1 << 23;
constexpr std::size_t least_boxes = 4, most_boxes = 4096;
// Enough to fill the vectors, and few enough to notice a sure fault soon.
constexpr std::size_t boxes_in_batch = 16;

}  // namespace

template <class Real>
std::optional<ir::Fault> find_possible_fault(const Model<Real>& model,
                                             const SearchSpace<Real>& space,
                                             const Settings& settings) {
  if (model.for_boxes().layout().faults.empty()) return std::nullopt;
  using Sides = std::vector<Interval<Real>>;
  std::size_t n = space.variables();
  std::size_t budget = std::clamp(most_work / (model.for_boxes().cost() * slowdown<Real>() + 1),
                                  least_boxes, most_boxes);

  std::optional<ir::Fault> sure, possible;
  bool has_value = false;
  std::deque<Sides> open = {space.outer};
  Batch<Real> batch;
  for (std::size_t spent = 0; !open.empty(); spent += batch.boxes.count) {
    if (spent > 0 && (spent > budget || settings.out_of_time() != Stop::None)) break;
    // Each box comes with its simplest point, which may settle the matter at once.
    std::size_t count = std::min<std::size_t>(open.size(), boxes_in_batch);
    batch.boxes.resize(n, 2 * count);
    for (std::size_t b = 0; b < count; ++b) {
      for (std::size_t i = 0; i < n; ++i) {
        Real simple = simplest(open[b][i]);
        batch.boxes.set(b, i, open[b][i]);
        batch.boxes.set(count + b, i, Interval<Real>::point(simple), simple);
      }
    }
    batch.evaluate(model.for_boxes());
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
        if (!model.is_guarded(i) || !space.can_cut(box[i])) continue;
        if (widest == n || space.share(i, box[i]) > space.share(widest, box[widest])) widest = i;
      }
      if (widest == n) return sure ? sure : possible;
      Real at = space.cut(box[widest], true);
      open.emplace_back(box)[widest].hi = at;
      open.emplace_back(std::move(box))[widest].neg_lo = -at;
    }
    if (sure && has_value) return sure;
  }
  if (!open.empty()) return sure ? sure : possible;
  if (sure) throw no_value_anywhere(*sure);
  return std::nullopt;
}

template std::optional<ir::Fault> find_possible_fault(const Model<double>&,
                                                      const SearchSpace<double>&, const Settings&);
template std::optional<ir::Fault> find_possible_fault(const Model<BigFloat>&,
                                                      const SearchSpace<BigFloat>&,
                                                      const Settings&);

}  // namespace abound::solvers
