#include "solvers/state/ledger.h"

#include "runtime/cancellation.h"

namespace abound::solvers {

Ledger::Ledger(std::vector<Record> earlier, DataNames& data_names, std::size_t variable_count)
    : names(data_names), variables(variable_count) {
  for (Record& each : earlier) unclaimed_.emplace(std::move(each.key), std::move(each.bytes));
}

Ledger::Page::Page(Ledger& ledger, std::string key, const Read& read, Write write)
    : ledger_(ledger), key_(std::move(key)), write_(std::move(write)) {
  const auto earlier = ledger.unclaimed_.find(key_);
  if (earlier != ledger.unclaimed_.end()) {
    runtime::CancellationScope shielded(nullptr);
    ir::Decoder in(earlier->second);
    read(in);
    ir::Decoder::require(in.is_done());
    ledger.unclaimed_.erase(earlier);
  }
  ledger.open_.push_back(this);
}

Ledger::Page::~Page() {
  ledger_.open_.remove(this);
  try {
    ledger_.closed_.push_back(record());
  } catch (...) {
    ledger_.has_lost_record_ = true;
  }
}

Record Ledger::Page::record() const {
  runtime::CancellationScope shielded(nullptr);
  ir::Encoder out;
  write_(out);
  return {key_, std::move(out.bytes)};
}

std::vector<Record> Ledger::records() const {
  if (has_lost_record_) throw std::bad_alloc();
  std::vector<Record> all = closed_;
  for (const Page* page : open_) all.push_back(page->record());
  for (const auto& [key, bytes] : unclaimed_) all.push_back({key, bytes});
  return all;
}

}  // namespace abound::solvers
