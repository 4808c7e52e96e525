#include "solvers/equations/backlog.h"

#include "solvers/optimization/problem_bytes.h"

namespace abound::solvers::equations {

template <class Real>
std::vector<Backlog<Real>> Backlog<Real>::split(std::size_t count, std::size_t size) {
  const std::size_t moved = std::min(count * size, waiting.size());
  std::vector<Backlog> parts(std::min(count, moved));
  for (std::size_t k = 0; k < moved; ++k) parts[k % count].waiting.push_back(std::move(waiting[k]));
  waiting.erase(waiting.begin(), waiting.begin() + static_cast<std::ptrdiff_t>(moved));
  return parts;
}

template <class Real>
void Backlog<Real>::encode(ir::Encoder& out) const {
  out(boxes, work);
  encode_boxes(out);
}

template <class Real>
void Backlog<Real>::encode_boxes(ir::Encoder& out) const {
  for (const auto& [box, doubt] : found) {
    out(doubt);
    optimization::encode_box<Real>(box, out);
  }
  for (const Sides<Real>& box : waiting) {
    out(Solution<Real>::Doubt::Unsearched);
    optimization::encode_box<Real>(box, out);
  }
}

template <class Real>
Backlog<Real> Backlog<Real>::decode(ir::Decoder& in, ConstBox<Real> region) {
  using Doubt = typename Solution<Real>::Doubt;
  Backlog backlog;
  in(backlog.boxes, backlog.work);
  ir::Decoder::require(backlog.work >= 0 && is_finite(backlog.work));
  while (!in.is_done()) {
    const auto doubt = in.next<Doubt>();
    ir::Decoder::require(doubt <= Doubt::Unsearched);
    Sides<Real> box;
    optimization::decode_box(in, region, box);
    if (doubt == Doubt::Unsearched) {
      backlog.waiting.push_back(std::move(box));
    } else {
      backlog.found.push_back({std::move(box), doubt == Doubt::Width ? Doubt::None : doubt});
    }
  }
  return backlog;
}

template struct Backlog<double>;
template struct Backlog<BigFloat>;

}  // namespace abound::solvers::equations
