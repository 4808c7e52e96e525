// What each subcommand does, once its arguments are parsed.
#pragma once

#include "tools/session.h"
#include "tools/stages.h"

namespace abound::tools {

// The programs to read: the statements first, then the files.
struct Inputs {
  std::vector<std::string> statements;  // One program, a line from each -e.
  std::vector<std::string> files;

  bool empty() const { return statements.empty() && files.empty(); }
};

ExitStatus run_command(const Inputs& inputs, const RunOptions& options);
ExitStatus check_command(const Inputs& inputs);
ExitStatus emit_command(const Inputs& inputs, const EmitOptions& options);
// `output` ends in .o or .so.
ExitStatus compile_command(const Inputs& inputs, const std::string& output, const std::string& cpu);
ExitStatus repl_command(const RunOptions& options);

}  // namespace abound::tools
