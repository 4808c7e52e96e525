// A result as Python objects, text and a picture.
#include "api/output/fields.h"
#include "api/output/notation.h"
#include "api/output/output.h"
#include "python/native/bindings.h"
#include "runtime/rounding.h"

namespace abound::python {
namespace {

// The JSON's structure, with an Interval for each interval.
class ObjectFields final : public api::Fields {
 public:
  using Fields::Fields;

  void text(Name name, std::string_view value) override { put(name, nb::cast(value)); }
  void flag(Name name, bool value) override { put(name, nb::bool_(value)); }
  void integer(Name name, std::int64_t value) override { put(name, nb::int_(value)); }
  void number(Name name, double value) override { put(name, nb::float_(value + 0.0)); }
  void interval(Name name, const runtime::Interval<double>& value) override {
    put(name, interval_(value.lo() + 0.0, value.hi + 0.0));
  }
  void wide_interval(Name name, const std::string& lo, const std::string& hi) override {
    const nb::object decimal = from_package("decimal", "Decimal");
    put(name, interval_(decimal(lo), decimal(hi)));
  }
  void wide_coordinate(Name name, const runtime::BigFloat& value) override {
    put(name, from_package("abound._interval", "from_hex")(api::exact_text(value, 1)));
  }
  void list(Name name, std::size_t size, const std::function<void(std::size_t)>& item) override {
    // An enclosure in doubles may have millions of these, and gives them as arrays.
    if (name && std::string_view(name) == "outputs" && result.precision == api::double_bits) return;
    within(name, nb::list(), [&] {
      for (std::size_t i = 0; i < size; ++i) item(i);
    });
  }
  void object(Name name, const std::function<void()>& fields) override {
    within(name, nb::dict(), fields);
  }

  nb::object current = nb::dict();

 private:
  void put(Name name, const nb::object& value) const {
    if (name) {
      current[name] = value;
    } else {
      nb::borrow<nb::list>(current).append(value);
    }
  }
  void within(Name name, const nb::object& container, const std::function<void()>& fill) {
    put(name, container);
    const nb::object outer = std::exchange(current, container);
    fill();
    current = outer;
  }

  nb::object interval_ = from_package("abound._interval", "Interval");
};

nb::object fields_of(const Result& self) {
  runtime::RoundNearest for_printing;
  const api::QueryView query = api::view(*self.of.query);
  ObjectFields fields(query, self.result);
  fields.write_result(self.of.checker ? "<program>" : "");
  return fields.current;
}

// The lower and the upper ends, rounded outward to doubles.
nb::object to_arrays(const api::Brackets& brackets) {
  const nb::object both = from_package("numpy", "empty")(nb::make_tuple(2, brackets.size()));
  const auto ends = nb::cast<Array<double, nb::ndim<2>, nb::c_contig>>(both).view();
  for (std::size_t i = 0; i < brackets.size(); ++i) {
    ends(0, i) = brackets.doubles(i).lo() + 0.0;
    ends(1, i) = brackets.doubles(i).hi + 0.0;
  }
  return both;
}

nb::object polynomials_of(const Result& self) {
  runtime::RoundNearest for_zeros;
  const auto& enclosure = self.result.as<api::Enclosure>();
  return nb::make_tuple(to_factors(enclosure.layout.terms), to_arrays(enclosure.slots),
                        to_arrays(self.result.lower_ends), to_arrays(self.result.upper_ends));
}

std::optional<std::string> warning_of(const Result& self) {
  const auto warning = api::warning_of(*self.of.query, self.result);
  return warning ? std::optional(describe(*warning, self.of, "warning")) : std::nullopt;
}

}  // namespace

nb::list to_factors(const std::vector<ir::Monomial>& terms) {
  nb::list all;
  for (const ir::Monomial& term : terms) {
    nb::list factors;
    for (const auto [variable, power] : term) {
      for (std::uint32_t i = 0; i < power; ++i) factors.append(variable);
    }
    all.append(nb::tuple(factors));
  }
  return all;
}

void bind_results(nb::module_& module) {
  nb::class_<Result>(module, "Result")
      .def_prop_ro("is_enclosure",
                   [](const Result& self) {
                     return dynamic_cast<const api::Enclosure*>(self.result.answer.get()) !=
                            nullptr;
                   })
      .def("fields", fields_of)
      .def("polynomials", polynomials_of)
      .def("last_point",
           [](const Result& self) { return to_arrays(self.result.as<api::Descent>().point); })
      .def("warning", warning_of)
      .def("failure_to_save",
           [](const Result& self) {
             const std::optional<ir::Error>& failure = self.result.failure_to_save;
             return failure ? std::optional(describe(*failure, self.of, "warning")) : std::nullopt;
           })
      .def("text",
           [](const Result& self) {
             runtime::RoundNearest for_printing;
             return api::to_text(*self.of.query, self.result);
           })
      .def("svg", [](const Result& self) {
        runtime::RoundNearest for_printing;
        return to_svg(api::to_figure(*self.of.query, self.result));
      });
}

}  // namespace abound::python
