// The text of programs, and diagnostics that quote it.
#pragma once

#include <map>
#include <memory>
#include <string_view>
#include <vector>

#include "ir/error.h"

namespace abound::frontend {

struct Source {
  std::uint32_t id = 0;
  std::string name;
  std::string text;    // As decode_text gives it.
  std::string folder;  // What paths in the text are relative to.
  std::uint32_t first_line = 1;

  // A path that the text names, as the process can open it.
  std::string resolve(std::string_view path) const;
};

using SourceRef = std::shared_ptr<const Source>;

class Sources {
 public:
  std::uint32_t add(Source source);
  // The source then lives only as long as others hold it.
  void release(std::uint32_t id);
  SourceRef find(std::uint32_t id) const;

  std::string describe(const ir::Error& error, std::string_view severity, bool colour) const;

 private:
  struct Entry {
    SourceRef held;
    std::weak_ptr<const Source> source;
  };

  std::map<std::uint32_t, Entry> entries_;
  std::uint32_t next_id_ = 0;
  std::size_t sweep_at_ = 16;
};

}  // namespace abound::frontend
