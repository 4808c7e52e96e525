// How `bound` and `kernel` statements are lowered, and the kernels that are compiled so far.
#pragma once

#include <map>
#include <mutex>

#include "tools/result.h"

namespace abound::tools {

// For method=sharp, the enclosure that is then refined.
ir::LowerOptions lower_options(const frontend::Options& options, ir::Reader reader);

// A kernel's code is freed once its definition is gone. Safe to use from several threads.
class KernelCache {
 public:
  explicit KernelCache(codegen::Engine engine) : engine_(engine) {}

  std::shared_ptr<const codegen::Enclosure<double>> compiled(const QueryPointer& kernel);

 private:
  codegen::Engine engine_;
  std::mutex mutex_;
  std::map<std::weak_ptr<const frontend::Query>, std::shared_ptr<const codegen::Enclosure<double>>,
           std::owner_less<>>
      enclosures_;
};

}  // namespace abound::tools
