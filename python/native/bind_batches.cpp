// Arrays of regions through a kernel, and arrays of points through polynomials.
#include <cmath>

#include "codegen/threads.h"
#include "python/native/running.h"
#include "runtime/rounding.h"

namespace abound::python {
namespace {

using runtime::infinity;
using I = runtime::Interval<double>;
// Value j of case i is at [j, i].
using Input = Array<const double, nb::ndim<2>, nb::c_contig>;
using Output = Array<double, nb::ndim<2>, nb::c_contig>;
using Flags = Array<bool, nb::ndim<1>, nb::c_contig>;

// Few enough to stay in the cache between the check and the kernel.
constexpr std::size_t part_size = 512;
// In interval operations: what pays for handing work to another thread.
constexpr std::size_t work_in_task = 1 << 20;

void require(bool holds, const char* message) {
  if (!holds) throw ir::Error(message);
}

class Code {
 public:
  // With `has_ranges` the results are those of `call`, and otherwise the coefficients of every
  // term.
  Code(const Query& query, bool has_ranges, const Setup& setup) : has_ranges_(has_ranges) {
    const auto& kernel = std::get<api::Kernel>(*query.query);
    require(kernel.options.bits() == api::double_bits,
            "a kernel with `precision` takes one region at a time: use abound.call");
    without_lock(setup, [&](const api::Context& context) {
      const runtime::Cancellation cancellation(runtime::Cancellation::Clock::time_point::max(),
                                               context.cancel);
      const runtime::CancellationScope scope(&cancellation);
      const runtime::RoundNearest for_lowering;
      code_ = context.kernels->compiled(
          kernel.function,
          api::lower_options(kernel.options, has_ranges ? ir::Reader::Person : ir::Reader::Kernel),
          context.engine);
    });
  }

  const ir::Layout& layout() const { return code_->layout(); }
  std::size_t rows() const { return has_ranges_ ? layout().fault_slot() : layout().range_slot(0); }
  bool is_compiled() const { return code_->is_compiled(); }

  void run(const Input& lo, const Input& hi, const Input& center, const Input& given,
           const Output& result_lo, const Output& result_hi, const Flags& defined,
           const Setup& setup) const {
    const std::size_t count = defined.size();
    auto fits = [&](const auto& array, std::size_t height) {
      return array.shape(0) == height && array.shape(1) == count;
    };
    require(fits(lo, layout().variables) && fits(hi, layout().variables) &&
                fits(center, layout().variables) && fits(result_lo, rows()) &&
                fits(result_hi, rows()) && given.size() == layout().given,
            "the arrays do not fit the kernel");
    for (std::size_t i = 0; i < given.size(); ++i) {
      require(std::isfinite(given.data()[i]), "a given parameter must be finite");
    }
    const runtime::execute::Batch<double> all = {
        count,        count,        center.data(),    lo.data(),        hi.data(),
        given.data(), given.data(), result_lo.data(), result_hi.data(), nullptr,
        nullptr};
    without_lock(setup, [&](const api::Context& context) {
      auto work = [&] {
        const runtime::Cancellation cancellation(runtime::Cancellation::Clock::time_point::max(),
                                                 context.cancel);
        const runtime::CancellationScope scope(&cancellation);
        codegen::in_parallel(count, work_in_task / (code_->cost() + 1) + part_size,
                             [&](std::size_t first, std::size_t end) {
                               for (; first < end; first += part_size) {
                                 run_part(all.part(first, std::min(part_size, end - first)), first,
                                          defined.data());
                               }
                             });
      };
      context.arena ? context.arena->execute(work) : work();
    });
  }

 private:
  void run_part(runtime::execute::Batch<double> part, std::size_t first, bool* defined) const {
    for (std::size_t row = 0; row < layout().variables * part.stride; row += part.stride) {
      for (std::size_t at = row; at < row + part.count; ++at) {
        const double center = part.center[at];
        if (part.lo[at] <= center && center <= part.hi[at] && std::abs(center) < infinity) continue;
        throw ir::Error("region " + std::to_string(first + at - row) +
                        " has a NaN, ends in the wrong order, or a center that is outside it");
      }
    }
    double fault_lo[part_size], fault_hi[part_size];
    part.fault_lo = fault_lo;
    part.fault_hi = fault_hi;
    code_->evaluate_in_place(part);
    for (std::size_t i = 0; i < part.count; ++i) defined[first + i] = fault_hi[i] == 0;
  }

  bool has_ranges_;
  api::KernelCache::Code code_;
};

// The default center, as `bound` has it. What is no interval gives what `Code::run` refuses.
void find_midpoints(const Input& lo, const Input& hi, const Output& center) {
  require(lo.size() == center.size() && hi.size() == center.size(), "the arrays differ in size");
  const runtime::RoundNearest nearest;
  for (std::size_t i = 0; i < center.size(); ++i) {
    center.data()[i] = runtime::midpoint(I::between(lo.data()[i], hi.data()[i]));
  }
}

// These may be broadcast, and so have any strides.
using Coefficients = Array<const double, nb::ndim<3>>;  // [point, output, term]
using Coordinates = Array<const double, nb::ndim<2>>;   // [point, variable]

// The polynomials about `center` at the points `x`, with outward rounding.
void evaluate(const std::vector<std::vector<std::uint32_t>>& terms, const Coefficients& lo,
              const Coefficients& hi, const Coordinates& center, const Coordinates& x,
              const Output& least, const Output& greatest) {
  const std::size_t points = x.shape(0), variables = x.shape(1), outputs = lo.shape(1);
  bool fits = center.shape(0) == points && center.shape(1) == variables &&
              least.size() == points * outputs && greatest.size() == least.size();
  for (const Coefficients* each : {&lo, &hi}) {
    fits = fits && each->shape(0) == points && each->shape(1) == outputs &&
           each->shape(2) == terms.size();
  }
  for (const auto& term : terms) {
    for (const std::uint32_t variable : term) fits = fits && variable < variables;
  }
  require(fits, "the arrays do not fit the polynomials");

  const nb::gil_scoped_release others_may_run;
  const runtime::RoundUpward upward;
  std::vector<I> monomials(terms.size());
  for (std::size_t p = 0; p < points; ++p) {
    for (std::size_t t = 0; t < terms.size(); ++t) {
      monomials[t] = I::point(1.0);
      for (const std::uint32_t v : terms[t]) {
        monomials[t] = monomials[t] * (I::point(x(p, v)) - I::point(center(p, v)));
      }
    }
    for (std::size_t o = 0; o < outputs; ++o) {
      I sum = I::point(0.0);
      for (std::size_t t = terms.size(); t-- > 0;) {
        sum = sum + I::between(lo(p, o, t), hi(p, o, t)) * monomials[t];
      }
      least.data()[p * outputs + o] = sum.lo() + 0.0;
      greatest.data()[p * outputs + o] = sum.hi + 0.0;
    }
  }
}

}  // namespace

void bind_batches(nb::module_& module) {
  nb::class_<Code>(module, "Code")
      .def(nb::init<const Query&, bool, const Setup&>())
      .def_prop_ro("terms", [](const Code& code) { return to_factors(code.layout().terms); })
      .def_prop_ro("degree", [](const Code& code) { return code.layout().degree; })
      .def_prop_ro("rows", &Code::rows)
      .def_prop_ro("is_compiled", &Code::is_compiled)
      .def("run", &Code::run);
  module.def("find_midpoints", find_midpoints);
  module.def("evaluate", evaluate);
}

}  // namespace abound::python
