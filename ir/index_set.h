// The hash table behind all sharing of equal things. Lowering spends much of its time here, and a
// table of nodes on the heap would take several times as long.
#pragma once

#include <cstdint>
#include <vector>

namespace abound::ir {

inline std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  return (hash ^ word ^ (hash >> 29)) * 0x9e3779b97f4a7c15;
}

// A set of indices into an array that the caller keeps.
class IndexSet {
 public:
  // The index with this hash that `matches` accepts. If there is none, adds and returns `fresh`.
  template <class Matches>
  std::uint32_t find_or_add(std::uint64_t hash, std::uint32_t fresh, Matches matches) {
    if (2 * ++count_ > entries_.size()) grow();
    auto tag = static_cast<std::uint32_t>(hash >> 32);
    for (std::size_t i = tag;; ++i) {
      Entry& entry = entries_[i & (entries_.size() - 1)];
      if (entry.index == vacant) {
        entry = {tag, fresh};
        return fresh;
      }
      if (entry.tag == tag && matches(entry.index)) {
        --count_;
        return entry.index;
      }
    }
  }

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};
  struct Entry {
    std::uint32_t tag = 0;
    std::uint32_t index = vacant;
  };

  void grow() {
    std::vector<Entry> old(entries_.empty() ? 128 : 4 * entries_.size());
    old.swap(entries_);
    for (Entry entry : old) {
      if (entry.index == vacant) continue;
      std::size_t i = entry.tag;
      while (entries_[i & (entries_.size() - 1)].index != vacant) ++i;
      entries_[i & (entries_.size() - 1)] = entry;
    }
  }

  std::vector<Entry> entries_;
  std::size_t count_ = 0;
};

}  // namespace abound::ir
