// Work on several threads, in the caller's rounding mode and precision.
#pragma once

#include <cstddef>
#include <functional>

namespace abound::solvers::integration {

// Covers [0, count) with calls of `body`, on ranges of about `grain` or more. Needs RoundUpward.
void in_parallel(std::size_t count, std::size_t grain,
                 const std::function<void(std::size_t first, std::size_t end)>& body);

}  // namespace abound::solvers::integration
