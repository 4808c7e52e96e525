// The parts of the module abound._core. python/abound/_core.pyi lists what they define.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "api/run.h"
#include "frontend/checker.h"

namespace abound::python {

namespace nb = nanobind;

template <class Element, class... Constraints>
using Array = nb::ndarray<Element, nb::device::cpu, Constraints...>;

struct Query {
  std::shared_ptr<const api::Query> query;
  std::shared_ptr<const frontend::Checker> checker;  // Null unless the query was written as text.
};

struct Result {
  Query of;
  api::Result result;
};

// An error whose message already has its place in a program's text.
struct ProgramError : std::runtime_error {
  using runtime_error::runtime_error;
};

inline nb::bytes to_bytes(std::string_view bytes) { return nb::bytes(bytes.data(), bytes.size()); }
inline std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

// One of the classes and functions that the package's Python part defines.
nb::object from_package(const char* module, const char* name);
// Of an int, a Fraction, or anything else with a numerator and a denominator.
ir::Rational to_rational(nb::handle number);
// With its place, in the form that the query's origin calls for.
std::string describe(const ir::Error& error, const Query& query, std::string_view severity);
// Each term as a tuple with the index of every variable that it multiplies: (0, 0, 2) for x^2 z.
nb::list to_factors(const std::vector<ir::Monomial>& terms);

void bind_graph(nb::module_& module);
void bind_queries(nb::module_& module);
void bind_running(nb::module_& module);
void bind_executors(nb::module_& module);
void bind_results(nb::module_& module);
void bind_batches(nb::module_& module);

}  // namespace abound::python
