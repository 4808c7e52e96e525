#include "solvers/equations/system_search.h"

#include "codegen/threads.h"
#include "solvers/optimization/problem_bytes.h"

namespace abound::solvers::equations {
namespace {

using optimization::Problem;

constexpr std::size_t most_solutions = 100'000;
constexpr std::size_t boxes_in_batch = 8;
// Threads take about a millisecond to start. This is the work of several, in interval operations.
constexpr double work_before_threads = 1 << 23;

template <class Real>
class SystemWorker final : public SliceWorker {
 public:
  SystemWorker(ir::Decoder& brief, const NamedData& data, codegen::Engine engine)
      : compiler_(engine),
        problem_(optimization::decode_problem(brief, data, compiler_)),
        search_(problem_.space.region, settings_, {}) {}

  void work(ir::Decoder& slice, Settings::Clock::time_point end, ir::Encoder& reply) override {
    search_.work_on(problem_, Backlog<Real>::decode(slice, problem_.space.outer), end)
        .encode(reply);
  }

 private:
  codegen::Compiler<Real> compiler_;
  const Settings settings_{};
  const Problem<Real> problem_;
  SystemSearch<Real> search_;
};

}  // namespace

template <class Real>
SystemSearch<Real>::SystemSearch(const Region<Real>& region, const Settings& settings,
                                 std::span<const Solution<Real>> earlier)
    : settings_(settings), findings_(settings.tolerance) {
  if (earlier.empty()) backlog_.waiting.push_back(outer_box(region));
  for (const Solution<Real>& each : earlier) {
    if (each.is_unique()) {
      findings_.add(each);
      continue;
    }
    // With more bits, the region's outer bounds are narrower.
    Sides<Real> box = each.box;
    for (std::size_t i = 0; i < box.size(); ++i) box[i] = intersect(box[i], region[i].outer());
    if (std::ranges::none_of(box, is_empty<Real>)) backlog_.waiting.push_back(std::move(box));
  }
}

template <class Real>
Stop SystemSearch<Real>::run(const Problem<Real>& problem) {
  if (settings_.ledger) open_page(problem);
  sifters_.push_back(std::make_unique<Sifter<Real>>(problem));
  sifters_[0]->boxes_to_keep = settings_.boxes_to_keep;
  while (!backlog_.waiting.empty() || (loans_ && loans_->are_out())) {
    const double work = backlog_.work;
    if (findings_.size() >= most_solutions || work > settings_.most_work) return Stop::Precision;
    const std::size_t sides = (backlog_.waiting.size() + findings_.size()) * problem.variables();
    const Stop stop =
        settings_.reason_to_stop(sides * (sizeof(Interval<Real>) + bits_of<Real>() / 4));
    if (stop != Stop::None) return stop;
    if (settings_.crew) {
      if (!loans_ && work > work_before_lending) start_lending(problem);
    } else if (work > work_before_threads && sifters_.size() < codegen::thread_count()) {
      sifters_.push_back(std::make_unique<Sifter<Real>>(problem));
    }
    loans_ ? lend() : run_round();
    settings_.report(backlog_.boxes,
                     Interval<double>::between(static_cast<double>(findings_.unique()), infinity));
  }
  trim_clusters(problem);
  return Stop::None;
}

template <class Real>
void SystemSearch<Real>::conclude(Stop stop, Solutions<Real>& result) && {
  page_.reset();
  auto give_up = [&](const Backlog<Real>& part) {
    for (const auto& box : part.waiting) findings_.add({box, Solution<Real>::Doubt::Unsearched});
  };
  give_up(backlog_);
  if (loans_) std::ranges::for_each(loans_->parts(), give_up);
  result.all = std::move(findings_).tidied();
  result.boxes = backlog_.boxes;
  if (!sifters_.empty()) result.kept = std::move(sifters_[0]->kept);
  if (std::ranges::all_of(result.all, &Solution<Real>::is_unique)) return;
  result.status = Status::Budget;
  result.stop = stop == Stop::None ? Stop::Precision : stop;
}

template <class Real>
void SystemSearch<Real>::open_page(const Problem<Real>& problem) {
  page_.emplace(
      *settings_.ledger, optimization::key_of(problem, "solutions", *settings_.ledger),
      [&](ir::Decoder& in) { resume(Backlog<Real>::decode(in, problem.space.outer)); },
      [this](ir::Encoder& out) { encode(out); });
}

// With more bits than a double's, a box that a smaller tolerance finds too wide can be narrowed.
template <class Real>
void SystemSearch<Real>::resume(Backlog<Real> earlier) {
  backlog_ = std::move(earlier);
  findings_ = Findings<Real>(settings_.tolerance);
  for (Solution<Real>& each : std::exchange(backlog_.found, {})) {
    if (!std::is_same_v<Real, double> && each.is_unique() && !findings_.is_narrow(each.box)) {
      backlog_.waiting.push_back(std::move(each.box));
    } else {
      findings_.add(std::move(each));
    }
  }
}

template <class Real>
void SystemSearch<Real>::encode(ir::Encoder& out) const {
  backlog_.encode(out);
  Backlog<Real>{.found = findings_.all()}.encode_boxes(out);
  if (!loans_) return;
  for (const Backlog<Real>& part : loans_->parts()) part.encode_boxes(out);
}

template <class Real>
void SystemSearch<Real>::run_round() {
  std::vector<Sides<Real>>& waiting = backlog_.waiting;
  const std::size_t count = std::min(waiting.size(), boxes_in_batch * sifters_.size());
  const std::size_t share = (count + sifters_.size() - 1) / sifters_.size();
  const std::size_t busy = (count + share - 1) / share;
  const auto taken = std::span(waiting).last(count);
  auto sift = [&](std::size_t first, std::size_t end) {
    for (std::size_t s = first; s < end; ++s) {
      sifters_[s]->sift(taken.subspan(s * share, std::min(share, count - s * share)), findings_);
    }
  };
  busy == 1 ? sift(0, 1) : codegen::in_parallel(busy, 1, sift);
  for (std::size_t s = 0; s < busy; ++s) sifters_[s]->report_to(findings_);

  runtime::CancellationScope shielded(nullptr);
  waiting.resize(waiting.size() - count);
  for (std::size_t s = 0; s < busy; ++s) {
    std::ranges::move(sifters_[s]->pieces, std::back_inserter(waiting));
    backlog_.work += std::exchange(sifters_[s]->work, 0);
  }
  backlog_.boxes += count;
}

template <class Real>
void SystemSearch<Real>::start_lending(const Problem<Real>& problem) {
  auto take_back = [this, &problem](const Backlog<Real>&, ir::Decoder& reply, double) {
    Backlog<Real> part = Backlog<Real>::decode(reply, problem.space.outer);
    for (Solution<Real>& each : part.found) sifters_[0]->add_if_new(std::move(each), findings_);
    std::ranges::move(part.waiting, std::back_inserter(backlog_.waiting));
    backlog_.boxes += part.boxes;
    backlog_.work += part.work;
  };
  loans_.emplace(*settings_.crew,
                 optimization::brief_of(problem, Errand::Solutions, *settings_.crew), take_back);
}

template <class Real>
void SystemSearch<Real>::lend() {
  runtime::CancellationScope shielded(nullptr);
  Crew& crew = *settings_.crew;
  const std::size_t free = crew.collect(!backlog_.waiting.empty());
  const std::size_t size = std::max<std::size_t>(backlog_.waiting.size() / crew.workers(), 1);
  std::vector<Backlog<Real>> parts = backlog_.split(free, size);
  const double seconds = crew.slice_seconds(settings_, backlog_.waiting.size() < crew.workers());
  for (Backlog<Real>& part : parts) {
    ir::Encoder slice;
    part.encode(slice);
    loans_->lend(std::move(part), slice.bytes, seconds);
  }
}

template <class Real>
Backlog<Real> SystemSearch<Real>::work_on(const Problem<Real>& problem, Backlog<Real> slice,
                                          Settings::Clock::time_point end) {
  if (sifters_.empty()) sifters_.push_back(std::make_unique<Sifter<Real>>(problem));
  resume(std::move(slice));
  while (!backlog_.waiting.empty()) {
    run_round();
    if (Settings::Clock::now() >= end) break;
  }
  backlog_.found = findings_.all();
  return std::exchange(backlog_, {});
}

// They have grown well past what they had to cover.
template <class Real>
void SystemSearch<Real>::trim_clusters(const Problem<Real>& problem) {
  constexpr std::size_t most = 64;
  for (Solution<Real>& cluster : findings_.clusters() | std::views::take(most)) {
    std::vector<Interval<Real>> box = cluster.box;
    if (optimization::Shaver<Real>(problem).narrow(box, infinity)) cluster.box = std::move(box);
  }
}

template <class Real>
std::unique_ptr<SliceWorker> make_slice_worker(ir::Decoder& brief, const NamedData& data,
                                               codegen::Engine engine) {
  return std::make_unique<SystemWorker<Real>>(brief, data, engine);
}

#define ABOUND_INSTANTIATE(Real)                                                                \
  template class SystemSearch<Real>;                                                            \
  template std::unique_ptr<SliceWorker> make_slice_worker<Real>(ir::Decoder&, const NamedData&, \
                                                                codegen::Engine);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers::equations
