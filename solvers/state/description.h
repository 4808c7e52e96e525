// A problem as bytes: to tell whether a saved search is of the same one, or to send it to a worker.
#pragma once

#include "ir/encoding.h"

namespace abound::solvers {

// Names tensors by their contents, and reads each only once. For one thread.
class DataNames {
 public:
  const std::string& of(const ir::DataPointer& data);

 private:
  std::map<ir::DataPointer, std::string> names_;
};

using NamedData = std::map<std::string, ir::DataPointer>;

class Description : public ir::Encoder {
 public:
  explicit Description(DataNames& names) : names_(&names) {}

  void add_function(const ir::Function& function);
  // Equal only for equal bytes and equal tensors.
  std::string name() const;

  NamedData data;  // The tensors of its functions.

 private:
  DataNames* names_;
};

std::string data_bytes(const ir::Data& data);

}  // namespace abound::solvers
