#include "solvers/optimization/search/lending.h"

#include "solvers/optimization/graph/linear_program.h"
#include "solvers/optimization/problem_bytes.h"

namespace abound::solvers::optimization {
namespace {

// A slice starts with at least this share of the boxes that it will bound. With fewer, less has to
// travel, but the search strays further from taking the lowest box first.
constexpr double least_share_lent = 1.0 / 64;

template <class Real>
Description brief_with_bounding(const Problem<Real>& problem, Bounding bounding, const Crew& crew) {
  Description brief = brief_of(problem, Errand::Minimum, crew);
  brief(bounding);
  return brief;
}

// A worker's machine may lack the library.
Bounding available(Bounding wanted) {
  const bool is_linear = wanted == Bounding::Linear && LinearProgram::is_available();
  return is_linear ? Bounding::Linear : Bounding::Quadratic;
}

template <class Real>
class BoxWorker final : public SliceWorker {
 public:
  BoxWorker(ir::Decoder& brief, const NamedData& data, codegen::Engine engine)
      : compiler_(engine),
        problem_(decode_problem(brief, data, compiler_)),
        search_(problem_, settings_, available(brief.next<Bounding>())) {}

  // Its counts go on from slice to slice, since they pace its heuristics.
  void work(ir::Decoder& slice, Settings::Clock::time_point end, ir::Encoder& reply) override {
    const auto goal = slice.next<Goal<Real>>();
    search_.queue.clear();
    search_.best = {};
    search_.floor = {};
    search_.join(slice, problem_.space, problem_.constraints());
    const std::size_t boxes = search_.boxes;
    const double work = search_.work;
    while (search_.has_work(goal)) {
      search_.run_round(goal);
      if (Settings::Clock::now() >= end) break;
    }
    search_.end_dive();
    Frontier<Real> found(problem_.variables());
    found.join_findings(search_);
    found.boxes -= boxes;
    found.work -= work;
    reply(search_.has_work(goal));
    found.encode(reply);
    found.encode_boxes(search_.queue, reply);
  }

 private:
  codegen::Compiler<Real> compiler_;
  const Settings settings_{};
  const Problem<Real> problem_;
  SearchWorker<Real> search_;
};

}  // namespace

template <class Real>
Lender<Real>::Lender(const Problem<Real>& problem, const Settings& settings, Bounding bounding,
                     SearchWorker<Real>& home)
    : problem_(problem),
      settings_(settings),
      home_(home),
      loans_(*settings.crew, brief_with_bounding(problem, bounding, *settings.crew),
             [this](const auto& lent, auto& reply, double) { take_back(lent, reply); }) {
  home.end_dive();
}

template <class Real>
void Lender<Real>::advance(const Goal<Real>& goal) {
  runtime::CancellationScope shielded(nullptr);
  Crew& crew = *settings_.crew;
  const std::size_t free = crew.collect(home_.has_work(goal));
  const std::size_t size = std::clamp<std::size_t>(home_.queue.size() / crew.workers(), 1,
                                                   static_cast<std::size_t>(boxes_in_slice_));
  std::vector<Frontier<Real>> parts = home_.split(free, size, home_.limit(goal));
  const bool is_scarce = !home_.has_work(goal) || home_.queue.size() < crew.workers();
  const double seconds = crew.slice_seconds(settings_, is_scarce);
  for (Frontier<Real>& part : parts) {
    ir::Encoder slice;
    slice(goal);
    part.encode(slice);
    loans_.lend(std::move(part), slice.bytes, seconds);
  }
}

// Slices grow until they no longer end early.
template <class Real>
void Lender<Real>::take_back(const Frontier<Real>& lent, ir::Decoder& reply) {
  const bool has_work_left = reply.next<bool>();
  const std::size_t before = home_.boxes;
  home_.join(reply, problem_.space, problem_.constraints());
  const auto size = static_cast<double>(lent.queue.size());
  const auto bounded = static_cast<double>(home_.boxes - before);
  boxes_in_slice_ = has_work_left ? std::max({size * 0.75, bounded * least_share_lent, 1.0})
                                  : std::max(size * 2, boxes_in_slice_);
}

template <class Real>
Real Lender<Real>::lower_bound() const {
  Real least = infinity;
  for (const Frontier<Real>& part : parts()) least = min(least, part.lower_bound());
  return least;
}

template <class Real>
std::unique_ptr<SliceWorker> make_slice_worker(ir::Decoder& brief, const NamedData& data,
                                               codegen::Engine engine) {
  return std::make_unique<BoxWorker<Real>>(brief, data, engine);
}

#define ABOUND_INSTANTIATE(Real)                                                                \
  template class Lender<Real>;                                                                  \
  template std::unique_ptr<SliceWorker> make_slice_worker<Real>(ir::Decoder&, const NamedData&, \
                                                                codegen::Engine);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::optimization
