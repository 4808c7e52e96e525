#include <fmt/core.h>

#include <cstdlib>

#include "api/output/output.h"
#include "api/output/paint.h"
#include "api/output/words.h"
#include "tools/commands.h"
#include "tools/repl/entry.h"
#include "tools/repl/input.h"
#include "tools/system/console.h"

namespace abound::tools {
namespace {

std::string help_row(std::string_view form, std::string_view meaning) {
  return fmt::format("  {:<36}{}\n", form, meaning);
}

// The first word and the rest.
std::pair<std::string_view, std::string_view> split_word(std::string_view text) {
  std::size_t end = std::min(text.find_first_of(" \t\r\n"), text.size());
  return {text.substr(0, end), trimmed(text.substr(end))};
}

// A path as people type it: maybe in quotes, maybe under ~.
std::string path_from(std::string_view text) {
  if (text.size() > 1 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'')) {
    text = text.substr(1, text.size() - 2);
  }
  const char* home = std::getenv("HOME");
  return home && text.starts_with("~/") ? home + std::string(text.substr(1)) : std::string(text);
}

class Repl {
 public:
  explicit Repl(const RunOptions& options)
      : session_(options, true),
        json_(options.json),
        has_terminal_(is_terminal(Stream::Input) && is_terminal(Stream::Output)),
        input_(has_terminal_ ? make_line_editor(std::bind_front(&Repl::completions, this))
                             : make_plain_input()) {}

  ExitStatus run() {
    if (has_terminal_) note("abound " ABOUND_VERSION ". Type :help for help, and :quit to leave.");
    ExitStatus status = ExitStatus::Success;
    while (!is_done_) {
      std::optional<std::string> entry = read_entry();
      if (entry) status = worse(status, session_.reporting_errors([&] { return enter(*entry); }));
      for (std::uint32_t source : std::exchange(sources_, {})) {
        session_.checker().release_source(source);
      }
      InterruptScope::requested() = false;
    }
    // A person has seen each error. A script can only learn of them from the status.
    if (has_terminal_) status = ExitStatus::Success;
    return status;
  }

 private:
  struct Command {
    std::string_view name, arguments, help;
    ExitStatus (Repl::*action)(std::string_view argument);
  };
  static const std::array<Command, 7> commands;

  // A command or statements, of as many lines as they take.
  std::optional<std::string> read_entry() {
    std::string entry;
    first_line_ = lines_read_ + 1;
    for (std::string line;;) {
      LineInput::Event event = input_->read_line(line, !entry.empty());
      if (event == LineInput::Event::Interrupt) return std::nullopt;
      if (event == LineInput::Event::End) {
        is_done_ = true;
        return entry;
      }
      ++lines_read_;
      // A late "with …" runs the last statement again, with that added.
      if (entry.empty() && !last_entry_.empty() && frontend::continues_statement(line)) {
        entry = last_entry_;
        first_line_ -= std::ranges::count(entry, '\n');
      }
      // At a terminal, an empty line is a way out of a statement that never ends.
      bool gives_up = has_terminal_ && trimmed(line).empty() && input_->waiting_text().empty();
      entry += line + "\n";
      if (gives_up || !goes_on(entry)) return entry;
    }
  }

  bool goes_on(std::string_view entry) {
    auto [word, rest] = split_word(trimmed(entry));
    if (word.starts_with(':')) {
      if (word != ":time") return false;
      entry = rest;
    }
    return needs_more(entry, input_->waiting_text());
  }

  ExitStatus enter(const std::string& entry) {
    std::string_view text = trimmed(entry);
    if (text.empty()) return ExitStatus::Success;
    last_entry_.clear();
    if (text.starts_with(':')) return command(text.substr(1));
    if ((text == "help" || text == "quit" || text == "exit") && !find_definition(text)) {
      return command(text == "exit" ? "quit" : text);
    }
    last_entry_ = entry;
    return statements(entry, is_timing_);
  }

  ExitStatus statements(std::string_view text, bool timed) {
    auto start = std::chrono::steady_clock::now();
    ExitStatus status =
        execute({has_terminal_ ? "<repl>" : "<stdin>", std::string(text)}, first_line_);
    std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    if (timed) note("took " + api::duration_text(elapsed.count()));
    return status;
  }

  ExitStatus execute(const Source& source, std::uint32_t first_line) {
    sources_.push_back(session_.add(source, first_line));
    ExitStatus status = ExitStatus::Success;
    for (const QueryPointer& query : session_.check(sources_.back())) {
      api::Result result;
      try {
        if (InterruptScope::requested()) throw runtime::Cancelled();
        result = session_.run(*query);
      } catch (const runtime::Cancelled&) {
        erase_echo();
        print_error("interrupted\n");
        return ExitStatus::GoalMissed;
      }
      erase_echo();
      status = worse(status, session_.deliver(*query, result, source.name));
      if (api::view(*query).form.find_option("plot")) last_ = {query, std::move(result)};
    }
    return status;
  }

  ExitStatus command(std::string_view text) {
    auto [name, argument] = split_word(text);
    auto matches = [name](const Command& each) { return each.name.starts_with(name); };
    if (std::ranges::count_if(commands, matches) != 1) {
      throw ir::Error(fmt::format("there is no command ':{}'", name), {}, "':help' lists them");
    }
    return (this->*std::ranges::find_if(commands, matches)->action)(argument);
  }

  ExitStatus help(std::string_view) {
    std::string text = "Statements\n" + help_row("let a = [1, 2]", "a constant") +
                       help_row("def f(x) = exp(x)/(x + 2)", "a function");
    for (const api::QueryForm& form : api::query_forms())
      text += help_row(form.example, form.summary);
    text += "\nTab completes names. Ctrl-C ends a statement, and Ctrl-D the REPL.\n\nCommands\n";
    for (const Command& each : commands) {
      text += help_row(fmt::format(":{} {}", each.name, each.arguments), each.help);
    }
    show(text);
    return ExitStatus::Success;
  }

  ExitStatus load(std::string_view path) {
    if (path.empty() || path == "-") throw ir::Error("':load' needs the name of a file");
    return execute(read_source(path_from(path)), 1);
  }

  ExitStatus list(std::string_view name) {
    if (!name.empty()) {
      show(definition(name).text + "\n");
      return ExitStatus::Success;
    }
    auto definitions = session_.checker().definitions();
    if (definitions.empty()) note("nothing is defined yet");
    for (const auto& each : definitions) show(each.text + "\n");
    return ExitStatus::Success;
  }

  ExitStatus emit(std::string_view arguments) {
    auto [stage_name, name] = split_word(arguments);
    std::optional<Stage> stage = find_stage(stage_name);
    if (!stage || name.empty()) {
      throw ir::Error("':emit' needs a stage and a name, as in ':emit ir f'", {},
                      "the stages are ast, ir, lowered, llvm and asm");
    }
    frontend::Checker::Definition found = definition(name);
    if (*stage == Stage::Ast) {
      sources_.push_back(session_.add({"<repl>", found.text}));
      show(session_.checker().syntax_tree(sources_.back()));
    } else if (found.kernel) {
      show(stage_text(*found.kernel, {*stage}));
    } else {
      show(stage_text(session_.checker().function_of(name), found.name, {}, {*stage}));
    }
    return ExitStatus::Success;
  }

  ExitStatus time(std::string_view statement) {
    if (!statement.empty() && statement != "on" && statement != "off") {
      return statements(statement, true);
    }
    is_timing_ = statement.empty() ? !is_timing_ : statement == "on";
    note(is_timing_ ? "timing is on" : "timing is off");
    return ExitStatus::Success;
  }

  ExitStatus plot(std::string_view path) {
    if (!last_.query) {
      throw ir::Error("there is nothing to draw yet", {}, "run a query such as 'bound' first");
    }
    api::plot::Figure figure = api::to_figure(*last_.query, last_.result);
    if (path.empty()) {
      TerminalSize size = terminal_size(Stream::Output);
      // Leaves room for the command above and the prompt below.
      show(to_text(figure, {size.columns, size.rows - 2, wants_colour(Stream::Output)}));
    } else {
      write_file(path_from(path), to_svg(figure));
    }
    return ExitStatus::Success;
  }

  ExitStatus quit(std::string_view) {
    is_done_ = true;
    return ExitStatus::Success;
  }

  std::optional<frontend::Checker::Definition> find_definition(std::string_view name) {
    for (auto& each : session_.checker().definitions()) {
      if (each.name == name) return std::move(each);
    }
    return std::nullopt;
  }

  frontend::Checker::Definition definition(std::string_view name) {
    if (auto found = find_definition(name)) return *found;
    throw ir::Error(fmt::format("'{}' is not defined", name), {}, "':list' shows what is");
  }

  std::optional<std::vector<std::string>> completions(std::string_view line,
                                                      std::string_view word) {
    auto [first, rest] = split_word(trimmed(line.substr(0, line.size() - word.size())));
    if (first == ":load" || first == ":plot") return std::nullopt;
    std::vector<std::string> names;
    if (first == ":") {
      for (const Command& each : commands) names.emplace_back(each.name);
    } else if (first == ":emit" && rest.empty()) {
      names.assign(stage_names.begin(), stage_names.end());
    } else if (first == ":emit" || first == ":list") {
      for (const auto& each : session_.checker().definitions()) names.push_back(each.name);
    } else {
      names = session_.checker().completions(word);
    }
    std::erase_if(names, [&](const std::string& name) { return !name.starts_with(word); });
    return names;
  }

  // The terminal shows Ctrl-C as ^C.
  static void erase_echo() {
    if (InterruptScope::requested() && can_redraw(Stream::Error)) print_error("\r\033[K");
  }

  // With --json, standard output holds nothing but results.
  void show(std::string_view text) const { (json_ ? print_error : print_output)(text); }
  void note(std::string_view text) const {
    show(api::painted(text, api::Paint::Faint,
                      wants_colour(json_ ? Stream::Error : Stream::Output)) +
         "\n");
  }

  InterruptScope interrupts_{InterruptScope::Repeat::IsIgnored};
  Session session_;
  bool json_;
  bool has_terminal_;
  std::unique_ptr<LineInput> input_;
  std::uint32_t lines_read_ = 0;
  std::uint32_t first_line_ = 1;        // Of the entry at hand.
  std::vector<std::uint32_t> sources_;  // Those that it has added.
  std::string last_entry_;
  struct {
    QueryPointer query;
    api::Result result;
  } last_;  // The last query that has a picture.
  bool is_timing_ = false;
  bool is_done_ = false;
};

const std::array<Repl::Command, 7> Repl::commands = {{
    {"help", "", "this text", &Repl::help},
    {"load", "FILE", "run a file and keep its definitions", &Repl::load},
    {"list", "[NAME]", "show definitions", &Repl::list},
    {"emit", "STAGE NAME", "show ast, ir, lowered, llvm or asm", &Repl::emit},
    {"time", "[STATEMENT]", "time one statement, or all from now on", &Repl::time},
    {"plot", "[FILE.svg]", "draw the last result", &Repl::plot},
    {"quit", "", "leave", &Repl::quit},
}};

}  // namespace

ExitStatus repl_command(const RunOptions& options) { return Repl(options).run(); }

}  // namespace abound::tools
