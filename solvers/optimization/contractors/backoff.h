// Rations a test that may not pay: the longer it fails, the more turns it sits out.
#pragma once

#include <algorithm>

namespace abound::solvers::optimization {

class Backoff {
 public:
  bool is_due() {
    if (wait_ == 0) return true;
    --wait_;
    return false;
  }
  void record(bool paid) {
    pause_ = paid ? pause_ / 4 : std::min(2 * pause_ + 1, longest_pause);
    wait_ = paid ? 0 : pause_;
  }

 private:
  // A test that never pays then costs under 2% of what it would.
  static constexpr unsigned longest_pause = 63;

  unsigned wait_ = 0, pause_ = 0;
};

}  // namespace abound::solvers::optimization
