#include "frontend/data/read.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

#include "frontend/data/formats.h"
#include "frontend/limits.h"
#include "frontend/text/encoding.h"
#include "frontend/text/spelling.h"

namespace abound::frontend {
namespace {

class File {
 public:
  // Without O_NONBLOCK, opening a pipe would wait for a writer.
  explicit File(const std::string& path)
      : descriptor_(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC)) {
    if (descriptor_ < 0)
      throw ir::Error(std::strerror(errno), {}, "a path is relative to the program's file");
  }
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() { close(descriptor_); }

  std::string contents() const {
    struct stat status = {};
    if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode))
      throw ir::Error("it is not a regular file");
    if (status.st_size > limits::data_bytes) {
      throw ir::Error(
          fmt::format("it is larger than the limit of {} MiB", limits::data_bytes >> 20));
    }
    std::string bytes(status.st_size, '\0');
    for (std::size_t done = 0; done < bytes.size();) {
      ssize_t count = read(descriptor_, bytes.data() + done, bytes.size() - done);
      if (count == 0) throw ir::Error("it shrank while it was read");
      if (count < 0 && errno != EINTR) throw ir::Error(std::strerror(errno));
      if (count > 0) done += count;
    }
    return bytes;
  }

 private:
  int descriptor_;
};

}  // namespace

ByteStream ByteStream::of(std::string_view bytes) {
  return {bytes.size(), [bytes](std::size_t count) mutable {
            std::string_view front = bytes.substr(0, count);
            bytes.remove_prefix(count);
            return front;
          }};
}

Array decode_data(std::string_view bytes, const DataRequest& request) {
  std::string path = lower_case(request.path);
  if (bytes.empty()) throw ir::Error("it is empty");
  if (path.ends_with(".xlsx") || path.ends_with(".xls") || path.ends_with(".ods")) {
    throw ir::Error("it is a spreadsheet", {}, "save it as CSV");
  }
  if (bytes.starts_with("\x1F\x8B"))
    throw ir::Error("it is compressed", {}, "unpack it with gunzip");
  bool is_zip = bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6");
  bool is_npy = bytes.starts_with(npy_magic);
  if (!is_zip && !is_npy) {
    if (!path.ends_with(".npy") && !path.ends_with(".npz")) return read_table(bytes, request);
    throw ir::Error("it does not start as NumPy's files do");
  }
  if (request.skip != 0 || !request.decimal.empty())
    throw ir::Error("skip and decimal are for tables of text");
  if (is_zip) return read_npz(bytes, request.name);
  if (!request.name.empty()) throw ir::Error("it holds one array, which has no name");
  return read_npy(ByteStream::of(bytes));
}

Array read_data(const DataRequest& request, ir::Location where) {
  auto failure = [&](std::string_view reason, const std::string& hint) {
    return ir::Error(fmt::format("cannot load {}: {}", quote(request.path), reason), where, hint);
  };
  try {
    return decode_data(File(request.path).contents(), request);
  } catch (const ir::Error& error) {
    throw failure(error.what(), error.hint);
  } catch (const std::bad_alloc&) {
    throw failure("there is not enough memory for it", {});
  }
}

}  // namespace abound::frontend
