// The operations that a trace is made of.
#include <algorithm>
#include <cmath>

#include "python/native/bindings.h"
#include "python/native/graph.h"

namespace abound::python {
namespace {

namespace tensors = ir::tensors;
using ir::Builder;
using ir::Shape;
using Doubles = Array<const double, nb::c_contig>;
using Positions = Array<const std::int64_t, nb::c_contig>;
using Reduce = ir::Value (*)(Builder&, ir::Value, const tensors::Axes&, bool);

constexpr std::pair<std::string_view, tensors::Binary> binary_operations[] = {
    {"add", &Builder::add},         {"subtract", &Builder::sub}, {"multiply", &Builder::mul},
    {"divide", &Builder::div},      {"power", &Builder::power},  {"minimum", &Builder::min},
    {"maximum", &Builder::max},     {"hypot", &Builder::hypot},  {"arctan2", &Builder::atan2},
    {"interval", &Builder::unknown}};

constexpr std::pair<std::string_view, Reduce> reductions[] = {
    {"sum", tensors::sum}, {"mean", tensors::mean}, {"min", tensors::min},
    {"max", tensors::max}, {"norm", tensors::norm}, {"logsumexp", tensors::logsumexp}};

template <class Entry, std::size_t size>
auto named(const Entry (&table)[size], std::string_view name) {
  const Entry* found = std::ranges::find(table, name, &Entry::first);
  if (found == std::end(table)) throw nb::key_error(std::string(name).c_str());
  return found->second;
}

template <class Elements>
Shape shape_of(const Elements& array) {
  if (array.size() == 0) throw ir::Error("an array must have at least one element");
  return {array.shape_ptr(), array.shape_ptr() + array.ndim()};
}

void check_number(double x, bool may_be_infinite) {
  if (std::isnan(x)) throw ir::Error("NaN is not a number");
  if (std::isinf(x) && !may_be_infinite) {
    throw ir::Error("inf is not a number, and may only stand as an end of a region");
  }
}

// An infinite end of a region is held as an end that lies beyond the largest double.
Traced array(Graph& graph, const Doubles& elements, bool are_ends) {
  const Shape shape = shape_of(elements);
  graph.builder.check_size(shape);
  auto data = std::make_shared<ir::Data>();
  data->lo.assign(elements.data(), elements.data() + elements.size());
  for (const double x : data->lo) check_number(x, are_ends);
  if (std::ranges::any_of(data->lo, [](double x) { return std::isinf(x); })) {
    data->hi = data->lo;
    for (double& x : data->lo) x = std::min(x, runtime::largest_double);
    for (double& x : data->hi) x = std::max(x, -runtime::largest_double);
  }
  return graph.derive({}, [&] { return graph.builder.tensor(std::move(data), shape); });
}

// Makes a method of Graph from a function of the builder and one traced value.
template <class... Arguments>
auto on_value(ir::Value (*make)(Builder&, ir::Value, Arguments...)) {
  return [make](Graph& graph, const Traced& x, Arguments... arguments) {
    return graph.derive({&x, 1}, [&] { return make(graph.builder, x.value, arguments...); });
  };
}

template <class... Arguments>
auto on_pair(ir::Value (*make)(Builder&, ir::Value, ir::Value, Arguments...)) {
  return [make](Graph& graph, const Traced& a, const Traced& b, Arguments... arguments) {
    return graph.derive(std::array{a, b},
                        [&] { return make(graph.builder, a.value, b.value, arguments...); });
  };
}

template <class... Arguments>
auto leaf(ir::Value (*make)(Builder&, Arguments...)) {
  return [make](Graph& graph, Arguments... arguments) {
    return graph.derive({}, [&] { return make(graph.builder, arguments...); });
  };
}

ir::Value number(Builder& builder, double x) {
  check_number(x, false);
  return builder.constant(ir::Rational::from_double(x));
}

ir::Value apply(Builder& builder, ir::Value x, std::string_view name) {
  return name == "negative" ? builder.neg(x)
                            : builder.apply(runtime::find_elementary(name).value(), x);
}

ir::Value binary(Builder& builder, ir::Value a, ir::Value b, std::string_view name) {
  if (const auto signs = ir::find_signs(name)) return tensors::compare(builder, *signs, a, b);
  return tensors::broadcasting(builder, named(binary_operations, name), a, b);
}

ir::Value reduce(Builder& builder, ir::Value x, std::string_view name, const tensors::Axes& axes,
                 bool keep_axes) {
  return named(reductions, name)(builder, x, axes, keep_axes);
}

ir::Value gather(Builder& builder, ir::Value x, const Positions& at) {
  return tensors::gather_at(builder, x, {at.data(), at.size()}, shape_of(at));
}

ir::Value scatter(Builder& builder, ir::Value x, const Positions& at, const Shape& shape) {
  return tensors::scatter_at(builder, x, {at.data(), at.size()}, shape);
}

// The flat elements of all the parts.
Traced join(Graph& graph, const std::vector<Traced>& parts) {
  return graph.derive(parts, [&] {
    std::vector<ir::Value> flat;
    flat.reserve(parts.size());
    for (const Traced& part : parts)
      flat.push_back(tensors::reshape(graph.builder, part.value, {-1}));
    return tensors::concat(graph.builder, flat, 0);
  });
}

nb::tuple to_tuple(const Shape& shape) { return nb::tuple(nb::cast(shape)); }

}  // namespace

void bind_graph(nb::module_& module) {
  const nb::class_<Traced> node(module, "Node");
  nb::class_<ir::Function>(module, "Function")
      .def_prop_ro("shape", [](const ir::Function& function) { return to_tuple(function.shape); });
  nb::class_<Graph>(module, "Graph")
      .def(nb::init<>())
      .def("locate", [](Graph& graph, std::uint32_t file,
                        std::uint32_t line) { graph.builder.location = {file, line, 0}; })
      .def("shape", [](Graph& graph,
                       const Traced& x) { return to_tuple(graph.builder.node(x.value).shape); })
      .def("is_condition",
           [](Graph& graph, const Traced& x) { return graph.builder.is_condition(x.value); })
      .def("variable", leaf(+[](Builder& builder, const std::string& name, const Shape& shape) {
             return builder.variable(name, shape);
           }))
      .def("given", leaf(+[](Builder& builder, const std::string& name, const Shape& shape) {
             return builder.given(name, shape);
           }))
      .def("number", leaf(number))
      .def("fraction",
           leaf(+[](Builder& builder, nb::handle x) { return builder.constant(to_rational(x)); }))
      .def("pi", leaf(+[](Builder& builder) { return builder.pi(); }))
      .def("array", array)
      .def("apply", on_value(apply))
      .def("negation", on_value(+[](Builder& builder, ir::Value x) { return builder.negation(x); }))
      .def("binary", on_pair(binary))
      .def("matmul", on_pair(tensors::matmul))
      .def("conv2d", on_pair(tensors::conv2d))
      .def("avgpool2d", on_value(tensors::avgpool2d))
      .def("maxpool2d", on_value(tensors::maxpool2d))
      .def("reduce", on_value(reduce))
      .def("softmax", on_value(tensors::softmax))
      .def("gather", on_value(gather))
      .def("scatter", on_value(scatter))
      .def("join", join)
      .def("where", &Graph::where)
      .def("junction", &Graph::junction)
      .def("adopt", &Graph::adopt)
      .def("finish", [](const Graph& graph, const std::vector<Traced>& results) {
        return graph.finish(results);
      });
}

}  // namespace abound::python
