#include <cmath>
#include <nlohmann/json.hpp>

#include "api/output/fields.h"
#include "api/output/notation.h"
#include "api/output/output.h"

namespace abound::api {
namespace {

using Json = nlohmann::json;

// Long lists go out a piece at a time, so they are never whole in memory.
class JsonFields final : public Fields {
 public:
  JsonFields(const QueryView& of_query, const Result& of_result,
             const std::function<void(std::string_view)>& write)
      : Fields(of_query, of_result), write_(write) {}

  void text(Name name, std::string_view value) override { put(name, dumped(value)); }
  void flag(Name name, bool value) override { put(name, value ? "true" : "false"); }
  void integer(Name name, std::int64_t value) override { put(name, std::to_string(value)); }
  void number(Name name, double value) override {
    if (std::isinf(value)) return text(name, value > 0 ? "inf" : "-inf");
    put(name, dumped(value == 0 ? 0.0 : value));
  }
  void wide_interval(Name name, const std::string& lo, const std::string& hi) override {
    list(name, 2, [&](std::size_t end) { text(nullptr, end == 0 ? lo : hi); });
  }
  void wide_coordinate(Name name, const BigFloat& value) override {
    text(name, exact_text(value, exact_digits()));
  }
  void list(Name name, std::size_t size, const std::function<void(std::size_t)>& item) override {
    open(name, "[");
    for (std::size_t i = 0; i < size; ++i) item(i);
    close(']');
  }
  void object(Name name, const std::function<void()>& fields) override {
    open(name, "{");
    fields();
    close('}');
  }

  void finish() { write_(buffer_ + "\n"); }

 private:
  // A file's name need not be UTF-8.
  static std::string dumped(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
  }

  void put(Name name, std::string_view value) {
    constexpr std::size_t piece = 1 << 16;
    if (!std::exchange(is_first_, false)) buffer_ += ',';
    if (name) buffer_.append("\"").append(name) += "\":";
    buffer_ += value;
    if (buffer_.size() < piece) return;
    write_(buffer_);
    buffer_.clear();
  }
  void open(Name name, std::string_view bracket) {
    put(name, bracket);
    is_first_ = true;
  }
  void close(char bracket) {
    buffer_ += bracket;
    is_first_ = false;
  }

  const std::function<void(std::string_view)>& write_;
  std::string buffer_;
  bool is_first_ = true;
};

}  // namespace

void write_json(const Query& query, const Result& result, const std::string& file,
                const std::function<void(std::string_view)>& write, bool is_sparse) {
  const QueryView seen = view(query);
  JsonFields json(seen, result, write);
  json.is_sparse = is_sparse;
  json.object(nullptr, [&] { json.write_result(file); });
  json.finish();
}

}  // namespace abound::api
