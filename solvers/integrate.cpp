#include "solvers/integrate.h"

#include <cmath>

#include "solvers/integration/assembly.h"
#include "solvers/integration/methods.h"
#include "solvers/region/domain_proof.h"

namespace abound::solvers {
namespace {

using namespace integration;
using runtime::BigFloat;

constexpr double most_grid_cells = 1e12;

template <class Real>
void check_grid(const Region<Real>& region, std::int64_t cells) {
  for (const Extent<Real>& extent : region) {
    if (!is_bounded(extent.outer())) {
      throw ir::Error("a uniform grid needs finite limits", {}, "leave out `cells`");
    }
  }
  if (cells < 1 || std::pow(cells, region.size()) > most_grid_cells) {
    throw ir::Error("a grid must have between 1 and 10^12 cells", {},
                    "`cells` counts the cells along each variable");
  }
}

// The highest derivative to bound. More digits call for higher orders, but a derivative of order k
// costs about k^2 / 2 times the function along each variable, and that must stay affordable.
template <class Real>
int choose_degree(const Settings& settings, const codegen::Evaluator<Real>& values) {
  // Each further derivative is good for about two and a half bits.
  auto is_enough = [&](int degree) {
    const int bits = 5 * degree / 2 + 8;
    return bits >= bits_of<Real>() - 8 ||
           max(settings.tolerance.absolute, settings.tolerance.relative) >=
               power_of_half<BigFloat>(bits);
  };
  int degree = values.layout().variables == 1 ? 12 : 16;
  while (degree < ir::limits::degree && !is_enough(degree)) degree += 4;
  const double cost = 0.5 * values.cost() * values.layout().variables;
  while (degree > 2 && cost * degree * degree > 0.5 * ir::limits::instructions) degree -= 2;
  return degree;
}

template <class Real>
Integral<Real> find_integral(codegen::Compiler<Real>& compiler, const ir::Function& function,
                             const Region<Real>& region, const Settings& settings,
                             const Quadrature& quadrature, int depth);

// Pieces of pieces go no deeper than this. It also marks one that has to stay whole.
constexpr int deepest_piece = 4;

// Starts again with BigFloats, whose exponents have room, and keeps the better of the two results.
void retry_without_overflow(const ir::Function& function, const Region<double>& region,
                            const Settings& settings, const Quadrature& quadrature,
                            Integral<double>& result) {
  using runtime::convert;
  runtime::CancellationScope shielded(nullptr);
  runtime::WorkingPrecision precision(64);
  Region<BigFloat> wide_region;
  for (const Extent<double>& each : region) {
    wide_region.push_back({convert<BigFloat>(each.lo), convert<BigFloat>(each.hi), each.exact_lo,
                           each.exact_hi, each.is_unbounded_below, each.is_unbounded_above});
  }
  codegen::Compiler<BigFloat> compiler;
  Settings stricter = settings;  // To leave room for rounding the result to doubles.
  stricter.tolerance.absolute = settings.tolerance.absolute * 0.5;
  stricter.tolerance.relative = settings.tolerance.relative * 0.5;
  Integral<BigFloat> wide =
      find_integral(compiler, function, wide_region, stricter, quadrature, deepest_piece);

  result.value = intersect(result.value, convert<double>(wide.value));
  result.cells = wide.cells;
  result.kept = std::move(wide.kept);
  result.lowering_seconds = wide.lowering_seconds;
  result.stop = wide.stop;
  result.obstacle = std::move(wide.obstacle);
  if (!settings.tolerance.admits(result.value)) {
    result.status = Status::Budget;
    if (result.stop == Stop::None) result.stop = Stop::Precision;
  }
}

// Its possible fault may be a false alarm.
template <class Real>
Integral<Real> find_integral(codegen::Compiler<Real>& compiler, const ir::Function& function,
                             const Region<Real>& region, const Settings& settings,
                             const Quadrature& quadrature, int depth) {
  std::chrono::duration<double> lowering{0};
  auto compile = [&](int degree) -> const codegen::Evaluator<Real>& {
    const auto start = Settings::Clock::now();
    const auto& evaluator =
        compiler.compile(function, lower_options(degree, ir::Method::Fast, quadrature.bilinear));
    lowering += Settings::Clock::now() - start;
    return evaluator;
  };

  if (quadrature.cells && settings.crew)
    throw ir::Error("a uniform grid cannot run on an executor", {}, "leave out `cells`");
  if (quadrature.cells) check_grid(region, *quadrature.cells);
  Mesh<Real> covering = cover(region);
  const bool covering_is_empty = covering.size() == 0;
  Integral<Real> result;
  result.possible_fault = ir::first_fault(function);
  auto find_value = [&] {
    if (covering_is_empty) {
      result.value = Interval<Real>::point(0.0);
    } else if (quadrature.cells) {
      result = integrate_on_grid(compile(quadrature.degree.value_or(2)), std::move(covering),
                                 *quadrature.cells, settings);
    } else {
      const auto& values = compile(0);
      if (const Pieces<Real> pieces =
              depth < deepest_piece ? take_apart(function, values, region) : Pieces<Real>();
          !pieces.all.empty()) {
        runtime::CancellationScope shielded(nullptr);
        auto of_piece = [&](const Piece<Real>& piece, const Settings& own) {
          return find_integral(compiler, piece.integrand, piece.region, own, quadrature,
                               pieces.are_final ? deepest_piece : depth + 1);
        };
        result = assemble<Real>(pieces, of_piece, settings);
        result.possible_fault = ir::first_fault(function);
        return;
      }
      const int degree = quadrature.degree ? *quadrature.degree : choose_degree(settings, values);
      const auto start = Settings::Clock::now();
      const Integrand<Real> integrand(compiler, function, values, degree, quadrature.bilinear,
                                      region, settings);
      lowering += Settings::Clock::now() - start;
      Attempt<Real> attempt = integrate_adaptively(integrand, std::move(covering));
      if constexpr (std::is_same_v<Real, double>) {
        if (attempt.overflowed)
          retry_without_overflow(function, region, settings, quadrature, attempt);
      }
      result = std::move(attempt);
    }
  };
  if (const Stop stop = settings.within_time(find_value); stop != Stop::None) {
    result.status = Status::Budget;
    result.stop = stop;
  }
  result.lowering_seconds += lowering.count();
  return result;
}

}  // namespace

template <class Real>
Integral<Real> integrate(codegen::Compiler<Real>& compiler, const ir::Function& function,
                         const Region<Real>& region, const Settings& settings,
                         const Quadrature& quadrature) {
  runtime::RoundUpward upward;
  Integral<Real> result = find_integral(compiler, function, region, settings, quadrature, 0);
  // The cells were cut for the integral's sake, so finer ones may yet prove the function defined.
  if (result.possible_fault) {
    settings.within_time(
        [&] { result.possible_fault = find_possible_fault(compiler, function, region, settings); });
  }
  return result;
}

template Integral<double> integrate(codegen::Compiler<double>&, const ir::Function&,
                                    const Region<double>&, const Settings&, const Quadrature&);
template Integral<BigFloat> integrate(codegen::Compiler<BigFloat>&, const ir::Function&,
                                      const Region<BigFloat>&, const Settings&, const Quadrature&);

}  // namespace abound::solvers
