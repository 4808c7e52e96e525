#include "api/keeper.h"

namespace abound::api {
namespace {

constexpr std::chrono::seconds least_between_saves(3);
// The search then has this many times as long as a save took. Saves stay under 5% of the time even
// if each takes twice as long as the one before.
constexpr int search_per_save = 40;

}  // namespace

Keeper::Keeper(const QueryView& query, const StateStore& store, solvers::DataNames& names)
    : store_(store),
      location_(query.origin.location_of("checkpoint")),
      problem_(problem_name(query, names)) {
  std::optional<SearchState> earlier;
  try {
    earlier = store.load();
    if (earlier && earlier->problem != problem_)
      throw unusable_checkpoint(query.options.checkpoint, "is the checkpoint of another problem");
  } catch (ir::Error& error) {
    error.location = location_;
    throw;
  }
  has_resumed_ = earlier.has_value();
  ledger_.emplace(earlier ? std::move(earlier->records) : std::vector<solvers::Record>(), names,
                  ir::element_count(query.function.variables));
  next_save_ = Clock::now() + least_between_saves;
}

void Keeper::save_if_due() {
  const Clock::time_point begun = Clock::now();
  if (begun < next_save_) return;
  if (std::optional<ir::Error> failure = save(); failure && !std::exchange(has_warned_, true)) {
    failure->hint = "the search goes on, and so do the attempts to save it";
    store_.warn(*failure);
  }
  const Clock::time_point now = Clock::now();
  next_save_ =
      now + std::max<Clock::duration>(least_between_saves, search_per_save * (now - begun));
}

void Keeper::save_at_end(Result& result) {
  result.has_resumed = has_resumed_;
  result.failure_to_save = save();
}

std::optional<ir::Error> Keeper::save() {
  try {
    store_.save({problem_, ledger_->records()});
    return std::nullopt;
  } catch (const ir::Error& error) {
    return ir::Error(error.what(), location_);
  } catch (const std::bad_alloc&) {
    return ir::Error("there is not enough memory to save the search", location_);
  }
}

}  // namespace abound::api
