// Shares an executor's workers among the searches of one query.
//
// A search lends parts of its state, and goes on counting each as its own until the reply replaces
// it. A ticket is good for one reply. So a lost task loses no box, and a repeated one adds none.
#pragma once

#include <list>
#include <ranges>

#include "solvers/search.h"
#include "solvers/state/executor.h"

namespace abound::solvers {

// In interval operations on doubles: some hundredths of a second, or a few round trips.
inline constexpr double work_before_lending = 1 << 25;

// What a brief begins with, beside the bits of its numbers.
enum class Errand : std::uint8_t { Minimum, Solutions, Cells };

// For one thread.
class Crew {
 public:
  using TakeBack = std::function<void(ir::Decoder& reply, double seconds)>;

  Crew(Executor& executor, DataNames& names) : executor_(executor), names_(names) {}

  template <class Real>
  Description start_brief(Errand errand) const {
    Description description(names_);
    description(errand, std::is_same_v<Real, double>, bits_of<Real>());
    return description;
  }

  // Hands the replies that have come to their searches. Unless the caller has a part to lend and a
  // worker is free, it first waits a moment for one. Returns how many workers are free.
  std::size_t collect(bool has_part);
  std::size_t workers() const { return workers_; }
  bool is_busy() const { return !open_.empty(); }
  // How long a slice should be. With boxes scarce it is short, so that more come back soon.
  double slice_seconds(const Settings& settings, bool are_boxes_scarce) const;

  Ticket submit(const std::shared_ptr<const Brief>& brief, const std::string& slice, double seconds,
                TakeBack take_back);
  void withdraw(Ticket ticket) noexcept;

 private:
  Executor& executor_;
  DataNames& names_;
  std::map<Ticket, TakeBack> open_;
  Ticket next_ticket_ = 0;
  std::size_t workers_ = 1;
  double seconds_worked_ = 0;
};

// The parts of one search that are out with workers.
template <class Part>
class Loans {
 public:
  using TakeBack = std::function<void(const Part& lent, ir::Decoder& reply, double seconds)>;

  Loans(Crew& crew, Description description, TakeBack take_back)
      : crew_(crew),
        brief_(new Brief{description.name(), std::move(description)}),
        take_back_(std::move(take_back)) {}
  ~Loans() {
    for (const Loan& loan : out_) crew_.withdraw(loan.ticket);
  }
  Loans(const Loans&) = delete;
  Loans& operator=(const Loans&) = delete;

  void lend(Part part, const std::string& slice, double seconds) {
    const auto loan = out_.insert(out_.end(), {std::move(part)});
    loan->ticket = crew_.submit(brief_, slice, seconds, [this, loan](auto& reply, double spent) {
      take_back_(loan->part, reply, spent);
      out_.erase(loan);
    });
  }
  bool are_out() const { return !out_.empty(); }
  auto parts() const { return out_ | std::views::transform(&Loan::part); }

 private:
  struct Loan {
    Part part;
    Ticket ticket = 0;
  };

  Crew& crew_;
  std::shared_ptr<const Brief> brief_;
  TakeBack take_back_;
  std::list<Loan> out_;
};

// The other side of a loan, for one problem. Needs RoundUpward and the brief's precision.
class SliceWorker {
 public:
  virtual ~SliceWorker() = default;
  // Does at least one round, and starts none after `end`.
  virtual void work(ir::Decoder& slice, Settings::Clock::time_point end, ir::Encoder& reply) = 0;
};

ir::Function decode_function(ir::Decoder& brief, const NamedData& data);

}  // namespace abound::solvers
