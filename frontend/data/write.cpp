#include "frontend/data/write.h"

#include <fmt/core.h>
#include <zlib.h>

#include <bit>

#include "frontend/data/formats.h"

namespace abound::frontend {
namespace {

void put(std::string& bytes, std::uint64_t value, int width) {
  for (int i = 0; i < width; ++i) bytes.push_back(static_cast<char>(value >> (8 * i)));
}

// The part that a member's local header and its entry in the directory have in common.
std::string describe_member(const std::string& name, const std::string& contents) {
  constexpr int utf8_name = 1 << 11;
  constexpr int first_day_of_1980 = 0x21;
  std::string fields;
  put(fields, 20, 2);  // The version that is needed to read it.
  put(fields, utf8_name, 2);
  put(fields, 0, 4);  // Stored, at midnight.
  put(fields, first_day_of_1980, 2);
  put(fields, crc32_z(0, reinterpret_cast<const Bytef*>(contents.data()), contents.size()), 4);
  put(fields, contents.size(), 4);
  put(fields, contents.size(), 4);
  put(fields, name.size(), 2);
  put(fields, 0, 2);  // No extra fields.
  return fields;
}

// The bytes of a float64 .npy file.
std::string npy_bytes(const ir::Shape& shape, std::span<const double> values) {
  std::string extents;
  for (std::int64_t extent : shape) extents += fmt::format("{}, ", extent);
  std::string header =
      fmt::format("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}), }}", extents);
  // The data starts at a multiple of 64 bytes, after the magic string, the version and the length.
  header.append(63 - (header.size() + 10) % 64, ' ').push_back('\n');

  std::string bytes(npy_magic);
  put(bytes, 1, 2);
  put(bytes, header.size(), 2);
  bytes.reserve(bytes.size() + header.size() + values.size_bytes());
  bytes += header;
  for (double value : values) put(bytes, std::bit_cast<std::uint64_t>(value), 8);
  return bytes;
}

}  // namespace

std::string npz_bytes(std::span<const NamedArray> arrays) {
  std::string bytes;
  std::string directory;
  for (const NamedArray& array : arrays) {
    std::string name = array.name + ".npy";
    if (name.size() > UINT16_MAX) throw ir::Error("a variable's name is too long for a .npz file");
    std::string contents = npy_bytes(array.shape, array.values);
    std::string fields = describe_member(name, contents);
    directory += "PK\1\2";
    put(directory, 20, 2);                      // The version that made it.
    directory.append(fields).append(10, '\0');  // No comment, disk 0, no attributes.
    put(directory, bytes.size(), 4);
    directory += name;
    bytes.append("PK\3\4").append(fields).append(name).append(contents);
  }
  if (arrays.size() > UINT16_MAX || bytes.size() + directory.size() > UINT32_MAX) {
    throw ir::Error("the result is too large for a .npz file");
  }
  std::size_t directory_offset = bytes.size();
  bytes.append(directory).append("PK\5\6").append(4, '\0');
  put(bytes, arrays.size(), 2);
  put(bytes, arrays.size(), 2);
  put(bytes, directory.size(), 4);
  put(bytes, directory_offset, 4);
  put(bytes, 0, 2);  // No comment.
  return bytes;
}

}  // namespace abound::frontend
