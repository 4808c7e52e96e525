// The elementary functions behind one signature, for a tape's table of them.
#pragma once

#include "runtime/enclosure.h"
#include "runtime/execute/tape.h"
#include "runtime/functions/all.h"

namespace abound::runtime::execute {

template <class F, CallKind kind, class L>
ABOUND_INLINE void call_elementary(const void* center, const void* range, const void* parameter,
                                   int degree, void* results) {
  const auto& y = *static_cast<const Interval<L>*>(range);
  const auto& p = *static_cast<const Interval<L>*>(parameter);
  auto* out = static_cast<Interval<L>*>(results);
  if constexpr (kind == CallKind::Outside) *out = outside<F>(y, p);
  if constexpr (kind == CallKind::Image) *out = image<F>(y, p);
  if constexpr (kind == CallKind::Derivatives) derivatives<F>(y, p, degree, out);
  if constexpr (kind == CallKind::Enclose) {
    enclose<F>(*static_cast<const Interval<L>*>(center), y, p, degree, out);
  }
}

}  // namespace abound::runtime::execute
