// The state of a query's searches, and the bytes of a checkpoint file.
#pragma once

#include "api/view.h"
#include "solvers/state/ledger.h"

namespace abound::api {

struct SearchState {
  std::string problem;  // From `problem_name`.
  // One for each search: the frontier of a minimum, or the backlog of a system.
  std::vector<solvers::Record> records;
};

// A hash of all that the answer depends on, data included. No option but `within` is part of it.
std::string problem_name(const QueryView& query, solvers::DataNames& names);

std::string checkpoint_bytes(const SearchState& state);
// Throws ir::Error unless the bytes are a whole checkpoint. `path` is for the message.
SearchState read_checkpoint(std::string_view bytes, const std::string& path);

// "'PATH' " + `what`, with what to do about it.
ir::Error unusable_checkpoint(const std::string& path, const std::string& what);

}  // namespace abound::api
