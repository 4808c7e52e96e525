// One set of definitions, and the path from text to printed results and written files.
#pragma once

#include "frontend/checker.h"
#include "tools/queries/runner.h"
#include "tools/system/files.h"

namespace abound::tools {

enum class ExitStatus { Success = 0, Error = 1, Usage = 2, GoalMissed = 3 };

// An error outweighs a missed goal.
inline ExitStatus worse(ExitStatus a, ExitStatus b) {
  return a == ExitStatus::Success || b == ExitStatus::Error ? b : a;
}

// Calls `body`. An error without a place gets the query's, and so does a lack of memory.
void at_place_of(const frontend::Query& query, const std::function<void()>& body);

// Prints an error that has no place in a program.
void report_error(std::string_view message, std::string_view hint = {});

class Session {
 public:
  Session(const RunOptions& options, bool interactive);

  frontend::Checker& checker() { return checker_; }
  const std::shared_ptr<Runner>& runner() const { return runner_; }

  // Checks all of a source, with what `inspect` finds, and runs nothing.
  std::vector<QueryPointer> check(std::uint32_t source);
  std::uint32_t add(const Source& source, std::uint32_t first_line = 1);

  // Prints the result and its warning, and writes the files that its query asks for.
  ExitStatus deliver(const Result& result, const std::string& file) const;

  // Calls `body`, and prints the error if it fails. Only OutputLost gets through.
  ExitStatus reporting_errors(const std::function<ExitStatus()>& body) const;

 private:
  void warn(const Result& result) const;

  bool json_;
  frontend::Checker checker_;
  std::shared_ptr<Runner> runner_;
};

}  // namespace abound::tools
