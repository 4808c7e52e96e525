// Memory for vectors of intervals.
#pragma once

#include <cstdlib>
#include <memory>
#include <vector>

#include "runtime/interval.h"

namespace abound::codegen {

// Throws ir::Error unless the machine has room for so much.
void check_memory(double bytes);

template <class Real>
class Memory {
 public:
  Memory() = default;
  explicit Memory(std::size_t intervals) : intervals_(intervals) {}

  void* data() { return intervals_.data(); }

 private:
  std::vector<runtime::Interval<Real>> intervals_;
};

// Aligned for any vector, and not initialised.
template <>
class Memory<double> {
 public:
  Memory() = default;
  // Throws ir::Error if there is none to be had.
  explicit Memory(std::size_t intervals);

  void* data() { return bytes_.get(); }
  std::size_t size() const { return intervals_; }

 private:
  struct Free {
    void operator()(void* bytes) const { std::free(bytes); }
  };
  std::unique_ptr<void, Free> bytes_;
  std::size_t intervals_ = 0;
};

}  // namespace abound::codegen
