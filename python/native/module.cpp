#include "python/native/bindings.h"

namespace abound::python {
namespace {

void raise(const std::string& message) {
  PyErr_SetString(from_package("abound._errors", "Error").ptr(), message.c_str());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const ir::Error& error) {
    raise(describe(error, {}, "error"));
  } catch (const ProgramError& error) {
    raise(error.what());
  }
}

}  // namespace

nb::object from_package(const char* module, const char* name) {
  return nb::module_::import_(module).attr(name);
}

ir::Rational to_rational(nb::handle number) {
  auto part = [&](const char* name) {
    const nb::object integer = number.attr(name);
    if (std::int64_t small = 0; nb::try_cast(integer, small)) return ir::Rational(small);
    // Python refuses to write a long integer in decimal.
    const nb::object digits = from_package("builtins", "hex")(integer);
    if (const auto large = ir::Rational::parse(nb::cast<std::string>(digits))) return *large;
    throw ir::Error("a number is past the limit of " + std::to_string(ir::Rational::max_bits) +
                    " bits for an exact value");
  };
  return part("numerator") / part("denominator");
}

std::string describe(const ir::Error& error, const Query& query, std::string_view severity) {
  std::string text = error.what();
  if (query.checker && error.location.line != 0) {
    text = query.checker->describe(error, severity);
    text.pop_back();
    return text;
  }
  if (error.location.line != 0) {
    const nb::object file = from_package("abound._errors", "file_name")(error.location.source);
    text = nb::cast<std::string>(file) + ":" + std::to_string(error.location.line) + ": " + text;
  }
  return error.hint.empty() ? text : text + "\nhint: " + error.hint;
}

}  // namespace abound::python

NB_MODULE(_core, module) {
  using namespace abound::python;
  module.attr("version") = ABOUND_VERSION;
  // Objects that a program still holds at its exit are no news to its user.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate);
  bind_graph(module);
  bind_queries(module);
  bind_results(module);
  bind_running(module);
  bind_executors(module);
  bind_batches(module);
}
