// All kinds of query.
#pragma once

#include <variant>

#include "api/queries/bound.h"
#include "api/queries/descend.h"
#include "api/queries/integrate.h"
#include "api/queries/jensen.h"
#include "api/queries/optimize.h"
#include "api/queries/print.h"
#include "api/queries/prove.h"
#include "api/queries/solve.h"
#include "api/view.h"

namespace abound::api {

// Each kind has `options` and an `origin`, and its header declares `execute` for it.
struct Query : std::variant<Bound, Range, Minimize, Maximize, Prove, Solve, Integrate, Jensen,
                            Descend, Kernel, Call, Print> {
  using variant::variant;
};

}  // namespace abound::api
