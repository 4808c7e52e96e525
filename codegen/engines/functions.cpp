#include "codegen/functions.h"

#include "codegen/engines/big_runtime.h"
#include "codegen/engines/instruction_set.h"
#include "runtime/point/functions.h"

namespace abound::codegen {
namespace {

using execute::CallKind;
using runtime::Elementary;
using runtime::Interval;

template <class Real>
void call(Elementary function, CallKind kind, const Interval<Real>& range,
          const Interval<Real>& parameter, int degree, Interval<Real>* results) {
  const Interval<Real> operands[] = {range, range, parameter};
  const std::uint32_t callee = execute::callee(function, kind);
  if constexpr (std::is_same_v<Real, double>) {
    const Runtime<double>& host = instruction_set_for_few().runtime;
    host.executor->call(host.functions[callee], operands, degree, degree + 1, results);
  } else {
    execute::big_float_executor.call(execute::big_float_functions[callee], operands, degree,
                                     degree + 1, results);
  }
}

}  // namespace

template <class Real>
auto Functions<Real>::outside(Elementary function, const I& range, const I& parameter) -> I {
  I result;
  call(function, CallKind::Outside, range, parameter, 0, &result);
  return result;
}

template <class Real>
auto Functions<Real>::image(Elementary function, const I& range, const I& parameter) -> I {
  I result;
  call(function, CallKind::Image, range, parameter, 0, &result);
  return result;
}

template <class Real>
auto Functions<Real>::derivatives(Elementary function, const I& range, int degree,
                                  const I& parameter) -> std::vector<I> {
  std::vector<I> results(degree + 1);
  call(function, CallKind::Derivatives, range, parameter, degree, results.data());
  return results;
}

template <class Real>
auto Functions<Real>::pi() -> I {
  return runtime::pi<Real>();
}

template struct Functions<double>;
template struct Functions<runtime::BigFloat>;

}  // namespace abound::codegen
