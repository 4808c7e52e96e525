// The one table of the queries: what each is called, what it takes, and how it is made.
#pragma once

#include "api/clauses.h"

namespace abound::api {

struct Query;

struct QueryForm {
  // What follows the keyword.
  enum class Subject : std::uint8_t { Tensor, Scalar, Claim, Equations, KernelName };
  // What each variable comes with.
  enum class Variables : std::uint8_t {
    None,
    Names,
    Regions,
    CenteredRegions,
    Starts,
    Distribution
  };
  enum class Given : std::uint8_t { None, Names, Values };

  // A claim may be about constants.
  bool needs_variables() const { return variables != Variables::None && subject != Subject::Claim; }
  // Those that take constraints are the searches over boxes or cells, which can be lent.
  bool takes_executor() const { return takes_constraints; }
  // Also finds an option that is only accepted because programs were written with it.
  const OptionForm* find_option(std::string_view name) const;

  std::string_view keyword;
  Subject subject = Subject::Scalar;
  Variables variables = Variables::Regions;
  bool takes_constraints = false;
  bool takes_equations = false;      // Among its constraints.
  bool takes_nested_limits = false;  // Ends that depend on earlier variables.
  Given given = Given::None;
  std::vector<const OptionForm*> options, ignored_options;
  const char* unit_of_work = "boxes";  // What its search counts.
  std::string_view usage;              // How it is written, as a hint.
  std::string_view example, summary;   // For the help.
  // Throws ir::Error if the clauses do not fit together.
  Query (*make)(Clauses&& clauses) = nullptr;
};

// In the order of Query's alternatives.
std::span<const QueryForm> query_forms();
const QueryForm* find_query_form(std::string_view keyword);

}  // namespace abound::api
