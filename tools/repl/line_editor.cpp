#include <fcntl.h>
#include <histedit.h>
#include <langinfo.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <cwchar>

#include "api/output/utf8.h"
#include "ir/error.h"
#include "tools/repl/input.h"
#include "tools/system/console.h"
#include "tools/system/files.h"

namespace abound::tools {
namespace {

// Lines that were entered, in a plain text file. Each is appended at once, so that several REPLs
// can share the file. The REPL works as well without it, so failures pass in silence.
class HistoryFile {
 public:
  static constexpr std::size_t capacity = 2000;

  HistoryFile() {
    if (const char* chosen = std::getenv("ABOUND_HISTORY")) {
      path_ = chosen;
    } else if (const char* home = std::getenv("HOME")) {
      path_ = std::string(home) + "/.abound_history";
    }
  }

  std::vector<std::string> load() const {
    std::vector<std::string> lines;
    try {
      std::string text = read_source(path_).bytes;
      for (std::size_t start = 0, end; (end = text.find('\n', start)) != std::string::npos;
           start = end + 1) {
        lines.push_back(text.substr(start, end - start));
      }
      if (lines.size() > 2 * capacity) {
        lines.erase(lines.begin(), lines.end() - capacity);
        text.clear();
        for (const std::string& line : lines) text += line + "\n";
        write_file(path_, text);
      }
    } catch (const ir::Error&) {
      return lines;
    }
    return lines;
  }

  void append(const std::string& line) const {
    int file = open(path_.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
    if (file < 0) return;
    write_all(file, line + "\n");
    close(file);
  }

 private:
  std::string path_;
};

bool is_in_name(char c) {
  auto byte = static_cast<unsigned char>(c);
  return byte >= 0x80 || std::isalnum(byte) || c == '_';
}

void print_in_columns(const std::vector<std::string>& words) {
  std::size_t width = 0;
  for (const std::string& word : words) width = std::max(width, api::count_characters(word) + 2);
  std::size_t columns = std::max<std::size_t>(terminal_size(Stream::Output).columns / width, 1);
  std::string text = "\n";
  for (std::size_t i = 0; i < words.size(); ++i) {
    bool ends_row = (i + 1) % columns == 0 || i + 1 == words.size();
    text +=
        words[i] + (ends_row ? "\n" : std::string(width - api::count_characters(words[i]), ' '));
  }
  std::fputs(text.c_str(), stdout);
}

std::string common_prefix(const std::vector<std::string>& words) {
  std::string_view first = words.front();
  std::size_t length = first.size();
  for (const std::string& word : words) {
    auto differs = std::ranges::mismatch(first.substr(0, length), word).in1;
    length = differs - first.begin();
  }
  // Not in the middle of a character.
  while (length < first.size() && !api::starts_character(first[length])) --length;
  return std::string(first.substr(0, length));
}

class LineEditor : public LineInput {
 public:
  explicit LineEditor(Completer completer) : completer_(std::move(completer)) {
    // libedit drops what its locale cannot spell, and programs are UTF-8 in any locale.
    std::setlocale(LC_CTYPE, "");
    if (std::string_view(nl_langinfo(CODESET)) != "UTF-8") std::setlocale(LC_CTYPE, "C.UTF-8");

    history_.reset(history_init());
    editor_.reset(el_init("abound", stdin, stdout, stderr));
    if (!history_ || !editor_) throw std::bad_alloc();
    HistEvent event;
    history(history_.get(), &event, H_SETSIZE, static_cast<int>(HistoryFile::capacity));
    history(history_.get(), &event, H_SETUNIQUE, 1);
    for (const std::string& line : file_.load()) remember(line);

    EditLine* editor = editor_.get();
    el_set(editor, EL_CLIENTDATA, this);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_SIGNAL, 1);
    el_set(editor, EL_HIST, history, history_.get());
    el_set(editor, EL_PROMPT_ESC, &LineEditor::prompt, '\1');
    el_set(editor, EL_GETCFN, &LineEditor::read_character);
    el_set(editor, EL_ADDFN, "complete", "Complete a name", &LineEditor::complete);
    for (auto [key, action] : {std::pair{"^I", "complete"},
                               {"^R", "em-inc-search-prev"},
                               {"^W", "ed-delete-prev-word"},
                               {"\\e[1~", "ed-move-to-beg"},
                               {"\\e[4~", "ed-move-to-end"},
                               {"\\e[3~", "ed-delete-next-char"},
                               {"\\e[1;5C", "em-next-word"},
                               {"\\e[1;5D", "ed-prev-word"}}) {
      el_set(editor, EL_BIND, key, action, nullptr);
    }
    el_source(editor, nullptr);
  }

  Event read_line(std::string& line, bool is_continuation) override {
    std::string sign = is_continuation ? "..>" : "ab>";
    // \1 brackets the bytes that take no room on the screen.
    prompt_ = wants_colour(Stream::Output) ? "\1\033[1;34m\1" + sign + "\1\033[0m\1 " : sign + " ";
    el_resize(editor_.get());
    int count = 0;
    const char* text = el_gets(editor_.get(), &count);
    std::fflush(stdout);
    if (!text || InterruptScope::requested()) {
      Event event = ending();
      print_output(event == Event::Interrupt ? "^C\n" : "\n");
      return event;
    }
    line = text;
    if (line.ends_with('\n')) line.pop_back();
    if (line.find_first_not_of(' ') != std::string::npos && remember(line)) file_.append(line);
    return Event::Line;
  }

 private:
  static LineEditor& of(EditLine* editor) {
    void* self = nullptr;
    el_get(editor, EL_CLIENTDATA, &self);
    return *static_cast<LineEditor*>(self);
  }

  static char* prompt(EditLine* editor) { return of(editor).prompt_.data(); }

  // libedit reads through our buffer, so that the REPL can see what is waiting there.
  static int read_character(EditLine* editor, wchar_t* character) {
    std::mbstate_t state{};
    while (auto byte = of(editor).next_byte()) {
      auto length = static_cast<std::ptrdiff_t>(std::mbrtowc(character, &*byte, 1, &state));
      if (length >= 0) return 1;
      if (length == -1) state = {};
    }
    *character = L'\0';
    return 0;
  }

  static unsigned char complete(EditLine* editor, int key) {
    const LineInfo* info = el_line(editor);
    std::string line(info->buffer, info->cursor);
    std::string word(std::find_if_not(line.rbegin(), line.rend(), is_in_name).base(), line.end());
    auto candidates = of(editor).completer_(line, word);
    if (!candidates) return _el_fn_complete(editor, key);
    std::string rest = candidates->empty() ? "" : common_prefix(*candidates).substr(word.size());
    // With more text right behind it, the tab was either pasted or typed ahead. After a short word,
    // which is likely a variable, it is taken as pasted.
    bool is_pasted = !of(editor).waiting_text().empty() && (rest.empty() || word.size() < 3);
    if (is_pasted || line.find_first_not_of(' ') == std::string::npos) rest = "  ";
    if (!rest.empty()) el_insertstr(editor, rest.c_str());
    if (!rest.empty() || candidates->size() == 1) return CC_REFRESH;
    if (candidates->empty()) return CC_REFRESH_BEEP;
    print_in_columns(*candidates);
    return CC_REDISPLAY;
  }

  // False for a repeat of the last line.
  bool remember(const std::string& line) {
    HistEvent event;
    return history(history_.get(), &event, H_ENTER, line.c_str()) > 0;
  }

  Completer completer_;
  HistoryFile file_;
  std::string prompt_;
  std::unique_ptr<History, decltype(&history_end)> history_{nullptr, history_end};
  std::unique_ptr<EditLine, decltype(&el_end)> editor_{nullptr, el_end};
};

}  // namespace

std::unique_ptr<LineInput> make_line_editor(Completer completer) {
  return std::make_unique<LineEditor>(std::move(completer));
}

}  // namespace abound::tools
