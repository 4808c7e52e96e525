// The queries that evaluate one enclosure: print, bound, kernel and call.

#include "solvers/sharp.h"
#include "tools/queries/job.h"
#include "tools/queries/kernels.h"

namespace abound::tools {
namespace {

template <class Real>
codegen::Slots<Real> evaluate_on(const codegen::Enclosure<Real>& enclosure,
                                 const std::vector<Interval<Real>>& sides,
                                 const std::vector<double>& center,
                                 const codegen::Slots<Real>& given) {
  codegen::Boxes<Real> boxes;
  boxes.resize(sides.size(), 1);
  for (std::size_t v = 0; v < sides.size(); ++v) {
    boxes.set(0, v, runtime::hull(sides[v], Interval<Real>::point(center[v])), center[v]);
  }
  codegen::Slots<Real> slots;
  enclosure.evaluate(boxes, slots, {given.lo, given.hi});
  return slots;
}

template <class Real>
Faults faults_of(const ir::Layout& layout, const codegen::Slots<Real>& slots) {
  return faults_in(layout, runtime::convert<double>(slots.at(0, layout.fault_slot())));
}

// Throws if the function is proven to have no value at the center that the user asked for.
template <class Real>
void check_center(const frontend::Query& query, const Box<Real>& box,
                  const codegen::Slots<Real>& given) {
  if (box.chosen.empty()) return;
  codegen::Compiler<Real> compiler(codegen::Engine::Interpreter);
  const auto& values = compiler.compile(definition_of(query).function, {.degree = 0});
  auto slots = evaluate_on(values, box.chosen, box.center, given);
  if (auto fault = faults_of(values.layout(), slots).certain) {
    throw ir::Error("the expression has no value at the center: " + fault->message, fault->location,
                    "choose another center after 'at'");
  }
}

template <class Real>
void record(Result& result, const Box<Real>& box, const codegen::Slots<Real>& given,
            const ir::Layout& layout, codegen::Slots<Real> slots) {
  Faults faults = faults_of(layout, slots);
  if (const auto& fault = faults.certain) {
    throw ir::Error("the expression has no value anywhere in the region: " + fault->message,
                    fault->location);
  }
  if (faults.possible) check_center(*result.query, box, given);
  result.outcome.doubt = faults.possible;
  answer::Enclosure enclosure{layout, Brackets(std::move(slots)), box.center};
  for (const Real& value : given.hi) {
    enclosure.given.push_back(runtime::to_double(value, runtime::Rounding::Nearest));
  }
  result.answer = std::move(enclosure);
}

template <class Real>
void bound_with(const codegen::Enclosure<Real>& enclosure, const Box<Real>& box, Result& result) {
  std::vector<Interval<Real>> sides;
  sides.reserve(box.region.size());
  for (const auto& extent : box.region) sides.push_back(extent.outer());
  auto given = given_values<Real>(*result.query);
  record(result, box, given, enclosure.layout(), evaluate_on(enclosure, sides, box.center, given));
  result.used_jit = enclosure.is_compiled();
}

template <class Real>
void bound_sharply(const Job& job, codegen::Compiler<Real>& compiler, const Box<Real>& box,
                   Result& result) {
  const frontend::Options& options = job.query.options;
  solvers::SharpProblem<Real> problem{box.region[0].outer(), box.center[0],
                                      lower_options(options, ir::Reader::Person).degree,
                                      options.bilinear, options.slack};
  auto sharp = solvers::sharpen(compiler, job.query.function, problem, job.settings);
  result.outcome = sharp;
  record(result, box, {}, sharp.layout, std::move(sharp.slots));
  std::get<answer::Enclosure>(result.answer).slack = sharp.slack;
}

}  // namespace

ir::LowerOptions lower_options(const frontend::Options& options, ir::Reader reader) {
  ir::LowerOptions lowering{.bilinear = options.bilinear, .reader = reader};
  lowering.degree = options.degree.value_or(lowering.degree);
  if (options.method == frontend::BoundMethod::Lagrange) {
    lowering.method = ir::Method::Lagrange;
  } else if (options.method != frontend::BoundMethod::Fast) {
    lowering.method = ir::Method::Tight;
  }
  return lowering;
}

std::shared_ptr<const codegen::Enclosure<double>> KernelCache::compiled(
    const QueryPointer& kernel) {
  {
    std::lock_guard lock(mutex_);
    if (auto found = enclosures_.find(kernel); found != enclosures_.end()) return found->second;
    std::erase_if(enclosures_, [](const auto& entry) { return entry.first.expired(); });
  }
  // Lowered as `bound` is, so that `call` gives the same result.
  auto enclosure = codegen::make_enclosure<double>(
      ir::lower(kernel->function, lower_options(kernel->options, ir::Reader::Person)), engine_);
  std::lock_guard lock(mutex_);
  return enclosures_.emplace(kernel, std::move(enclosure)).first->second;
}

void run_print(const Job& job, Result& result) {
  Evaluation evaluation = evaluate(job.query.function);
  answer::Values printed{.exact = exact_scalar(job.query.function)};
  for (std::size_t i = 0; i < evaluation.elements.size(); ++i) {
    if (result.precision == double_bits) {
      printed.values.push_back(rounded<double>(evaluation.elements, i));
    } else {
      printed.values.push_back(rounded<BigFloat>(evaluation.elements, i));
    }
  }
  result.outcome.doubt = evaluation.doubt;
  result.answer = std::move(printed);
}

void run_bound(const Job& job, Result& result) {
  const frontend::Query& definition = definition_of(job.query);
  with_numbers(job, result, [&]<class Real>(codegen::Compiler<Real>& compiler, Box<Real>& box) {
    if (definition.options.method == frontend::BoundMethod::Sharp) {
      return bound_sharply(job, compiler, box, result);
    }
    if constexpr (std::is_same_v<Real, double>) {
      if (job.query.kernel) return bound_with(*job.kernels.compiled(job.query.kernel), box, result);
    }
    auto options = lower_options(definition.options, ir::Reader::Person);
    bound_with(compiler.compile(definition.function, options), box, result);
  });
}

void run_kernel(const Job& job, Result& result) {
  ir::Layout layout;
  if (result.precision == double_bits) {
    auto enclosure = job.kernels.compiled(result.query);
    result.used_jit = enclosure->is_compiled();
    layout = enclosure->layout();
  } else {
    auto options = lower_options(job.query.options, ir::Reader::Person);
    layout = ir::lower(job.query.function, options).layout;
  }
  if (!layout.faults.empty()) result.outcome.doubt = layout.faults.front();
  result.answer = answer::Kernel{std::move(layout)};
}

}  // namespace abound::tools
