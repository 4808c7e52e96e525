#include "frontend/elaborate/environment.h"

#include <fmt/core.h>

#include "frontend/limits.h"

namespace abound::frontend {

// A long chain of lets would overflow the stack if each freed the one before it.
Let::~Let() {
  while (!uses.empty()) {
    std::shared_ptr<Let> last = std::move(uses.back());
    uses.pop_back();
    if (last.use_count() > 1) continue;
    uses.insert(uses.end(), last->uses.begin(), last->uses.end());
    last->uses.clear();
  }
}

void Scope::bind(std::string_view name, ir::Value value) {
  std::size_t& latest = latest_[name];
  bindings_.push_back({name, value, latest});
  latest = bindings_.size();
}

std::optional<ir::Value> Scope::find(std::string_view name) const {
  auto latest = latest_.find(name);
  if (latest == latest_.end() || latest->second <= first_visible_) return std::nullopt;
  return bindings_[latest->second - 1].value;
}

std::vector<std::string_view> Scope::names() const {
  std::vector<std::string_view> names;
  for (std::size_t i = first_visible_; i < bindings_.size(); ++i)
    names.push_back(bindings_[i].name);
  return names;
}

void Scope::restore(Mark mark) {
  for (; bindings_.size() > mark.size; bindings_.pop_back()) {
    latest_[bindings_.back().name] = bindings_.back().hides;
  }
  first_visible_ = mark.first_visible;
}

Environment::Environment(const Globals& globals, const Sources& sources, SourceRef source)
    : globals_(globals),
      sources_(sources),
      source_(std::move(source)),
      expansion_left_(limits::expansion + std::ssize(source_->text)),
      operations_left_(limits::total_operations + std::ssize(source_->text)) {}

const Global* Environment::find(std::string_view name) const {
  auto found = globals_.find(name);
  return found == globals_.end() ? nullptr : &found->second;
}

void Environment::refuse_expansion(ir::Location where) {
  throw ir::Error(
      fmt::format("with its calls and loops written out, the program passes the limit of "
                  "{} subexpressions",
                  limits::expansion),
      where, "name a repeated value with let, or work on whole tensors, as in sum(w^2)");
}

void Environment::spend_operations(const ir::Function& function, ir::Location where) {
  operations_left_ -= std::ssize(function.nodes);
  if (operations_left_ >= 0) return;
  throw ir::Error(
      fmt::format("the statements up to here pass the limit of {} operations in one file",
                  limits::total_operations),
      where, "put some queries in another file");
}

const Array& Environment::load(const DataRequest& request, ir::Location where) {
  if (auto found = loaded_.find(request); found != loaded_.end()) return found->second;
  Array array = read_data(request, where);
  constexpr std::int64_t cost_of_opening = 100;
  spend_expansion(cost_of_opening + std::ssize(array.data->exact), where);
  loaded_elements_ += ir::element_count(array.shape);
  if (loaded_elements_ > limits::loaded_elements) {
    throw ir::Error(
        fmt::format("the data up to here is past the limit of {} numbers in one program",
                    limits::loaded_elements),
        where);
  }
  return loaded_[request] = std::move(array);
}

}  // namespace abound::frontend
