#include "tools/system/files.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "ir/error.h"

namespace abound::tools {
namespace {

constexpr std::size_t max_source_mebibytes = 128;

[[noreturn]] void fail(const char* action, const std::string& path, int code) {
  throw ir::Error(std::string("cannot ") + action + " '" + path + "': " + std::strerror(code));
}

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  operator int() const { return number_; }

 private:
  int number_;
};

std::string folder_of(const std::string& path) {
  std::size_t slash = path.rfind('/');
  if (slash == std::string::npos) return ".";
  return slash == 0 ? "/" : path.substr(0, slash);
}

// Stops once it has more than `most` bytes.
std::string read_all(int descriptor, const std::string& name, std::size_t most) {
  std::string bytes;
  char block[1 << 16];
  while (ssize_t count = read(descriptor, block, sizeof block)) {
    if (count < 0 && errno != EINTR) fail("read", name, errno);
    if (count > 0) bytes.append(block, count);
    if (bytes.size() > most) break;
  }
  return bytes;
}

std::string read_program(int descriptor, const std::string& name) {
  std::string bytes = read_all(descriptor, name, max_source_mebibytes << 20);
  if (bytes.size() <= max_source_mebibytes << 20) return bytes;
  throw ir::Error("'" + name + "' is longer than the limit of " +
                  std::to_string(max_source_mebibytes) + " MiB for a program");
}

// The type and permissions of the file that writing `path` would replace, if there is one.
std::optional<mode_t> mode_of_existing(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) {
    if (errno != ENOENT) fail("write", path, errno);
    return std::nullopt;
  }
  if (S_ISDIR(status.st_mode)) fail("write", path, EISDIR);
  if (access(path.c_str(), W_OK) != 0) fail("write", path, errno);
  return status.st_mode;
}

std::string follow_links(const std::string& path) {
  char resolved[PATH_MAX];
  return realpath(path.c_str(), resolved) ? resolved : path;
}

// Creates a file in the folder of `target`, since only there is renaming atomic.
int create_beside(const std::string& target, std::string& name) {
  for (int attempt = 0;; ++attempt) {
    name = folder_of(target) + "/.abound-" + std::to_string(getpid()) + "-" +
           std::to_string(attempt) + ".tmp";
    int descriptor = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0 || errno != EEXIST) return descriptor;
  }
}

}  // namespace

Source read_source(const std::string& path) {
  if (path == "-") return {"<stdin>", read_program(STDIN_FILENO, "<stdin>")};
  Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file < 0) fail("read", path, errno);
  return {path, read_program(file, path), folder_of(path)};
}

std::optional<std::string> read_if_there(const std::string& path) {
  Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  if (file < 0 && errno == ENOENT) return std::nullopt;
  struct stat status{};
  if (file < 0 || fstat(file, &status) != 0) fail("read", path, errno);
  if (!S_ISREG(status.st_mode)) throw ir::Error("'" + path + "' is not a regular file");
  return read_all(file, path, status.st_size);
}

void check_writable(const std::string& path) {
  if (auto mode = mode_of_existing(path); mode && !S_ISREG(*mode)) return;
  std::string name;
  Descriptor probe(create_beside(follow_links(path), name));
  if (probe < 0) fail("write", path, errno);
  unlink(name.c_str());
}

PendingFile::PendingFile(std::string path, std::string_view bytes)
    : path_(std::move(path)), target_(follow_links(path_)) {
  auto mode = mode_of_existing(path_);
  if (mode && !S_ISREG(*mode)) {
    // A device or a pipe has no contents to keep, and must not be replaced.
    Descriptor stream(open(path_.c_str(), O_WRONLY | O_CLOEXEC));
    if (int code = stream < 0 ? errno : write_all(stream, bytes)) fail("write", path_, code);
    return;
  }
  Descriptor file(create_beside(target_, temporary_));
  if (file < 0) fail("write", path_, errno);
  if (mode) fchmod(file, *mode & 0777);
  int code = write_all(file, bytes);
  // Some file systems only report a full disk when the data is flushed.
  if (code == 0 && fsync(file) != 0 && errno != EINVAL) code = errno;
  if (code != 0) {
    unlink(temporary_.c_str());
    fail("write", path_, code);
  }
}

PendingFile::~PendingFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void PendingFile::commit() {
  if (temporary_.empty()) return;
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail("write", path_, errno);
  temporary_.clear();
}

int write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(count);
    } else if (errno == EAGAIN) {
      // Whoever shares the pipe or terminal may have made it non-blocking.
      pollfd ready{.fd = descriptor, .events = POLLOUT};
      poll(&ready, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

}  // namespace abound::tools
