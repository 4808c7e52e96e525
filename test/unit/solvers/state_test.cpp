// States of searches as values: split, written and joined again.
#include <gtest/gtest.h>

#include <set>

#include "solvers/equations/backlog.h"
#include "solvers/optimization/search/frontier.h"
#include "solvers/state/crew.h"

namespace abound::solvers {
namespace {

using optimization::Frontier;

template <class Real>
std::vector<Interval<Real>> unit_at(int k) {
  return {Interval<Real>::between(Real(k) / 3.0, Real(k + 1.0))};
}

template <class Real>
void expect_parts_to_make_the_whole() {
  runtime::RoundUpward upward;
  runtime::WorkingPrecision precision(200);
  const SearchSpace<Real> space({{zero<Real>(), Interval<Real>::point(100.0)}}, false);
  Frontier<Real> whole(1), joined(1);
  for (int k = 0; k < 50; ++k) whole.queue.push({Real(k), 0, 0}, {}, unit_at<Real>(k));
  whole.best.take(Interval<Real>::point(45.0), {Real(1.0) / 3.0});

  std::vector<Frontier<Real>> parts = whole.split(3, 10, 20.0);
  ASSERT_EQ(parts.size(), 3);
  EXPECT_TRUE(whole.lower_bound() == Real(20.0) && parts[2].lower_bound() == Real(2.0));
  EXPECT_TRUE(parts[1].best.point == whole.best.point);
  parts.push_back(whole);
  for (const Frontier<Real>& part : parts) {
    ir::Encoder out;
    part.encode(out);
    ir::Decoder in(out.bytes);
    joined.join(in, space, 0);
  }
  EXPECT_TRUE(joined.best.point == whole.best.point);
  // The last five cannot beat the incumbent.
  ASSERT_EQ(joined.queue.size(), 45);
  for (int k = 0; k < 45; ++k) {
    const auto [rank, plan, box] = joined.queue.pop();
    EXPECT_TRUE(rank.bound == Real(k) && box[0].lo() == unit_at<Real>(k)[0].lo());
  }
}

TEST(Frontier, ItsPartsMakeTheWhole) {
  expect_parts_to_make_the_whole<double>();
  expect_parts_to_make_the_whole<BigFloat>();
}

TEST(Frontier, AJoinKeepsTheBoundOfBoxesThatNoCutHelps) {
  Frontier<double> whole(1), stalled(1);
  stalled.floor = {-3, obstacle_at<double>(unit_at<double>(0))};
  ir::Encoder out;
  stalled.encode(out);
  ir::Decoder in(out.bytes);
  runtime::RoundUpward upward;
  whole.join(in, SearchSpace<double>({{zero<double>(), Interval<double>::point(1)}}, false), 0);
  EXPECT_EQ(whole.lower_bound(), -3);
}

TEST(Backlog, ASplitMovesEachBoxOnce) {
  equations::Backlog<double> whole;
  for (int k = 0; k < 11; ++k) whole.waiting.push_back(unit_at<double>(k));
  auto parts = whole.split(4, 2);
  EXPECT_EQ(whole.waiting.size(), 3);
  parts.push_back(whole);
  std::multiset<double> ends;
  for (const auto& part : parts) {
    for (const auto& box : part.waiting) ends.insert(box[0].hi);
  }
  EXPECT_EQ(ends, std::multiset<double>({1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}));
}

// Never answers the first task, and answers each other one twice.
class Unreliable final : public Executor {
 public:
  std::size_t workers() override { return 3; }
  void submit(Ticket ticket, const std::shared_ptr<const Brief>&, const std::string&,
              double) override {
    if (std::exchange(has_lost_one_, true)) replies_.insert(replies_.end(), 2, {ticket, "", 0});
  }
  void withdraw(Ticket) noexcept override { ++withdrawn; }
  std::optional<Reply> next_reply(double) override {
    if (next_ == replies_.size()) return std::nullopt;
    return replies_[next_++];
  }

  int withdrawn = 0;

 private:
  std::vector<Reply> replies_;
  std::size_t next_ = 0;
  bool has_lost_one_ = false;
};

TEST(Loans, EachPartComesBackOnceOrStaysOut) {
  Unreliable executor;
  DataNames names;
  Crew crew(executor, names);
  std::vector<int> back;
  {
    Loans<int> loans(crew, Description(names),
                     [&](int part, ir::Decoder&, double) { back.push_back(part); });
    for (const int part : {7, 8, 9}) loans.lend(part, "", 1);
    EXPECT_EQ(crew.collect(false), 2);
    EXPECT_TRUE(std::ranges::equal(loans.parts(), std::vector{7}));
  }
  EXPECT_EQ(back, std::vector({8, 9}));
  EXPECT_EQ(executor.withdrawn, 1);
}

}  // namespace
}  // namespace abound::solvers
