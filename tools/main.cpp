// The command line.

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>

#include "codegen/object.h"
#include "frontend/text/spelling.h"
#include "ir/limits.h"
#include "tools/commands.h"
#include "tools/system/console.h"

namespace abound::tools {
namespace {

constexpr int max_threads = 1024;

constexpr const char* summary =
    "abound computes polynomial bounds, optima and integrals that are guaranteed to hold.\n";

constexpr const char* examples = R"(Examples:
  abound -e 'bound exp(x)/(x + 2) for x in [-1, 1] at 0'
  abound -e 'minimize x*log(x) for x in [0.1, 1]' --json
  abound model.ab
  abound compile kernels.ab -o kernels.o

With no program, abound starts the REPL, or runs standard input if that is not a terminal.

Exit status:
  0  every query met its goal
  1  an error in the program, its data or its output files
  2  wrong usage
  3  a query ended budget, refuted or unknown)";

class CommandLine {
 public:
  CommandLine() {
    app_.get_formatter()->column_width(28);
    app_.set_help_flag("-h,--help", "Print this help");
    app_.set_version_flag("--version", "abound " ABOUND_VERSION, "Print the version");
    app_.require_subcommand(0, 1);

    run_ = app_.add_subcommand("run", "Run the queries of each program");
    repl_ = app_.add_subcommand("repl", "Run statements one at a time, interactively");
    check_ = app_.add_subcommand("check", "Report errors, and run nothing");
    compile_ = app_.add_subcommand("compile", "Make kernels an object file with a C header");
    emit_ = app_.add_subcommand("emit", "Print a stage of compilation");
    app_.footer(examples);

    emit_->add_option("STAGE", stage_, "ast, ir, lowered, llvm or asm")->required()->type_name("");
    for (CLI::App* command : {&app_, run_, check_, compile_, emit_}) add_inputs(*command);
    for (CLI::App* command : {&app_, run_, repl_}) add_run_options(*command);

    compile_->add_option("-o,--output", output_, "OUT.o, or OUT.so; OUT.h is written beside it")
        ->required()
        ->type_name("OUT");
    compile_->add_option("--cpu", cpu_, "A processor's name, or native (default: runs on all)")
        ->type_name("NAME");
    emit_->add_option("--degree", degree_, "Lower to this degree (default: the query's, or 2)")
        ->type_name("N");
    emit_->add_option("--method", method_, "fast, tight, lagrange or derivatives")
        ->type_name("NAME");
    emit_->add_option("--cpu", cpu_, "A processor's name (default: this one)")->type_name("NAME");
  }

  ExitStatus run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
      return dispatch();
    } catch (const CLI::CallForVersion& version) {
      print_output(std::string(version.what()) + "\n");
    } catch (const CLI::CallForHelp&) {
      print_output(app_.help());
    } catch (const CLI::ParseError& error) {
      std::string command = "abound ";
      for (const CLI::App* chosen : app_.get_subcommands()) command += chosen->get_name() + " ";
      report_error(error.what(), "see '" + command + "--help'");
      return ExitStatus::Usage;
    }
    return ExitStatus::Success;
  }

 private:
  [[noreturn]] static void misuse(const std::string& message) {
    throw CLI::ValidationError(message);
  }

  // The enumerator that `value` names. `names` are in the order of the enumeration.
  template <class Enum>
  static Enum choose(const char* what, const std::string& value,
                     std::span<const std::string_view> names) {
    auto found = std::ranges::find(names, value);
    if (found != names.end()) return static_cast<Enum>(found - names.begin());
    misuse(std::string(what) + " must be " + frontend::join(names, "or") + ", not '" + value + "'");
  }

  static int whole_number(const char* what, const std::string& text, int least, int most) {
    int value = 0;
    auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (failure != std::errc() || *end != '\0' || value < least || value > most) {
      misuse(std::string(what) + " must be a whole number from " + std::to_string(least) + " to " +
             std::to_string(most) + ", not '" + text + "'");
    }
    return value;
  }

  void add_inputs(CLI::App& command) {
    auto append_to = [](std::vector<std::string>& list) {
      return [&list](const std::string& item) { list.push_back(item); };
    };
    command.add_option("FILE", "A program; - is standard input")
        ->expected(0, -1)
        ->allow_extra_args()
        ->each(append_to(inputs_.files));
    command.add_option("-e,--eval", "Statements in place of a file; may be repeated")
        ->type_name("TEXT")
        ->take_all()
        ->each(append_to(inputs_.statements));
  }

  void add_run_options(CLI::App& command) {
    command.add_flag_callback(
        "--json", [this] { json_ = true; }, "Print one JSON object for each query");
    command.add_flag_callback(
        "--sparse", [this] { json_ = sparse_ = true; }, "JSON in which a term lists its factors");
    command.add_option("--engine", engine_, "auto, interp or jit (default: auto)")
        ->type_name("NAME")
        ->take_last();
    command.add_option("--threads", threads_, "Use at most N threads (default: all processors)")
        ->type_name("N")
        ->take_last();
  }

  RunOptions run_options() const {
    constexpr std::string_view engines[] = {"auto", "interp", "jit"};
    return {choose<codegen::Engine>("--engine", engine_, engines),
            threads_.empty() ? 0 : whole_number("--threads", threads_, 1, max_threads), json_,
            sparse_};
  }

  EmitOptions emit_options() const {
    constexpr std::string_view methods[] = {"fast", "tight", "lagrange", "derivatives"};
    EmitOptions options{.stage = choose<Stage>("the stage", stage_, stage_names), .cpu = cpu()};
    if (!degree_.empty()) options.degree = whole_number("--degree", degree_, 0, ir::limits::degree);
    if (!method_.empty()) options.method = choose<ir::Method>("--method", method_, methods);
    return options;
  }

  const std::string& cpu() const {
    try {
      if (!cpu_.empty()) codegen::check_cpu(cpu_);
    } catch (const ir::Error& error) {
      misuse(error.what() + (error.hint.empty() ? "" : "; " + error.hint));
    }
    return cpu_;
  }

  const Inputs& inputs() const {
    if (inputs_.empty()) misuse("there is no program: name a file, or give statements after -e");
    return inputs_;
  }

  ExitStatus compile() const {
    if (inputs().files.size() + !inputs_.statements.empty() > 1)
      misuse("compile takes one program");
    if (!output_.ends_with(".o") && !output_.ends_with(".so")) {
      misuse("the output must end in .o or .so, not '" + output_ + "'");
    }
    return compile_command(inputs_, output_, cpu());
  }

  // Without a command, a word that names no file was more likely meant as one.
  void check_for_mistyped_command() const {
    if (inputs_.files.empty()) return;
    const std::string& word = inputs_.files.front();
    if (word == "-" || CLI::ExistingPath(word).empty()) return;
    if (word.find(' ') != std::string::npos && !word.ends_with(".ab")) {
      misuse("there is no file '" + word + "'; to run statements, put -e before them");
    }
    if (word.find_first_of("./") == std::string::npos) {
      misuse("'" + word + "' is neither a file nor one of run, repl, check, compile and emit");
    }
  }

  ExitStatus dispatch() {
    if (run_->parsed()) return run_command(inputs(), run_options());
    if (check_->parsed()) return check_command(inputs());
    if (compile_->parsed()) return compile();
    if (emit_->parsed()) {
      EmitOptions options = emit_options();
      return emit_command(inputs(), options);
    }
    if (repl_->parsed() && !inputs_.empty()) misuse("the REPL reads files with ':load FILE'");
    if (repl_->parsed() || (inputs_.empty() && is_terminal(Stream::Input))) {
      return repl_command(run_options());
    }
    check_for_mistyped_command();
    if (inputs_.empty()) inputs_.files = {"-"};
    return run_command(inputs_, run_options());
  }

  CLI::App app_{summary, "abound"};
  CLI::App *run_, *repl_, *check_, *compile_, *emit_;
  Inputs inputs_;
  bool json_ = false, sparse_ = false;
  std::string engine_ = "auto";
  std::string threads_, stage_, degree_, method_, cpu_, output_;
};

}  // namespace
}  // namespace abound::tools

int main(int argc, char** argv) {
  using namespace abound::tools;
  ignore_write_signals();
  try {
    return static_cast<int>(CommandLine().run(argc, argv));
  } catch (const std::exception& error) {
    report_error(error.what());
    return static_cast<int>(ExitStatus::Error);
  }
}
