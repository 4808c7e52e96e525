"""Checks a model's graph, and replays it on traced values."""

import inspect
import math
import os
from typing import Any

import numpy as np
import onnx
import onnx.inliner
from google.protobuf.message import DecodeError

from abound._errors import Error
from abound._tensor import Tensor, as_tensor
from abound.onnx import _arithmetic, _layers, _moving
from abound.onnx._values import is_integer, is_real_type

_OPERATORS = _arithmetic.OPERATORS | _layers.OPERATORS | _moving.OPERATORS
_STANDARD = ("", "ai.onnx")
# These mean the same on integers as on real numbers. Others may round or overflow.
_COMPARISONS = {"Equal", "Less", "LessOrEqual", "Greater", "GreaterOrEqual"}
_ON_ANY_TYPE = {*_moving.OPERATORS, *_COMPARISONS, "Where", "Max", "Min", "ReduceMax", "ReduceMin"}


def read(model: Any) -> Any:
    if not isinstance(model, onnx.ModelProto):
        path = os.fspath(model)
        try:
            model = onnx.load(path, format="protobuf")
        except (DecodeError, onnx.checker.ValidationError) as error:
            raise Error(f"{path} cannot be read as an ONNX model: {error}") from None
    if not model.graph.output:
        raise Error("this ONNX model has no output")
    return onnx.inliner.inline_local_functions(model) if model.functions else model


def _array(tensor: Any) -> Any:
    """Doubles hold the numbers of every type of floats exactly."""
    try:
        array = onnx.numpy_helper.to_array(tensor)
        return array.astype(float) if is_real_type(tensor.data_type) else array
    except (ValueError, TypeError, KeyError) as error:
        raise Error(f"the tensor {tensor.name!r} cannot be read: {error}") from None


def _attribute(attribute: Any) -> Any:
    value = onnx.helper.get_attribute_value(attribute)
    if isinstance(value, onnx.TensorProto):
        return _array(value)
    return value.decode(errors="replace") if isinstance(value, bytes) else value


class _Step:
    """An operator's function takes its inputs in order, and its attributes by name.

    So it serves the versions in which an attribute became an input. It may also ask for the `opset`
    and for the number of `outputs`, and then returns a list.
    """

    def __init__(self, node: Any, opset: int) -> None:
        self.inputs, self.outputs = list(node.input), list(node.output)
        name = node.op_type if node.domain in _STANDARD else f"{node.domain}.{node.op_type}"
        self.title = f"the ONNX operator {name}" + (f" (node {node.name!r})" if node.name else "")
        if name not in _OPERATORS or not onnx.defs.has(name, opset):
            raise Error(f"abound does not know {self.title}")
        self._operator = name
        known = inspect.signature(_OPERATORS[name]).parameters
        defaults = {
            key: _attribute(form.default_value)
            for key, form in onnx.defs.get_schema(name, opset).attributes.items()
            if form.default_value.type
        }
        written = {each.name: _attribute(each) for each in node.attribute}
        for key, value in written.items():
            if key not in known and not (key in defaults and np.array_equal(value, defaults[key])):
                raise Error(f"abound does not know the attribute {key} of {self.title}")
        every = defaults | written | {"opset": opset, "outputs": len(self.outputs)}
        self._attributes = {key: value for key, value in every.items() if key in known}
        if "outputs" not in known:
            # Before it had an attribute for that, more outputs meant training.
            if name == "BatchNormalization" and any(self.outputs[1:]):
                raise Error(f"{self.title} is in training mode")
            self.outputs = self.outputs[:1]

    def run(self, values: dict[str, Any], traced_integers: set[str]) -> None:
        """`traced_integers` names the traced values whose type in the model is one of integers."""
        operands = [values[name] if name else None for name in self.inputs]
        try:
            if self._operator not in _ON_ANY_TYPE and traced_integers.intersection(self.inputs):
                raise TypeError("integers that it computes with must be constant")
            results = _OPERATORS[self._operator](*operands, **self._attributes)
            each = results if "outputs" in self._attributes else [results]
            values.update(zip(self.outputs, each, strict=True))
            if self._gives_integers(values, traced_integers):
                traced_integers.update(n for n in self.outputs if isinstance(values[n], Tensor))
        except (ValueError, TypeError, LookupError, ArithmeticError) as error:
            raise Error(f"in {self.title}: {error}") from error

    def _gives_integers(self, values: dict[str, Any], traced_integers: set[str]) -> bool:
        """A traced result has the type of the first input, or that of the branches of Where."""
        if not self.inputs or self._operator in ("Cast", *_COMPARISONS):
            return False
        name = self.inputs[1 if self._operator == "Where" else 0]
        x = values[name]
        return name in traced_integers or (is_integer(x) and np.asarray(x).dtype != bool)


def _declared_shape(value: Any) -> tuple[int | None, ...] | None:
    tensor = value.type.tensor_type
    if not tensor.HasField("shape"):
        return None
    return tuple(axis.dim_value if axis.dim_value > 0 else None for axis in tensor.shape.dim)


class Network:
    """A function with one array for each input. Several outputs come as a tuple."""

    __name__ = "network"

    def __init__(self, model: Any) -> None:
        graph = model.graph
        opset = max((s.version for s in model.opset_import if s.domain in _STANDARD), default=1)
        self._constants = {tensor.name: _array(tensor) for tensor in graph.initializer}
        inputs = [value for value in graph.input if value.name not in self._constants]
        self.inputs = {value.name: _declared_shape(value) for value in inputs}
        """The shape of each input by its name, with None for a free extent."""
        self.outputs = [value.name for value in graph.output]
        """The names of the outputs."""
        self._are_real = [is_real_type(value.type.tensor_type.elem_type) for value in inputs]
        self._steps = [_Step(node, opset) for node in graph.node]
        self._check_order()

    def _check_order(self) -> None:
        present = {"", *self._constants, *self.inputs}
        uses = [(step.title, step.inputs, step.outputs) for step in self._steps]
        for user, needed, made in [*uses, ("the model", self.outputs, [])]:
            if missing := set(needed) - present:
                raise Error(f"{user} needs {min(missing)!r}, which abound does not compute")
            present.update(made)

    def __repr__(self) -> str:
        return f"<ONNX network of {len(self._steps)} nodes from {self.inputs} to {self.outputs}>"

    def _shaped(self, name: str, x: Any) -> Any:
        declared = self.inputs[name]
        if declared is None:
            return x
        pairs = zip(declared, x.shape, strict=False)
        if x.ndim == len(declared) and all(extent in (None, n) for extent, n in pairs):
            return x
        one_case = [extent or 1 for extent in declared]
        # Any other order of the same extents would scramble an image in silence.
        extents = [[n for n in shape if n != 1] for shape in (x.shape, one_case)]
        if extents[0] not in (extents[1], [math.prod(one_case)]):
            raise Error(f"the input {name!r} has the shape {declared}, not {x.shape}")
        return x.reshape(one_case)

    def __call__(self, *arguments: Any) -> Any:
        if len(arguments) != len(self.inputs):
            raise TypeError(f"the network takes one argument for each of {list(self.inputs)}")
        values = dict(self._constants)
        for name, is_real, x in zip(self.inputs, self._are_real, arguments, strict=True):
            array = as_tensor(x) if is_real else np.asarray(x)
            if not is_real and array.dtype.kind not in "biu":
                raise TypeError(f"the input {name!r} takes integers, and cannot be a variable")
            values[name] = self._shaped(name, array)
        traced_integers: set[str] = set()
        for step in self._steps:
            step.run(values, traced_integers)
        results = tuple(values[name] for name in self.outputs)
        return results[0] if len(results) == 1 else results
