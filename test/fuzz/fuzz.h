// What the fuzz targets share.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string_view>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size);

namespace abound::fuzz {

inline std::string_view as_text(const std::uint8_t* bytes, std::size_t size) {
  return {reinterpret_cast<const char*>(bytes), size};
}

inline void require(bool holds, std::string_view problem, std::string_view context = {}) {
  if (holds) return;
  for (std::string_view line : {problem, context}) {
    std::fprintf(stderr, "%.*s\n", static_cast<int>(line.size()), line.empty() ? "" : line.data());
  }
  std::abort();
}

}  // namespace abound::fuzz
