#include "api/queries/solve.h"

#include <fmt/core.h>

#include "api/job.h"
#include "api/open_ends.h"
#include "api/output/fields.h"
#include "api/output/figure.h"
#include "api/output/text.h"
#include "solvers/equations/findings.h"

namespace abound::api {
namespace {

using solvers::Stall;
using solvers::Status;
using solvers::Stop;
using Solution = solvers::Solution<BigFloat>;
using Doubt = Solution::Doubt;

// For boxes that rounding leaves in doubt. A multiple root does so at any precision, so the work is
// limited too.
constexpr int further_bits[] = {128, 512};
constexpr double most_further_work = 4 * solvers::modest_work;

template <class To, class From>
std::vector<solvers::Solution<To>> converted(const std::vector<solvers::Solution<From>>& all) {
  std::vector<solvers::Solution<To>> result;
  result.reserve(all.size());
  for (const auto& [box, doubt] : all) {
    auto& each = result.emplace_back();
    for (const Interval<From>& side : box) each.box.push_back(runtime::convert<To>(side));
    each.doubt = static_cast<solvers::Solution<To>::Doubt>(doubt);
  }
  return result;
}

// Rounding may widen a box past the tolerance, or onto its neighbour.
std::vector<Solution> in_doubles(const std::vector<Solution>& all,
                                 const solvers::Tolerance& tolerance) {
  runtime::RoundUpward upward;
  solvers::equations::Findings<double> findings(tolerance);
  for (auto& each : converted<double>(all)) findings.add(std::move(each));
  return converted<BigFloat>(std::move(findings).tidied());
}

Doubt greatest_doubt(const std::vector<Solution>& all) {
  return all.empty() ? Doubt::None : std::ranges::max(all, {}, &Solution::doubt).doubt;
}

// Where `run_attempts` searches the whole region again and intersects the brackets, each stage here
// searches only the boxes that the one before it left in doubt.
class Stages {
 public:
  Stages(const Job& job, Result& result) : job_(job), result_(result) {}

  void run() {
    if (result_.precision > double_bits) return run_at_precision();
    search(double_bits, job_.settings);
    if (!job_.query.options.precision) add_bits();
  }

  std::shared_ptr<Solutions> answer = std::make_shared<Solutions>();

 private:
  void run_at_precision() {
    try {
      search(double_bits, job_.settings);
    } catch (const ir::Error&) {  // NOLINT(bugprone-empty-catch)
      // It may take the further bits to see that a constant has a value. If not, this comes again.
    }
    if (has_searched_ && answer->all.empty()) return;
    Stop stop = has_searched_ ? job_.settings.out_of_time() : Stop::None;
    if (stop == Stop::None) stop = search(result_.precision, job_.settings);
    // Not even the region was found in time.
    if (!has_searched_) throw runtime::Cancelled();
    if (stop != Stop::None) result_.outcome.stop = stop;
  }

  void add_bits() {
    solvers::Settings settings = job_.settings;
    settings.most_work = most_further_work;
    settings.on_progress = nullptr;
    for (const int bits : further_bits) {
      const Doubt doubt = greatest_doubt(answer->all);
      if (doubt == Doubt::None || doubt == Doubt::Unsearched) return;
      if (bits != further_bits[0] && doubt == Doubt::Cluster) return;
      const std::vector<Solution> earlier = answer->all;
      const solvers::Outcome outcome = result_.outcome;
      if (search(bits, settings) != Stop::None) return;
      answer->all = in_doubles(answer->all, settings.tolerance);
      if (greatest_doubt(answer->all) != Doubt::Unsearched) continue;
      answer->all = earlier;
      result_.outcome = outcome;
      return;
    }
  }

  // Changes nothing, and says why, if the time is up before the search begins.
  Stop search(int bits, const solvers::Settings& settings) {
    auto solve = [&]<class Real>(codegen::Compiler<Real>& compiler,
                                 const solvers::Region<Real>& region) {
      auto found = solvers::solve<Real>(compiler, job_.query.function, job_.query.constraints,
                                        without_open_ends(job_.query, region), settings,
                                        converted<Real>(answer->all));
      if (has_searched_) found.possible_fault = result_.outcome.possible_fault;
      result_.outcome = found;
      answer->all = converted<BigFloat>(found.all);
      answer->boxes += found.boxes;
      if (!has_searched_) answer->kept = std::move(found.kept);
      has_searched_ = true;
    };
    return search_with_numbers(job_, bits, result_, solve);
  }

  const Job& job_;
  Result& result_;
  bool has_searched_ = false;
};

Stall::Cause cause_of(Doubt doubt, const Solve& query) {
  const Options& options = query.options;
  const bool is_uncertain =
      std::ranges::count(query.function.nodes, ir::Op::Unknown, &ir::Node::op) > 0;
  if (doubt == Doubt::Width && is_uncertain) return Stall::Cause::UnknownConstant;
  if (doubt == Doubt::Width)
    return options.precision ? Stall::Cause::Rounding : Stall::Cause::Doubles;
  if (doubt == Doubt::Edge) return Stall::Cause::Edge;
  return doubt == Doubt::Cluster ? Stall::Cause::Cluster : Stall::Cause::ManySolutions;
}

}  // namespace

void check(const Solve& query) {
  const std::int64_t equations = ir::element_count(query.function.shape);
  const std::int64_t variables = ir::element_count(query.function.variables);
  if (equations == variables) return;
  throw ir::Error(fmt::format("solve needs as many equations as variables, but this has {} and {}",
                              counted(equations, "equations"), counted(variables, "variables")),
                  query.origin.location,
                  equations < variables
                      ? "fix a variable, or minimize something subject to the equations"
                      : "leave one out, or minimize the sum of their squares");
}

void execute(const Solve& query, const Job& job, Result& result) {
  Stages stages(job, result);
  stages.run();
  result.answer = stages.answer;
  const std::vector<Solution>& all = stages.answer->all;
  const Doubt doubt = greatest_doubt(all);
  solvers::Outcome& outcome = result.outcome;
  outcome.status = doubt == Doubt::None ? Status::Ok : Status::Budget;
  if (outcome.stop == Stop::None) outcome.stop = Stop::Precision;
  if (doubt == Doubt::None) outcome.stop = Stop::None;
  if (outcome.stop != Stop::Precision) return;
  result.stall = Stall{.cause = cause_of(doubt, query),
                       .precision = result.precision,
                       .place = std::ranges::find(all, doubt, &Solution::doubt)->box};
}

void Solutions::write_fields(Fields& out) const {
  out.variables();
  out.list("solutions", all.size(), [&](std::size_t s) {
    out.object(nullptr, [&] {
      out.box("box", all[s].box);
      out.flag("unique", all[s].is_unique());
    });
  });
  out.integer("boxes", boxes);
}

void Solutions::write_text(TextWriter& out) const {
  const auto unique = static_cast<std::size_t>(std::ranges::count_if(all, &Solution::is_unique));
  std::string count = unique == 0 ? "no solution" : counted(unique, "solutions");
  if (unique < all.size()) {
    count = counted(unique, "unique solutions") + " and " +
            counted(all.size() - unique, "unsettled boxes");
  }
  out.line(out.subject + ": " + count + " " + out.work(boxes));
  out.rows(all.size(), [&](std::size_t s) {
    std::vector<std::string> pieces;
    for (std::size_t v = 0; v < all[s].box.size(); ++v) {
      append_item(pieces,
                  flat_name(out.query.function.variables, v) + out.membership(all[s].box[v]));
    }
    if (!all[s].is_unique()) pieces.push_back(out.paint("(unsettled)", Paint::Yellow));
    out.wrapped(" ", pieces);
  });
}

plot::Figure Solutions::picture(const Illustrator& illustrator) const {
  std::vector<solvers::KeptBox> found, unsettled;
  for (const Solution& each : all) {
    (each.is_unique() ? found : unsettled)
        .push_back(solvers::kept_box<BigFloat>(each.box, solvers::zero<BigFloat>()));
  }
  plot::Subject subject = illustrator.subject();
  subject.name = "difference of the sides";
  return plot::solutions_figure(subject, kept, found, unsettled);
}

}  // namespace abound::api
