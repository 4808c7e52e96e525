// Other processes that can work on a search. Scheduling, transport and retries are theirs.
#pragma once

#include "solvers/state/description.h"

namespace abound::solvers {

// What a worker has to know of a problem before its first slice of it.
struct Brief {
  // That of the brief itself, and then those of its tensors.
  std::vector<std::string> parcel_names() const;
  std::string parcel(const std::string& parcel_name) const;

  std::string name;
  Description description;
};

using Ticket = std::uint64_t;

// One thread at a time calls it, in round-to-nearest. If it fails it should cancel the query, which
// then ends with the boxes that it had lent.
class Executor {
 public:
  struct Reply {
    Ticket ticket;
    std::string bytes;
    double seconds;  // That the worker spent.
  };

  virtual ~Executor() = default;

  virtual std::size_t workers() = 0;
  // Has some solvers::Worker for this brief work on the slice, for about so long.
  virtual void submit(Ticket ticket, const std::shared_ptr<const Brief>& brief,
                      const std::string& slice, double seconds) = 0;
  virtual void withdraw(Ticket ticket) noexcept = 0;
  // Waits up to so long. A reply may come twice, or never.
  virtual std::optional<Reply> next_reply(double seconds) = 0;
};

}  // namespace abound::solvers
