#include "test/unit/runtime/vector_builds.h"

namespace abound::runtime::testing {

constinit const VectorBuild two_lanes = make_vector_build<2>();

}  // namespace abound::runtime::testing
