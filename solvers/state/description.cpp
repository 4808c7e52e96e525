#include "solvers/state/description.h"

#include "codegen/digest.h"

namespace abound::solvers {

std::string data_bytes(const ir::Data& data) {
  ir::Encoder out;
  out(data);
  return std::move(out.bytes);
}

const std::string& DataNames::of(const ir::DataPointer& data) {
  auto found = names_.find(data);
  if (found == names_.end()) found = names_.emplace(data, codegen::digest(data_bytes(*data))).first;
  return found->second;
}

void Description::add_function(const ir::Function& function) {
  auto name_of = [&](const ir::DataPointer& tensor) {
    return data.emplace(names_->of(tensor), tensor).first->first;
  };
  ir::encode(function, name_of, *this);
}

std::string Description::name() const { return codegen::digest(bytes); }

}  // namespace abound::solvers
