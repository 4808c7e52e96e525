// Where the REPL's lines come from: a line editor on a terminal, or plain standard input.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace abound::tools {

class LineInput {
 public:
  enum class Event { Line, Interrupt, End };

  virtual ~LineInput() = default;

  // Reads a line without its end. A continuing line gets another prompt.
  virtual Event read_line(std::string& line, bool is_continuation) = 0;

  // The text that has arrived after the last line read, as when several lines are pasted.
  std::string_view waiting_text();

 protected:
  // Waits for the next byte. Nothing at the end of the input, or after Ctrl-C.
  std::optional<char> next_byte();
  // Why there was no next byte.
  Event ending();

 private:
  void receive(int milliseconds);

  std::string buffer_;
  std::size_t position_ = 0;
  bool is_at_end_ = false;
};

// Shows no prompts.
std::unique_ptr<LineInput> make_plain_input();

// What may replace `word`, the name that ends `line`. No list at all asks for file names.
using Completer = std::function<std::optional<std::vector<std::string>>(std::string_view line,
                                                                        std::string_view word)>;

// With history that is kept between runs.
std::unique_ptr<LineInput> make_line_editor(Completer completer);

}  // namespace abound::tools
