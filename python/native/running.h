// Work that runs without the interpreter's lock, and that Ctrl-C can stop.
#pragma once

#include "python/native/bindings.h"

namespace abound::python {

// The keywords that every query takes.
struct Setup {
  std::string engine;
  int threads = 0;  // 0 is one for each processor.
  bool keeps_picture = false;
  bool is_main_thread = false;
  // Called with the work so far and the two ends of the bracket, or None.
  nb::object progress = nb::none();
};

// Calls Python from work that runs without its lock. What Python raises cancels the work, and is
// kept until that has stopped.
class Callbacks {
 public:
  // Does nothing once something was raised.
  void call(const std::function<void()>& body) noexcept;
  void call_even_so(const std::function<void()>& body) noexcept;
  void rethrow() const;

  std::atomic<bool> cancel = false;

 private:
  std::exception_ptr raised_;
};

// Calls `work` with a context for that setup. Raises what a signal's handler or `progress`
// raises, once the work has stopped.
void without_lock(const Setup& setup, const std::function<void(const api::Context&)>& work);
// The same, for work that calls Python itself.
void without_lock(const Setup& setup, Callbacks& callbacks,
                  const std::function<void(const api::Context&)>& work);

}  // namespace abound::python
