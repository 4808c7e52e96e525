// Loads a query's checkpoint, and saves it as the search goes on.
#pragma once

#include "api/checkpoint.h"
#include "api/context.h"
#include "api/result.h"

namespace abound::api {

class Keeper {
 public:
  // Throws ir::Error if the state that the store has is another problem's.
  Keeper(const QueryView& query, const StateStore& store, solvers::DataNames& names);

  // Between rounds. A failure does not end the search.
  void save_if_due();
  void save_at_end(Result& result);

  solvers::Ledger& ledger() { return *ledger_; }

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<ir::Error> save();

  const StateStore& store_;
  ir::Location location_;
  std::string problem_;
  std::optional<solvers::Ledger> ledger_;
  Clock::time_point next_save_;
  bool has_resumed_ = false, has_warned_ = false;
};

}  // namespace abound::api
