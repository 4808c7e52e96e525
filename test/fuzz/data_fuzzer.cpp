// Any bytes, as a data file, give finite numbers of the stated shape, or an error.
#include <cmath>

#include "frontend/data/read.h"
#include "frontend/data/write.h"
#include "test/fuzz/fuzz.h"

using namespace abound;
using fuzz::require;

namespace {

void require_consistent(const frontend::Array& array) {
  const ir::Data& data = *array.data;
  require(std::ssize(data.lo) == ir::element_count(array.shape), "the shape is wrong");
  require(data.upper().size() == data.lo.size(), "an end is missing");
  require(data.exact.empty() || data.exact.size() == data.lo.size(), "an exact value is missing");
  for (std::size_t i = 0; i < data.lo.size(); ++i) {
    double lo = data.lo[i];
    double hi = data.upper()[i];
    require(std::isfinite(lo) && std::isfinite(hi) && lo <= hi, "an element is no interval");
    if (data.exact.empty()) continue;
    // The fast reader of decimals against exact arithmetic.
    auto narrowest = data.exact[i].to_interval<double>();
    require(lo == narrowest.lo() && hi == narrowest.hi, "an element is misread",
            data.exact[i].to_string());
  }
}

void require_round_trip(const frontend::Array& array) {
  frontend::NamedArray named{"w", array.shape, array.data->lo};
  frontend::Array copy = frontend::decode_data(frontend::npz_bytes({&named, 1}), {.name = "w"});
  require(copy.shape == array.shape && copy.data->lo == array.data->lo, "a saved array differs");
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  const frontend::DataRequest requests[] = {{}, {.name = "a"}, {.skip = 1, .decimal = ","}};
  for (const frontend::DataRequest& request : requests) {
    frontend::Array array;
    try {
      array = frontend::decode_data(fuzz::as_text(bytes, size), request);
    } catch (const ir::Error& error) {
      require(std::string_view(error.what()).size() + error.hint.size() < 1000,
              "the error is too long");
      continue;
    }
    require_consistent(array);
    require_round_trip(array);
  }
  return 0;
}
