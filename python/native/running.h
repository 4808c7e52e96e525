// Work that runs without the interpreter's lock, and that Ctrl-C can stop.
#pragma once

#include "python/native/executors.h"

namespace abound::python {

// The keywords that every query takes.
struct Setup {
  std::string engine;
  int threads = 0;  // 0 is one for each processor.
  bool keeps_picture = false;
  bool is_main_thread = false;
  nb::object progress =
      nb::none();  // Called with the work so far and the two ends of the bracket, or None.
};

// Calls `work` with a context for that setup. Raises what a signal's handler or `progress`
// raises, once the work has stopped.
void without_lock(const Setup& setup, const std::function<void(const api::Context&)>& work);
// The same, for work that calls Python itself.
void without_lock(const Setup& setup, Callbacks& callbacks,
                  const std::function<void(const api::Context&)>& work);

}  // namespace abound::python
