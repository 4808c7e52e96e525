#include "solvers/state/crew.h"

namespace abound::solvers {
namespace {

// In seconds. A task costs Dask about two hundredths.
constexpr double shortest_slice = 0.04, first_slice = 0.12, usual_slice = 2;
// What the caller spends on a task must leave it time for those of all other workers.
constexpr double slice_for_each_worker = 0.02;
// A search looks at its deadline and reports its progress this often.
constexpr double longest_wait = 0.02;

}  // namespace

std::vector<std::string> Brief::parcel_names() const {
  std::vector<std::string> names = {name};
  for (const auto& each : description.data) names.push_back(each.first);
  return names;
}

std::string Brief::parcel(const std::string& parcel_name) const {
  return parcel_name == name ? description.bytes : data_bytes(*description.data.at(parcel_name));
}

std::size_t Crew::collect(bool has_part) {
  runtime::CancellationScope shielded(nullptr);
  {
    runtime::RoundNearest for_executor;
    workers_ = std::max<std::size_t>(executor_.workers(), 1);
  }
  auto next_reply = [&](double patience) {
    runtime::RoundNearest for_executor;
    return executor_.next_reply(patience);
  };
  const bool can_lend = has_part && open_.size() < workers_;
  for (auto reply = next_reply(can_lend ? 0 : longest_wait); reply; reply = next_reply(0)) {
    const auto loan = open_.extract(reply->ticket);
    if (!loan) continue;
    seconds_worked_ += reply->seconds;
    ir::Decoder in(reply->bytes);
    loan.mapped()(in, reply->seconds);
  }
  return workers_ - std::min(workers_, open_.size());
}

// A slice is a share of the search so far, so that little waits on the last one.
double Crew::slice_seconds(const Settings& settings, bool are_boxes_scarce) const {
  const auto workers = static_cast<double>(workers_);
  const double longest = std::max(usual_slice, slice_for_each_worker * workers);
  const double wanted = std::clamp(seconds_worked_ / workers / 3, first_slice, longest);
  const std::chrono::duration<double> left = settings.deadline - Settings::Clock::now();
  return std::max(std::min(are_boxes_scarce ? wanted / 4 : wanted, left.count() * 0.8),
                  shortest_slice);
}

Ticket Crew::submit(const std::shared_ptr<const Brief>& brief, const std::string& slice,
                    double seconds, TakeBack take_back) {
  runtime::RoundNearest for_executor;
  executor_.submit(++next_ticket_, brief, slice, seconds);
  open_.emplace(next_ticket_, std::move(take_back));
  return next_ticket_;
}

void Crew::withdraw(Ticket ticket) noexcept {
  runtime::RoundNearest for_executor;
  if (open_.erase(ticket) > 0) executor_.withdraw(ticket);
}

ir::Function decode_function(ir::Decoder& brief, const NamedData& data) {
  return ir::decode_function(brief, [&](const std::string& name) {
    ir::Decoder::require(data.contains(name));
    return data.at(name);
  });
}

}  // namespace abound::solvers
