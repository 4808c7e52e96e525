#include "tools/progress_line.h"

#include <fmt/core.h>

#include "api/output/notation.h"
#include "tools/system/console.h"

namespace abound::tools {
namespace {

constexpr const char* erase_line = "\r\033[K";

}  // namespace

void ProgressLine::erase() {
  if (std::exchange(shown_, false)) print_error(erase_line);
}

void ProgressLine::show(const solvers::Progress& progress) {
  Clock::time_point now = Clock::now();
  if (now < next_) return;
  next_ = now + period;
  if (!can_redraw(Stream::Error)) return;
  std::string line = fmt::format(
      "{}: {:.1f} s, {} {}, {}", form_.keyword, std::chrono::duration<double>(now - start_).count(),
      progress.work, form_.unit_of_work, api::bracket_text(api::to_bracket(progress.bracket)));
  // A line that wraps could not be erased.
  print_error(erase_line + line.substr(0, terminal_size(Stream::Error).columns - 1));
  shown_ = true;
}

}  // namespace abound::tools
