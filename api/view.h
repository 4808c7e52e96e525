// A query of any kind, for the code that does not care which.
#pragma once

#include "api/catalog.h"

namespace abound::api {

// What is asked of every kind of query alike. It points into the query.
struct QueryView {
  const QueryForm& form;
  const ir::Function& function;  // For prove, the claim's margin. For call, the kernel's.
  std::span<const VariableRegion> region;
  std::span<const Inequality> constraints;
  const Options& options;
  const Origin& origin;
  const std::string& subject;  // The function as written.
  std::string_view name;       // Of the kernel that is defined or called.
  const Inequality* claim;     // Null except for prove.
};

QueryView view(const Query& query);

// Whether the query searches, and so has a result that holds whenever it is stopped.
bool searches(const QueryView& query);

}  // namespace abound::api
