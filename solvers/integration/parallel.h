#pragma once

#include <cstddef>
#include <functional>

namespace abound::solvers::integration {

void in_parallel(std::size_t count, std::size_t grain,
                 const std::function<void(std::size_t first, std::size_t end)>& body);

}
