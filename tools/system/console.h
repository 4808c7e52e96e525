// The standard streams, the terminal behind them, and Ctrl-C.
#pragma once

#include <atomic>
#include <csignal>
#include <stdexcept>
#include <string>
#include <string_view>

namespace abound::tools {

// Standard output is gone. Unlike an ir::Error, this ends even the REPL.
class OutputLost : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Makes a closed pipe or a limit on file size an error that can be reported, not a fatal signal.
void ignore_write_signals();

// Neither is buffered, so results and warnings stay in order.
void print_output(std::string_view text);
void print_error(std::string_view text);

enum class Stream { Input, Output, Error };

bool is_terminal(Stream stream);
// Whether it is a terminal that understands escape sequences.
bool can_redraw(Stream stream);
// Honours NO_COLOR.
bool wants_colour(Stream stream);

struct TerminalSize {
  int columns = 80;
  int rows = 24;
};
TerminalSize terminal_size(Stream stream);

// While one lives, Ctrl-C sets `requested()` and does not end the process.
class InterruptScope {
 public:
  // What a further Ctrl-C does while the first is still unanswered.
  enum class Repeat { IsIgnored, Kills };

  explicit InterruptScope(Repeat repeat);
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

  static std::atomic<bool>& requested();

 private:
  struct sigaction saved_{};
};

}  // namespace abound::tools
