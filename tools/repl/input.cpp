#include "tools/repl/input.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "tools/system/console.h"

namespace abound::tools {
namespace {

class PlainInput : public LineInput {
 public:
  Event read_line(std::string& line, bool) override {
    line.clear();
    while (auto byte = next_byte()) {
      if (*byte == '\n') return Event::Line;
      line += *byte;
    }
    Event event = ending();
    return event == Event::End && !line.empty() ? Event::Line : event;
  }
};

}  // namespace

std::string_view LineInput::waiting_text() {
  constexpr std::size_t enough = 4096;
  if (buffer_.size() - position_ < enough && !is_terminal(Stream::Input)) receive(0);
  return std::string_view(buffer_).substr(position_);
}

std::optional<char> LineInput::next_byte() {
  // Any thread may take the signal, so the wait is not sure to be cut short by it.
  constexpr int milliseconds_between_checks = 100;
  while (!InterruptScope::requested()) {
    if (position_ < buffer_.size()) return buffer_[position_++];
    if (is_at_end_) break;
    receive(milliseconds_between_checks);
  }
  return std::nullopt;
}

LineInput::Event LineInput::ending() {
  if (!InterruptScope::requested().exchange(false)) return Event::End;
  // As the terminal itself does, forget what was typed ahead.
  if (is_terminal(Stream::Input)) position_ = buffer_.size();
  return Event::Interrupt;
}

void LineInput::receive(int milliseconds) {
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  if (is_at_end_ || poll(&input, 1, milliseconds) <= 0) return;
  buffer_.erase(0, std::exchange(position_, 0));
  char block[1 << 16];
  ssize_t count = read(STDIN_FILENO, block, sizeof block);
  if (count > 0) buffer_.append(block, count);
  is_at_end_ = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
}

std::unique_ptr<LineInput> make_plain_input() { return std::make_unique<PlainInput>(); }

}  // namespace abound::tools
