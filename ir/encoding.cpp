#include "ir/encoding.h"

#include "runtime/hexadecimal.h"

namespace abound::ir {
namespace {

// One list serves both directions.
void code_walk(auto& walk, auto& coder) {
  coder(walk.offset, walk.rank);
  Decoder::require(0 <= walk.rank && walk.rank <= Walk::max_rank);
  for (int axis = 0; axis < walk.rank; ++axis) coder(walk.extent[axis], walk.stride[axis]);
}

void code_product(auto& product, auto& coder) {
  coder(product.batch, product.rows, product.inner, product.columns);
}

template <class T>
T required(const std::optional<T>& found) {
  Decoder::require(found.has_value());
  return *found;
}

void encode_attribute(const Node& node,
                      const std::function<std::string(const DataPointer&)>& name_of, Encoder& out) {
  switch (facts(node.op).attribute) {
    case OpFacts::Has::Nothing:
      return;
    case OpFacts::Has::First:
      return out(node.first());
    case OpFacts::Has::Function:
      return out(std::string(runtime::facts(node.function()).name));
    case OpFacts::Has::Number:
      return out(node.number());
    case OpFacts::Has::Product:
      return code_product(node.product(), out);
    case OpFacts::Has::Walk:
      return code_walk(node.walk(), out);
    case OpFacts::Has::Data:
      return out(name_of(node.data()));
    case OpFacts::Has::Signs:
      return out(node.signs());
  }
}

Attribute decode_attribute(Op op, Decoder& in,
                           const std::function<DataPointer(const std::string&)>& named) {
  switch (facts(op).attribute) {
    case OpFacts::Has::Nothing:
      return {};
    case OpFacts::Has::First:
      return in.next<std::int64_t>();
    case OpFacts::Has::Function:
      return required(runtime::find_elementary(in.next<std::string>()));
    case OpFacts::Has::Number:
      return in.next<Rational>();
    case OpFacts::Has::Product: {
      ProductShape product;
      code_product(product, in);
      return product;
    }
    case OpFacts::Has::Walk: {
      Walk walk;
      code_walk(walk, in);
      return std::make_shared<const Walk>(walk);
    }
    case OpFacts::Has::Data:
      return named(in.next<std::string>());
    case OpFacts::Has::Signs:
      return in.next<Signs>();
  }
  __builtin_unreachable();
}

}  // namespace

void Encoder::put(const std::string& text) {
  put(text.size());
  bytes += text;
}

void Encoder::put(const runtime::BigFloat& x) { put(runtime::to_hexadecimal(x)); }

void Decoder::get(bool& x) {
  const auto byte = next<std::uint8_t>();
  require(byte <= 1);
  x = byte == 1;
}

void Decoder::get(runtime::BigFloat& x) {
  x = required(runtime::from_hexadecimal(next<std::string>()));
}

void Decoder::get(Rational& x) { x = required(Rational::parse(next<std::string>())); }

void Decoder::get(Data& data) {
  (*this)(data.lo, data.hi, data.exact);
  require(data.upper().size() == data.lo.size());
  require(data.exact.empty() || data.exact.size() == data.lo.size());
}

// Operations and functions go by their names, which outlast the order of their enumerations.
void encode(const Function& function, const std::function<std::string(const DataPointer&)>& name_of,
            Encoder& out) {
  for (const auto* parameters : {&function.variables, &function.given}) {
    out(parameters->size());
    for (const Parameter& each : *parameters) out(each.shape);
  }
  out(function.nodes.size());
  for (const Node& node : function.nodes) {
    out(std::string(facts(node.op).name), node.a, node.b, node.c, node.shape);
    encode_attribute(node, name_of, out);
  }
  out(function.results, function.shape);
}

Function decode_function(Decoder& in, const std::function<DataPointer(const std::string&)>& named) {
  Function function;
  std::size_t count = 0;
  for (auto* parameters : {&function.variables, &function.given}) {
    for (auto left = in.next<std::size_t>(); left > 0; --left) {
      parameters->push_back({"x" + std::to_string(count++), in.next<Shape>()});
    }
  }
  for (auto left = in.next<std::size_t>(); left > 0; --left) {
    Node& node = function.nodes.emplace_back();
    node.op = required(find_op(in.next<std::string>()));
    in(node.a, node.b, node.c, node.shape);
    node.attribute = decode_attribute(node.op, in, named);
  }
  in(function.results, function.shape);
  verify(function);
  return function;
}

}  // namespace abound::ir
