// Arrays of regions through a kernel, and arrays of points through polynomials.
#include <algorithm>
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
constexpr std::size_t least_in_task = 8 * part_size;  // Each task allocates.

void require(bool holds, const char* message) {
  if (!holds) throw ir::Error(message);
}

// Runs `work` on the setup's threads, until it is done or Ctrl-C is pressed.
void cancellably(const Setup& setup, const std::function<void(const api::Context&)>& work) {
  without_lock(setup, [&](const api::Context& context) {
    auto in_scope = [&] {
      const runtime::Cancellation cancellation(runtime::Cancellation::Clock::time_point::max(),
                                               context.cancel);
      const runtime::CancellationScope scope(&cancellation);
      work(context);
    };
    context.arena ? context.arena->execute(in_scope) : in_scope();
  });
}

// The caller's arrays, with any strides: [case, element] for each parameter.
class Regions {
 public:
  using Arrays = std::vector<Array<const double, nb::ndim<2>>>;

  // Without centers, they are the midpoints.
  Regions(Arrays lo, Arrays hi, Arrays center)
      : lo_(std::move(lo)), hi_(std::move(hi)), center_(std::move(center)) {
    require(!lo_.empty(), "a region has a parameter");
    auto same_shape = [&](const auto& a, const auto& b) {
      return a.shape(0) == count() && b.shape(0) == count() && a.shape(1) == b.shape(1);
    };
    require(std::ranges::equal(lo_, hi_, same_shape) &&
                (center_.empty() || std::ranges::equal(lo_, center_, same_shape)),
            "the ends and the centers differ in shape");
    for (const auto& each : lo_) variables_ += each.shape(1);
  }

  std::size_t count() const { return lo_[0].shape(0); }
  std::size_t variables() const { return variables_; }

  // Checks some cases, and writes them to the start of rows of `count()` numbers.
  void copy(std::size_t first, std::size_t length, double* lo, double* hi, double* center) const {
    const runtime::RoundNearest for_midpoints;
    for (std::size_t p = 0; p < lo_.size(); ++p) {
      for (std::size_t e = 0; e < lo_[p].shape(1);
           ++e, lo += count(), hi += count(), center += count()) {
        auto fetch = [&](const Arrays& from, double* to) {
          const auto view = from[p].view();
          if (view.stride(0) == 1) return void(std::copy_n(&view(first, e), length, to));
          for (std::size_t i = 0; i < length; ++i) to[i] = view(first + i, e);
        };
        fetch(lo_, lo);
        fetch(hi_, hi);
        if (!center_.empty()) fetch(center_, center);
        for (std::size_t i = 0; i < length; ++i) {
          if (center_.empty()) center[i] = lo[i] * 0.5 + hi[i] * 0.5;
          if (is_box(lo[i], hi[i], center[i])) continue;
          if (center_.empty()) center[i] = runtime::midpoint(I::between(lo[i], hi[i]));
          if (is_box(lo[i], hi[i], center[i])) continue;
          throw ir::Error("region " + std::to_string(first + i) +
                          " has a NaN, ends in the wrong order, or a center that is outside it");
        }
      }
    }
  }

  void copy_all(const Output& lo, const Output& hi, const Output& center) const {
    for (const Output* each : {&lo, &hi, &center}) {
      require(each->size() == variables() * count(), "the arrays do not fit the regions");
    }
    if (count() > 0) copy(0, count(), lo.data(), hi.data(), center.data());
  }

 private:
  static bool is_box(double lo, double hi, double center) {
    return lo <= center && center <= hi && std::abs(center) < infinity;
  }

  Arrays lo_, hi_, center_;
  std::size_t variables_ = 0;
};

class Code {
 public:
  // With `has_ranges` the results are those of `call`, and otherwise the coefficients of every
  // term.
  Code(const Query& query, bool has_ranges, const Setup& setup) : has_ranges_(has_ranges) {
    const auto& kernel = std::get<api::Kernel>(*query.query);
    require(kernel.options.bits() == api::double_bits,
            "a kernel with `precision` takes one region at a time: use abound.call");
    cancellably(setup, [&](const api::Context& context) {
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

  void run(const Regions& regions, const Input& given, const Output& result_lo,
           const Output& result_hi, const Flags& defined, const Setup& setup) const {
    const std::size_t count = regions.count();
    auto fits = [&](const Output& array) {
      return array.shape(0) == rows() && array.shape(1) == count;
    };
    require(regions.variables() == layout().variables && fits(result_lo) && fits(result_hi) &&
                defined.size() == count && given.size() == layout().given,
            "the arrays do not fit the kernel");
    for (std::size_t i = 0; i < given.size(); ++i) {
      require(std::isfinite(given.data()[i]), "a given parameter must be finite");
    }
    auto run_task = [&](std::size_t first, std::size_t end) {
      // Inputs and results share one stride. Only the start of each row is ever touched.
      const std::size_t size = layout().variables * count;
      const auto inputs = std::make_unique_for_overwrite<double[]>(3 * size);
      double *center = inputs.get(), *lo = center + size, *hi = lo + size;
      double fault_lo[part_size], fault_hi[part_size];
      for (; first < end; first += part_size) {
        const std::size_t length = std::min(part_size, end - first);
        regions.copy(first, length, lo, hi, center);
        code_->evaluate_in_place({length, count, center, lo, hi, given.data(), given.data(),
                                  result_lo.data() + first, result_hi.data() + first, fault_lo,
                                  fault_hi});
        for (std::size_t i = 0; i < length; ++i) defined.data()[first + i] = fault_hi[i] == 0;
      }
    };
    cancellably(setup, [&](const api::Context& /*context*/) {
      codegen::in_parallel(count, work_in_task / (code_->cost() + 1) + least_in_task, run_task);
    });
  }

 private:
  bool has_ranges_;
  api::KernelCache::Code code_;
};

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
  nb::class_<Regions>(module, "Regions")
      .def(nb::init<Regions::Arrays, Regions::Arrays, Regions::Arrays>())
      .def("copy_all", &Regions::copy_all);
  module.def("evaluate", evaluate);
}

}  // namespace abound::python
