#include "solvers/solve.h"

#include <ranges>

#include "codegen/threads.h"
#include "ir/builder.h"
#include "solvers/equations/findings.h"
#include "solvers/equations/sifter.h"
#include "solvers/region/domain_proof.h"

namespace abound::solvers {
namespace {

using equations::Findings;
using equations::Sifter;
using optimization::Problem;

constexpr std::size_t most_solutions = 100'000;
constexpr std::size_t boxes_in_batch = 8;
// Threads take about a millisecond to start. This is the work of several, in interval operations.
constexpr double work_before_threads = 1 << 23;

// The objective is 0, and the equations are the first constraints.
template <class Real>
std::unique_ptr<Problem<Real>> as_problem(codegen::Compiler<Real>& compiler,
                                          const ir::Function& residuals,
                                          std::span<const Inequality> constraints,
                                          const Region<Real>& region) {
  std::vector<Inequality> all = {{residuals, false, ir::Rational(0)}};
  all.insert(all.end(), constraints.begin(), constraints.end());
  ir::Function nothing;
  {
    runtime::RoundNearest for_builder;
    ir::Builder builder;
    builder.variables_like(residuals);
    nothing = builder.finish(builder.constant(0));
  }
  return std::make_unique<Problem<Real>>(compiler, with_margins(nothing, all), all, region, false);
}

// Depth first, so that few boxes wait. Between rounds, each solution is in one of them or has been
// found.
template <class Real>
class SystemSearch {
 public:
  using Doubt = typename Solution<Real>::Doubt;

  SystemSearch(const Region<Real>& region, const Settings& settings,
               std::span<const Solution<Real>> earlier)
      : settings_(settings), findings_(settings.tolerance) {
    if (earlier.empty()) waiting_.push_back(SearchSpace<Real>(region, false).outer);
    for (const Solution<Real>& each : earlier) {
      if (each.is_unique()) {
        findings_.add(each);
      } else {
        waiting_.push_back(each.box);
      }
    }
  }

  Stop run(const Problem<Real>& problem) {
    sifters_.push_back(std::make_unique<Sifter<Real>>(problem));
    sifters_[0]->boxes_to_keep = settings_.boxes_to_keep;
    while (!waiting_.empty()) {
      if (findings_.size() >= most_solutions || work_ > settings_.most_work) return Stop::Precision;
      const std::size_t sides = (waiting_.size() + findings_.size()) * problem.variables();
      const Stop stop =
          settings_.reason_to_stop(sides * (sizeof(Interval<Real>) + bits_of<Real>() / 4));
      if (stop != Stop::None) return stop;
      if (work_ > work_before_threads && sifters_.size() < codegen::thread_count()) {
        sifters_.push_back(std::make_unique<Sifter<Real>>(problem));
      }
      run_round();
      settings_.report(
          boxes_, Interval<double>::between(static_cast<double>(findings_.unique()), infinity));
    }
    trim_clusters(problem);
    return Stop::None;
  }

  void conclude(Stop stop, Solutions<Real>& result) {
    for (auto& box : waiting_) findings_.add({std::move(box), Doubt::Unsearched});
    result.all = std::move(findings_).tidied();
    result.boxes = boxes_;
    if (!sifters_.empty()) result.kept = std::move(sifters_[0]->kept);
    if (std::ranges::all_of(result.all, &Solution<Real>::is_unique)) return;
    result.status = Status::Budget;
    result.stop = stop == Stop::None ? Stop::Precision : stop;
  }

 private:
  // They have grown well past what they had to cover.
  void trim_clusters(const Problem<Real>& problem) {
    constexpr std::size_t most = 64;
    for (Solution<Real>& cluster : findings_.clusters() | std::views::take(most)) {
      std::vector<Interval<Real>> box = cluster.box;
      if (optimization::Shaver<Real>(problem).narrow(box, infinity)) cluster.box = std::move(box);
    }
  }

  void run_round() {
    const std::size_t count = std::min(waiting_.size(), boxes_in_batch * sifters_.size());
    const std::size_t share = (count + sifters_.size() - 1) / sifters_.size();
    const std::size_t busy = (count + share - 1) / share;
    const auto taken = std::span(waiting_).last(count);
    auto sift = [&](std::size_t first, std::size_t end) {
      for (std::size_t s = first; s < end; ++s) {
        sifters_[s]->sift(taken.subspan(s * share, std::min(share, count - s * share)), findings_);
      }
    };
    busy == 1 ? sift(0, 1) : codegen::in_parallel(busy, 1, sift);
    for (std::size_t s = 0; s < busy; ++s) sifters_[s]->report_to(findings_);

    runtime::CancellationScope shielded(nullptr);
    waiting_.resize(waiting_.size() - count);
    for (std::size_t s = 0; s < busy; ++s) {
      std::ranges::move(sifters_[s]->pieces, std::back_inserter(waiting_));
      work_ += std::exchange(sifters_[s]->work, 0);
    }
    boxes_ += count;
  }

  const Settings& settings_;
  std::vector<std::vector<Interval<Real>>> waiting_;
  Findings<Real> findings_;
  std::vector<std::unique_ptr<Sifter<Real>>> sifters_;
  std::size_t boxes_ = 0;
  double work_ = 0;
};

}  // namespace

template <class Real>
Solutions<Real> solve(codegen::Compiler<Real>& compiler, const ir::Function& residuals,
                      std::span<const Inequality> constraints, const Region<Real>& region,
                      const Settings& settings, std::span<const Solution<Real>> earlier) {
  runtime::RoundUpward rounding;
  Solutions<Real> result;
  result.possible_fault = first_fault(residuals, constraints);
  std::unique_ptr<Problem<Real>> problem;
  SystemSearch<Real> search(region, settings, earlier);
  Stop stop = Stop::None;
  const Stop cancelled = settings.within_time([&] {
    problem = as_problem(compiler, residuals, constraints, region);
    if (earlier.empty())
      result.possible_fault = find_possible_fault(problem->model, problem->space, settings);
    stop = search.run(*problem);
  });
  search.conclude(cancelled == Stop::None ? stop : cancelled, result);
  return result;
}

#define ABOUND_INSTANTIATE(Real)                                                   \
  template Solutions<Real> solve(codegen::Compiler<Real>&, const ir::Function&,    \
                                 std::span<const Inequality>, const Region<Real>&, \
                                 const Settings&, std::span<const Solution<Real>>);
ABOUND_INSTANTIATE(double)
ABOUND_INSTANTIATE(BigFloat)
#undef ABOUND_INSTANTIATE

}  // namespace abound::solvers
