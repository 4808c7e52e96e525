// One line on standard error that is redrawn as a long search goes on, and erased at its end.
#pragma once

#include "api/catalog.h"

namespace abound::tools {

class ProgressLine {
 public:
  explicit ProgressLine(const api::QueryForm& form) : form_(form) {}
  ~ProgressLine() { erase(); }
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void show(const solvers::Progress& progress);
  void erase();

 private:
  using Clock = std::chrono::steady_clock;

  // A search that ends sooner needs no line, and the eye follows no faster one.
  static constexpr std::chrono::milliseconds delay{500}, period{100};

  const api::QueryForm& form_;
  Clock::time_point start_ = Clock::now(), next_ = start_ + delay;
  bool shown_ = false;
};

}  // namespace abound::tools
