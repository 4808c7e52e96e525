#include "api/queries/bound.h"

#include <fmt/core.h>

#include "api/attempts.h"
#include "api/limits.h"
#include "ir/limits.h"
#include "solvers/sharp.h"

namespace abound::api {
namespace {

using solvers::Status;
using solvers::Stop;

template <class Real>
codegen::Batch<Real> evaluate_on(const codegen::Evaluator<Real>& evaluator,
                                 std::vector<Interval<Real>> sides, const std::vector<double>& at,
                                 const codegen::Slots<Real>& given) {
  const std::vector<Real> center(at.begin(), at.end());
  for (std::size_t v = 0; v < sides.size(); ++v) {
    sides[v] = runtime::hull(sides[v], Interval<Real>::point(center[v]));
  }
  return {evaluator, sides, center, {given.lo, given.hi}};
}

template <class Real>
bool has_bounded_ranges(const codegen::Batch<Real>& batch) {
  for (std::size_t output = 0; output < batch.layout().outputs; ++output) {
    if (!is_bounded(batch.range(0, output))) return false;
  }
  return true;
}

// Throws if the function is proven to have no value at the center that the user asked for, unless
// it is bounded and has values right beside it.
template <class Real>
void check_center(const ir::Function& function, const Box<Real>& box,
                  const codegen::Slots<Real>& given, bool is_bounded) {
  if (box.chosen.empty()) return;
  codegen::Compiler<Real> compiler(codegen::Engine::Interpreter);
  const auto& values = compiler.compile(function, {.degree = 0});
  auto batch = evaluate_on(values, box.chosen, box.center, given);
  if (!batch.is_undefined(0)) return;
  std::vector<Interval<Real>> beside = solvers::outer_box(box.region);
  for (std::size_t v = 0; v < beside.size(); ++v) {
    const Real rim = std::max(magnitude(box.chosen[v]), Real(1.0)) * 0x1p-40;
    beside[v] = intersect(beside[v], box.chosen[v] + Interval<Real>{rim, rim});
  }
  if (is_bounded && !evaluate_on(values, beside, box.center, given).is_undefined(0)) return;
  const ir::Fault fault = *batch.fault(0);
  throw ir::Error("the expression has no value at the center: " + fault.message, fault.location,
                  "choose another center after 'at'");
}

template <class Real>
std::shared_ptr<Enclosure> record(const Job& job, const Box<Real>& box, codegen::Batch<Real> batch,
                                  Result& result, const codegen::Slots<Real>& given = {}) {
  const std::optional<ir::Fault> fault = batch.fault(0);
  if (batch.is_undefined(0)) throw ir::no_value_anywhere(*fault);
  if (fault) check_center(job.query.function, box, given, has_bounded_ranges(batch));
  auto enclosure = std::make_shared<Enclosure>();
  enclosure->layout = batch.layout();
  enclosure->slots = Brackets(std::move(batch.slots));
  enclosure->center = box.center;
  for (const Real& value : given.hi) enclosure->given.push_back(solvers::roughly(value));
  result.outcome.possible_fault = fault;
  result.answer = enclosure;
  return enclosure;
}

// If nothing that varies is used twice, no infinity can cancel against another, or against a 0.
bool repeats_a_value(const ir::Function& function) {
  std::vector<bool> varies, is_used(function.nodes.size());
  for (const ir::Node& node : function.nodes) {
    varies.push_back(node.op == ir::Op::Variable);
    for (const ir::Value operand : node.operands()) {
      if (operand == ir::no_value || !varies[operand] || node.op == ir::Op::Require) continue;
      if (is_used[operand]) return true;
      is_used[operand] = true;
      varies.back() = true;
    }
  }
  return false;
}

// Where the expansion finds no bound beside a point without a value, a search that takes limits
// may. A range that it finds stands in for the polynomial.
template <class Real>
void bound_at_limits(const Job& job, codegen::Batch<Real>& batch) {
  constexpr std::size_t most_outputs = 16, most_variables = 8;
  const ir::Layout& layout = batch.layout();
  if (batch.is_defined(0) || batch.is_undefined(0) || layout.outputs > most_outputs ||
      layout.variables > most_variables || !repeats_a_value(job.query.function))
    return;
  auto set = [&](std::size_t slot, const Interval<Real>& value) {
    batch.slots.lo[slot] = value.lo();
    batch.slots.hi[slot] = value.hi;
  };
  for (std::size_t output = 0; output < layout.outputs; ++output) {
    if (is_bounded(batch.range(0, output))) continue;
    const Interval<Real> range =
        intersect(batch.range(0, output), runtime::convert<Real>(range_by_search(job, output)));
    if (!is_bounded(range)) continue;
    set(layout.range_slot(output), range);
    for (std::size_t term = 0; term < layout.terms.size(); ++term) {
      set(layout.coefficient_slot(output, term), term == 0 ? range : solvers::zero<Real>());
    }
  }
}

void bound_at(const Job& job, int bits, const ir::LowerOptions& options, Result& result) {
  with_numbers(job, bits, result, [&](auto& compiler, const auto& box) {
    const auto& evaluator = compiler.compile(job.query.function, options);
    auto batch = evaluate_on(evaluator, solvers::outer_box(box.region), box.center, {});
    if (options.takes_limits) bound_at_limits(job, batch);
    record(job, box, std::move(batch), result);
  });
}

void bound_sharply(const Job& job, int bits, Result& result) {
  const Options& options = job.query.options;
  solvers::Settings settings = job.settings;
  if (bits < result.precision) settings.on_progress = nullptr;
  with_numbers(
      job, bits, result, [&]<class Real>(codegen::Compiler<Real>& compiler, const Box<Real>& box) {
        solvers::SharpProblem<Real> problem{box.region[0].outer(), box.center[0],
                                            lower_options(options, ir::Reader::Person).degree,
                                            options.bilinear, options.slack};
        auto sharp = solvers::sharpen(compiler, job.query.function, problem, settings);
        runtime::CancellationScope shielded(nullptr);
        result.outcome = sharp;
        // The try in doubles may have got further in the time.
        const std::optional<double> earlier = result.as<Enclosure>().slack;
        if (sharp.status != Status::Ok && earlier && *earlier < sharp.slack) {
          result.outcome.possible_fault = sharp.batch.fault(0);
          return;
        }
        record(job, box, std::move(sharp.batch), result)->slack = sharp.slack;
      });
}

// What holds of every function.
void bound_by_whole_line(const Job& job, Result& result) {
  with_numbers(job, double_bits, result, [&](auto&, const auto& box) {
    auto enclosure = std::make_shared<Enclosure>();
    enclosure->layout = {
        .variables = box.center.size(),
        .outputs = static_cast<std::size_t>(ir::element_count(job.query.function.shape)),
        .terms = {{}}};
    const std::size_t slots = enclosure->layout.slots();
    enclosure->slots = Brackets(codegen::Slots<double>{1, std::vector(slots, -runtime::infinity),
                                                       std::vector(slots, runtime::infinity)});
    enclosure->center = box.center;
    result.outcome.possible_fault = ir::first_fault(job.query.function);
    result.answer = std::move(enclosure);
  });
}

// Each enclosure replaces a cheaper one, so that there is one to give whenever the time runs out.
void bound_in_time(const Job& job, Result& result) {
  const Options& options = job.query.options;
  auto as_asked = [&](int bits) {
    if (options.method == BoundMethod::Sharp) {
      bound_sharply(job, bits, result);
      // Its search cannot cross a point without a value, which the expansion may.
      if (!result.outcome.possible_fault || result.as<Enclosure>().slack < runtime::infinity)
        return;
    }
    bound_at(job, bits, lower_options(options, ir::Reader::Person), result);
  };
  result.answer = std::make_shared<Enclosure>();
  const Stop stop = job.settings.within_time([&] {
    try {
      {
        runtime::CancellationScope shielded(nullptr);
        bound_by_whole_line(job, result);
      }
      const Context interpreting{.engine = codegen::Engine::Interpreter, .kernels = nullptr};
      bound_at({job.query, interpreting, {}}, double_bits, {.degree = 0, .takes_limits = true},
               result);
      if (result.precision > double_bits) as_asked(double_bits);
    } catch (const ir::Error&) {
      // It may take the further bits to see that a constant has a value. If not, this comes again.
      if (result.precision == double_bits) throw;
    }
    as_asked(result.precision);
  });
  if (stop != Stop::None) {
    if (result.as<Enclosure>().center.empty()) throw runtime::Cancelled();
    result.outcome.status = Status::Budget;
    result.outcome.stop = stop;
  } else if (result.outcome.stop == Stop::Precision) {
    explain_stall(job, result.precision, result.outcome, result);
  }
}

// Lowered as `bound` is, so that `call` gives the same result.
KernelCache::Code compiled(const Kernel& kernel, const Context& context) {
  const bool is_eager = context.is_interactive && context.engine == codegen::Engine::Auto;
  return context.kernels->compiled(kernel.function,
                                   lower_options(kernel.options, ir::Reader::Person),
                                   is_eager ? codegen::Engine::Jit : context.engine);
}

void check_degree(const Options& options, const Origin& origin) {
  const int degree = lower_options(options, ir::Reader::Person).degree;
  if (options.degree.value_or(degree) == degree) return;
  throw ir::Error(fmt::format("this method has degree {} only, not {}", degree, *options.degree),
                  origin.location_of("degree"), "leave the degree out, or use method=fast");
}

}  // namespace

ir::LowerOptions lower_options(const Options& options, ir::Reader reader) {
  using enum ir::Method;
  constexpr ir::Method methods[] = {Fast, Tight, Tight, Lagrange, Affine, Backward, Diagonal};
  ir::LowerOptions lowering{.method = methods[static_cast<int>(options.method)],
                            .bilinear = options.bilinear,
                            .reader = reader,
                            .takes_limits = true};
  lowering.degree =
      ir::only_degree(lowering.method).value_or(options.degree.value_or(lowering.degree));
  return lowering;
}

void note_unused_options(Bound& query) {
  if (query.options.method == BoundMethod::Sharp) return;
  for (const char* option : {"slack", "memory", "trace"}) {
    query.origin.ignore(option, "without method=sharp");
  }
}

void check(const Bound& query) {
  check_degree(query.options, query.origin);
  const std::int64_t variables = ir::element_count(query.function.variables);
  if (query.options.method != BoundMethod::Sharp || variables == 1) return;
  throw ir::Error(fmt::format("method=sharp needs one variable, but there are {}", variables),
                  query.origin.location_of("method"), "use method=tight");
}

void check(const Kernel& query) {
  check_degree(query.options, query.origin);
  if (query.options.method == BoundMethod::Sharp) {
    throw ir::Error("method=sharp searches, so it cannot be compiled into a kernel",
                    query.origin.location_of("method"), "use method=tight");
  }
  const std::int64_t variables = ir::element_count(query.function->variables);
  const int degree = lower_options(query.options, ir::Reader::Kernel).degree;
  if (ir::count_monomials(variables, degree) > ir::limits::terms) {
    throw ir::Error(fmt::format("degree {} in {} variables is past the limit of {} terms", degree,
                                variables, ir::limits::terms),
                    query.origin.location_of("degree"));
  }
}

void check(const Call& query) {
  check(query.kernel);
  auto fits = [](const Constant& value, const ir::Parameter& parameter) {
    return value.shape.empty() || value.shape == parameter.shape;
  };
  if (std::ranges::equal(query.given, query.kernel.function->given, fits)) return;
  throw ir::Error("call needs a value for each given parameter, in its shape");
}

// A plain bound is one evaluation, which has a time limit only if it is given one.
void execute(const Bound& query, const Job& job, Result& result) {
  if (query.options.timeout || searches(job.query)) return bound_in_time(job, result);
  job.cancellably([&] {
    bound_at(job, result.precision, lower_options(query.options, ir::Reader::Person), result);
  });
}

void execute(const Call& query, const Job& job, Result& result) {
  auto call = [&]<class Real>(codegen::Compiler<Real>& compiler, const Box<Real>& box) {
    const auto given = given_values<Real>(*query.kernel.function, query.given);
    auto with = [&](const codegen::Evaluator<Real>& evaluator) {
      record(job, box, evaluate_on(evaluator, solvers::outer_box(box.region), box.center, given),
             result, given);
      result.used_jit = evaluator.is_compiled();
    };
    if constexpr (std::is_same_v<Real, double>) {
      with(*compiled(query.kernel, job.context));
    } else {
      with(compiler.compile(*query.kernel.function,
                            lower_options(query.kernel.options, ir::Reader::Person)));
    }
  };
  job.cancellably([&] { with_numbers(job, result.precision, result, call); });
}

void execute(const Kernel& query, const Job& job, Result& result) {
  auto kernel = std::make_shared<CompiledKernel>();
  job.cancellably([&] {
    if (result.precision == double_bits) {
      const KernelCache::Code code = compiled(query, job.context);
      result.used_jit = code->is_compiled();
      kernel->layout = code->layout();
    } else {
      kernel->layout =
          ir::lower(*query.function, lower_options(query.options, ir::Reader::Person)).layout;
    }
  });
  if (!kernel->layout.faults.empty()) result.outcome.possible_fault = kernel->layout.faults.front();
  result.answer = std::move(kernel);
}

}  // namespace abound::api
