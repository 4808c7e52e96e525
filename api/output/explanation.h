// Why a search stopped short, and what to try, in words.
#pragma once

#include "api/result.h"
#include "api/view.h"

namespace abound::api {

struct Explanation {
  std::string cause;
  std::string advice;  // May be empty.
};

// For a result that has not met its goal, and is not refuted.
Explanation explain(const QueryView& query, const Result& result);

// For a bracket that met its tolerance, how few of its digits are certain. Empty if enough are.
std::string missing_digits(const Options& options, const Bracket& x);

}  // namespace abound::api
