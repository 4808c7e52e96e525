// NumPy's .npz format: a zip archive of .npy files, stored or deflated.
#define ZLIB_CONST
#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>

#include "frontend/data/formats.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"

namespace abound::frontend {
namespace {

ir::Error damaged() { return ir::Error("the archive is damaged"); }

// Reads the fields of a record in turn, and never past its end.
class Fields {
 public:
  Fields(std::string_view bytes, std::uint64_t offset) : rest_(bytes) { take(offset); }

  bool empty() const { return rest_.empty(); }
  std::string_view take(std::uint64_t count) {
    if (count > rest_.size()) throw damaged();
    std::string_view front = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return front;
  }
  std::uint64_t integer(std::size_t width) { return little_endian(take(width)); }
  void expect(std::string_view signature) {
    if (take(signature.size()) != signature) throw damaged();
  }

 private:
  std::string_view rest_;
};

struct Member {
  std::string_view file;
  std::string_view name;  // Of the array: the file's, without ".npy".
  std::uint64_t flags, method, checksum, packed_size, size, offset;
};

// Fields that are too narrow hold all ones, and their values are in the zip64 extra field.
void widen(Member& member, Fields extras) {
  while (!extras.empty()) {
    std::uint64_t tag = extras.integer(2);
    Fields values(extras.take(extras.integer(2)), 0);
    for (std::uint64_t* field : {&member.size, &member.packed_size, &member.offset}) {
      if (tag == 1 && *field == UINT32_MAX) *field = values.integer(8);
    }
  }
}

Member read_member(Fields& directory) {
  Member member{};
  directory.expect("PK\1\2");
  directory.take(4);  // Versions.
  member.flags = directory.integer(2);
  member.method = directory.integer(2);
  directory.take(4);  // Time and date.
  member.checksum = directory.integer(4);
  member.packed_size = directory.integer(4);
  member.size = directory.integer(4);
  std::uint64_t name_size = directory.integer(2);
  std::uint64_t extras_size = directory.integer(2);
  std::uint64_t comment_size = directory.integer(2);
  directory.take(8);  // Disk and attributes.
  member.offset = directory.integer(4);
  member.name = member.file = directory.take(name_size);
  widen(member, {directory.take(extras_size), 0});
  directory.take(comment_size);
  if (member.name.ends_with(".npy")) member.name.remove_suffix(4);
  return member;
}

std::vector<Member> read_directory(std::string_view bytes) {
  std::size_t end = bytes.rfind("PK\5\6");
  if (end == std::string_view::npos) {
    throw ir::Error(fmt::format("it is cut off at byte {}, before the archive's table of contents",
                                bytes.size()));
  }
  Fields summary(bytes, end + 12);
  std::size_t width = 4;
  constexpr std::size_t locator_size = 20;
  if (end >= locator_size && bytes.substr(end - locator_size).starts_with("PK\6\7")) {
    std::uint64_t locator = end - locator_size;
    end = Fields(bytes, locator + 8).integer(8);
    summary = Fields(bytes, end);
    summary.expect("PK\6\6");
    if (end + 12 + summary.integer(8) != locator) throw damaged();
    summary.take(28);
    width = 8;
  }
  std::uint64_t size = summary.integer(width);
  std::uint64_t offset = summary.integer(width);
  // In archives that were joined end to end, the offsets of the last one point into the first.
  if (offset + size != end) throw damaged();
  Fields directory(Fields(bytes, offset).take(size), 0);
  std::vector<Member> members;
  while (!directory.empty()) members.push_back(read_member(directory));
  return members;
}

const Member& choose(const std::vector<Member>& members, std::string_view name) {
  if (members.empty()) throw ir::Error("the archive holds no array");
  auto is_first = [&](const Member& member) { return member.name == members[0].name; };
  if (name.empty() && std::ranges::all_of(members, is_first)) name = members[0].name;
  // As in NumPy, a file's whole name comes before an array's, and of equal names the last counts.
  for (auto key : {&Member::file, &Member::name}) {
    for (std::size_t i = members.size(); i-- > 0;) {
      if (members[i].*key == name && (!name.empty() || members.size() == 1)) return members[i];
    }
  }
  std::vector<std::string_view> names;
  names.reserve(members.size());
  for (const Member& member : members) names.push_back(member.name);
  std::string hint = "it holds " + quote(join(names, "and"));
  if (!name.empty()) throw ir::Error("it has no array " + quote(name), {}, hint);
  throw ir::Error(
      fmt::format(R"(it holds {} arrays, so name one: load(path, "name"))", members.size()), {},
      hint);
}

class Inflater {
 public:
  explicit Inflater(std::string_view packed) {
    stream_.next_in = reinterpret_cast<const Bytef*>(packed.data());
    stream_.avail_in = packed.size();
    if (inflateInit2(&stream_, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream_); }

  std::string_view take(std::size_t count) {
    buffer_.resize(count);
    stream_.next_out = reinterpret_cast<Bytef*>(buffer_.data());
    stream_.avail_out = count;
    inflate(&stream_, Z_SYNC_FLUSH);
    if (stream_.avail_out != 0) throw damaged();
    return buffer_;
  }

 private:
  z_stream stream_ = {};
  std::string buffer_;
};

Array unpack(std::string_view bytes, const Member& member) {
  bool deflated = member.method == Z_DEFLATED;
  if ((member.flags & 1) != 0 || (member.method != 0 && !deflated)) {
    throw ir::Error("it is encrypted, or packed by a method that NumPy does not use");
  }
  Fields local(bytes, member.offset);
  local.expect("PK\3\4");
  local.take(22);
  std::uint64_t name_size = local.integer(2);
  local.take(name_size + local.integer(2));
  std::string_view packed = local.take(member.packed_size);
  // Deflate cannot pack better than 1032 to 1, so a false size is found before memory is spent.
  if (deflated ? member.size / 1032 > packed.size() : member.size != packed.size()) throw damaged();

  Inflater inflater(packed);
  ByteStream stored = ByteStream::of(packed);
  uLong checksum = 0;
  Array array =
      read_npy({member.size, [&](std::size_t count) {
                  std::string_view part = deflated ? inflater.take(count) : stored.take(count);
                  checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(part.data()), count);
                  return part;
                }});
  if (checksum != member.checksum)
    throw ir::Error("its checksum is wrong, so the archive is damaged");
  return array;
}

}  // namespace

Array read_npz(std::string_view bytes, std::string_view name) {
  Member member = choose(read_directory(bytes), name);
  try {
    return unpack(bytes, member);
  } catch (const ir::Error& error) {
    throw ir::Error(fmt::format("array {}: {}", quote(member.name), error.what()), {}, error.hint);
  }
}

}  // namespace abound::frontend
