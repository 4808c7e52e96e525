// NumPy's .npy format: a magic string, a Python dictionary that describes the array, and its bytes.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

#include "frontend/data/formats.h"
#include "frontend/text/encoding.h"
#include "ir/limits.h"

namespace abound::frontend {
namespace {

struct Header {
  char kind = 0;  // f, i, u or b.
  std::size_t width = 0;
  bool big_endian = false;
  bool fortran_order = false;
  ir::Shape shape;
};

ir::Error damaged_header() { return ir::Error("its header is damaged"); }

void skip_any(std::string_view& text, std::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

// The text from where the value of `key` starts.
std::string_view field(std::string_view dictionary, std::string_view key) {
  std::size_t at = dictionary.find(key);
  if (at == std::string_view::npos || at != dictionary.rfind(key)) throw damaged_header();
  dictionary.remove_prefix(at + key.size());
  skip_any(dictionary, "'\": ");
  return dictionary;
}

void read_type(std::string_view text, Header& header) {
  std::string_view type = text.substr(0, text.find_first_of("'\""));
  constexpr std::string_view known[] = {"f2", "f4", "f8", "i1", "i2", "i4",
                                        "i8", "u1", "u2", "u4", "u8", "b1"};
  if (type.empty() || std::string_view("<>|=").find(type[0]) == std::string_view::npos ||
      std::ranges::find(known, type.substr(1)) == std::end(known)) {
    throw ir::Error(
        text.starts_with('[')
            ? "its elements are records, not numbers"
            : fmt::format("its elements have the type {}, not floats or integers of up to 64 bits",
                          quote(type)),
        {}, "save it after .astype(float)");
  }
  header.big_endian = type[0] == '>';
  header.kind = type[1];
  header.width = type[2] - '0';
}

ir::Shape read_shape(std::string_view text) {
  if (!text.starts_with('(')) throw damaged_header();
  text.remove_prefix(1);
  ir::Shape shape;
  for (skip_any(text, " "); !text.starts_with(')'); skip_any(text, "L, ")) {
    std::int64_t extent = 0;
    auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), extent);
    if (error != std::errc() || extent < 0) throw damaged_header();
    if (extent == 0) throw ir::Error("its array has no elements");
    if (shape.size() == ir::limits::rank)
      throw ir::Error(fmt::format("it has more than the limit of {} axes", ir::limits::rank));
    shape.push_back(extent);
    text.remove_prefix(end - text.data());
  }
  return shape;
}

// Also checks that the rest of the stream is what the header promises.
Header read_header(const ByteStream& stream) {
  std::uint64_t left = stream.size;
  auto take = [&](std::size_t count) {
    if (count > left)
      throw ir::Error(fmt::format("it is cut off in its header, at byte {}", stream.size));
    left -= count;
    return stream.take(count);
  };
  if (take(npy_magic.size()) != npy_magic) throw ir::Error("it is not a NumPy array");
  int version = static_cast<unsigned char>(take(2)[0]);
  if (version < 1 || version > 3)
    throw ir::Error(fmt::format("version {} of the format is unknown", version));
  std::uint64_t length = little_endian(take(version == 1 ? 2 : 4));
  constexpr std::uint64_t longest = 1 << 20;
  if (length > longest) throw damaged_header();
  std::string_view dictionary = take(length);

  Header header;
  read_type(field(dictionary, "descr"), header);
  std::string_view order = field(dictionary, "fortran_order");
  header.fortran_order = order.starts_with("True");
  if (!header.fortran_order && !order.starts_with("False")) throw damaged_header();
  header.shape = read_shape(field(dictionary, "shape"));

  std::int64_t count = ir::element_count(header.shape);
  if (count > ir::limits::elements) {
    throw ir::Error(fmt::format("its shape {} is past the limit of {} elements",
                                ir::to_string(header.shape), ir::limits::elements));
  }
  if (std::uint64_t needed = count * header.width; needed != left) {
    throw ir::Error(fmt::format(
        "it {} byte {}: the shape {} needs {} bytes of data, and there are {}",
        needed > left ? "is cut off at" : "goes on after",
        stream.size - left + std::min(needed, left), ir::to_string(header.shape), needed, left));
  }
  return header;
}

double from_half(std::uint64_t bits) {
  int exponent = static_cast<int>(bits >> 10 & 31);
  auto fraction = static_cast<double>(bits & 1023);
  double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  if (exponent == 31) size = fraction == 0 ? INFINITY : NAN;
  return bits >> 15 ? -size : size;
}

// The row-major position of each element, in the order of the file.
class Positions {
 public:
  explicit Positions(const Header& header) {
    std::int64_t stride = ir::element_count(header.shape);
    if (!header.fortran_order) axes_.push_back({stride, 1});
    for (std::int64_t extent : header.fortran_order ? header.shape : ir::Shape{})
      axes_.push_back({extent, stride /= extent});
  }

  std::int64_t next() {
    std::int64_t current = position_;
    for (auto& [extent, stride, index] : axes_) {
      position_ += stride;
      if (++index < extent) break;
      position_ -= extent * stride;
      index = 0;
    }
    return current;
  }

 private:
  struct Axis {
    std::int64_t extent, stride, index = 0;
  };
  std::vector<Axis> axes_;
  std::int64_t position_ = 0;
};

class Decoder {
 public:
  explicit Decoder(const Header& header) : header_(header), positions_(header) {
    data_.lo.resize(ir::element_count(header.shape));
  }

  void decode(std::string_view bytes) {
    switch (header_.width) {
      case 1:
        return decode_as<std::uint8_t>(bytes);
      case 2:
        return decode_as<std::uint16_t>(bytes);
      case 4:
        return decode_as<std::uint32_t>(bytes);
      default:
        return decode_as<std::uint64_t>(bytes);
    }
  }

  std::shared_ptr<const ir::Data> finish() {
    return std::make_shared<const ir::Data>(std::move(data_));
  }

 private:
  template <class Bits>
  void decode_as(std::string_view bytes) {
    bool swapped = header_.big_endian != (std::endian::native == std::endian::big);
    for (std::size_t at = 0; at < bytes.size(); at += sizeof(Bits)) {
      Bits bits;
      std::memcpy(&bits, bytes.data() + at, sizeof bits);
      if (swapped) bits = __builtin_bswap64(bits) >> (64 - 8 * sizeof bits);
      if (header_.kind == 'i') {
        store_integer(static_cast<std::make_signed_t<Bits>>(bits));
      } else if (header_.kind == 'b') {
        store(bits == 0 ? 0 : 1);
      } else if (header_.kind == 'u') {
        store_integer(bits);
      } else if constexpr (sizeof bits == 8) {
        store(std::bit_cast<double>(bits));
      } else if constexpr (sizeof bits == 4) {
        store(std::bit_cast<float>(bits));
      } else {
        store(from_half(bits));
      }
    }
  }

  std::int64_t store(double value) {
    std::int64_t position = positions_.next();
    if (!std::isfinite(value)) throw not_finite(position, value);
    data_.lo[position] = value;
    if (!data_.hi.empty()) data_.hi[position] = value;
    return position;
  }

  // Past 2^53 an integer may lie between two doubles.
  template <class Integer>
  void store_integer(Integer integer) {
    auto near = static_cast<double>(integer);
    std::int64_t position = store(near);
    if (std::abs(near) < 0x1p53 || static_cast<__int128>(near) == integer) return;
    if (data_.hi.empty()) data_.hi = data_.lo;
    if (static_cast<__int128>(near) < integer) {
      data_.hi[position] = std::nextafter(near, INFINITY);
    } else {
      data_.lo[position] = std::nextafter(near, -INFINITY);
    }
  }

  ir::Error not_finite(std::int64_t position, double value) const {
    ir::Shape index = header_.shape;
    for (std::size_t axis = index.size(); axis-- > 0; position /= header_.shape[axis])
      index[axis] = position % header_.shape[axis];
    return ir::Error(fmt::format("element {} is {}, not a real number", ir::to_string(index),
                                 std::isnan(value) ? "NaN" : "infinite"));
  }

  const Header& header_;
  Positions positions_;
  ir::Data data_;
};

}  // namespace

Array read_npy(const ByteStream& stream) {
  Header header = read_header(stream);
  Decoder decoder(header);
  constexpr std::size_t chunk = 1 << 16;
  for (std::size_t left = ir::element_count(header.shape) * header.width; left > 0;) {
    std::size_t count = std::min(left, chunk);
    decoder.decode(stream.take(count));
    left -= count;
  }
  return {decoder.finish(), header.shape};
}

}  // namespace abound::frontend
