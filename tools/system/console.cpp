#include "tools/system/console.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <cstring>

#include "tools/system/files.h"

namespace abound::tools {
namespace {

int descriptor_of(Stream stream) { return static_cast<int>(stream); }

std::atomic<bool> interrupt_requested;
std::atomic<std::chrono::steady_clock::time_point> first_interrupt;

void note_interrupt(int) { interrupt_requested = true; }

void note_interrupt_or_die(int number) {
  // One request can arrive twice at once: timeout(1) signals a process and then its group.
  constexpr std::chrono::milliseconds echo(300);
  auto now = std::chrono::steady_clock::now();
  if (!interrupt_requested.exchange(true)) {
    first_interrupt = now;
  } else if (now - first_interrupt.load() > echo) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

}  // namespace

void ignore_write_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

void print_output(std::string_view text) {
  if (int code = write_all(STDOUT_FILENO, text)) {
    throw OutputLost(std::string("cannot write to standard output: ") + std::strerror(code));
  }
}

void print_error(std::string_view text) { write_all(STDERR_FILENO, text); }

bool is_terminal(Stream stream) { return isatty(descriptor_of(stream)) != 0; }

bool can_redraw(Stream stream) {
  const char* name = std::getenv("TERM");
  return is_terminal(stream) && !(name && std::string_view(name) == "dumb");
}

bool wants_colour(Stream stream) {
  const char* refusal = std::getenv("NO_COLOR");
  return !(refusal && *refusal) && can_redraw(stream);
}

TerminalSize terminal_size(Stream stream) {
  winsize size{};
  if (ioctl(descriptor_of(stream), TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return {};
  return {size.ws_col, size.ws_row};
}

InterruptScope::InterruptScope(Repeat repeat) {
  struct sigaction action{};
  action.sa_handler = repeat == Repeat::Kills ? note_interrupt_or_die : note_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, &saved_);
}

InterruptScope::~InterruptScope() { sigaction(SIGINT, &saved_, nullptr); }

std::atomic<bool>& InterruptScope::requested() { return interrupt_requested; }

}  // namespace abound::tools
