// One set of definitions, and the path from text to printed results and written files.
#pragma once

#include "api/run.h"
#include "frontend/checker.h"
#include "tools/system/files.h"

namespace abound::tools {

using QueryPointer = std::shared_ptr<const api::Query>;

struct RunOptions {
  codegen::Engine engine = codegen::Engine::Auto;
  int threads = 0;  // 0 is one for each processor.
  bool json = false, sparse = false;
};

enum class ExitStatus { Success = 0, Error = 1, Usage = 2, GoalMissed = 3 };

// An error outweighs a missed goal.
inline ExitStatus worse(ExitStatus a, ExitStatus b) {
  return a == ExitStatus::Success || b == ExitStatus::Error ? b : a;
}

// Prints an error that has no place in a program.
void report_error(std::string_view message, std::string_view hint = {});

class Session {
 public:
  Session(const RunOptions& options, bool interactive);

  frontend::Checker& checker() { return checker_; }

  // Checks all of a source, its regions and output paths included, and runs nothing.
  std::vector<QueryPointer> check(std::uint32_t source);
  std::uint32_t add(const Source& source, std::uint32_t first_line = 1);

  // With a progress line, and until Ctrl-C.
  api::Result run(const api::Query& query) const;
  void warn(const ir::Error& warning) const;
  // Prints the result and its warning, and writes the files that its query asks for.
  ExitStatus deliver(const api::Query& query, const api::Result& result,
                     const std::string& file) const;

  // Calls `body`, and prints the error if it fails. Only OutputLost gets through.
  ExitStatus reporting_errors(const std::function<ExitStatus()>& body) const;

 private:
  bool json_, sparse_;
  frontend::Checker checker_;
  api::Context context_;
  std::shared_ptr<void> thread_limit_;
};

}  // namespace abound::tools
