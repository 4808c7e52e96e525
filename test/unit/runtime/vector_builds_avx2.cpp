#include "test/unit/runtime/vector_builds.h"

namespace abound::runtime::testing {

constinit const VectorBuild four_lanes = make_vector_build<4>();
constinit const VectorBuild eight_lanes = make_vector_build<8>();

}  // namespace abound::runtime::testing
