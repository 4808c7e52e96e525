// The reader of each format. Their errors follow the words "cannot load FILE: ".
#pragma once

#include <functional>

#include "frontend/data/read.h"

namespace abound::frontend {

inline constexpr std::string_view npy_magic = "\x93NUMPY";

// Bytes that are read once, in order.
struct ByteStream {
  std::uint64_t size = 0;  // As far as the container knows.
  // The next bytes, valid until the next call. Never asked for more than `size` in all.
  std::function<std::string_view(std::size_t count)> take;

  static ByteStream of(std::string_view bytes);
};

Array read_npy(const ByteStream& stream);
Array read_npz(std::string_view bytes, std::string_view name);
Array read_table(std::string_view bytes, const DataRequest& request);

// The unsigned little-endian integer that all of `bytes` spell.
inline std::uint64_t little_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (std::size_t i = bytes.size(); i-- > 0;)
    value = value << 8 | static_cast<unsigned char>(bytes[i]);
  return value;
}

}  // namespace abound::frontend
