// Reading files, and writing them so that a failure leaves earlier ones whole. Failures are thrown
// as ir::Error without a place.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace abound::tools {

// A program's text and where it came from.
struct Source {
  std::string name;
  std::string bytes;
  std::string folder = ".";
};

// "-" is standard input.
Source read_source(const std::string& path);

// Nothing if there is no such file. It has to be a regular one.
std::optional<std::string> read_if_there(const std::string& path);

// Throws if `path` could not be written now, which is worth knowing before long work.
void check_writable(const std::string& path);

// New contents for a file, complete on the disk but not yet in its place.
class PendingFile {
 public:
  PendingFile(std::string path, std::string_view bytes);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  void commit();

 private:
  std::string path_;       // As the user wrote it.
  std::string target_;     // With symbolic links followed.
  std::string temporary_;  // Empty if there is nothing to move or remove.
};

inline void write_file(const std::string& path, std::string_view bytes) {
  PendingFile(path, bytes).commit();
}

// Returns 0, or the errno of the failure.
int write_all(int descriptor, std::string_view bytes);

}  // namespace abound::tools
