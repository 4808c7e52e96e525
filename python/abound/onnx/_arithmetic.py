"""Elementwise operators, activations and reductions."""

import functools
from typing import Any

import numpy as np

from abound._functions import exact, gelu, logsumexp, pi, relu, sigmoid, softmax, softplus, swish
from abound._tensor import UFUNCS
from abound.onnx._values import Operator, exactly, integers, is_integer


def _plain(function: Operator) -> Operator:
    """With no attributes."""
    return lambda *inputs: function(*inputs)


def _divide(a: Any, b: Any) -> Any:
    if not is_integer(a):
        return a / b
    if not np.all(b):
        raise ZeroDivisionError("an integer is divided by 0")
    return (a - np.fmod(a, b)) // b


def _power(a: Any, b: Any) -> Any:
    if is_integer(a) and not is_integer(b):
        raise TypeError("a power of integers would be rounded")
    return a**b


def _clip(x: Any, min: Any = None, max: Any = None) -> Any:
    """An end may be infinite, so neither is made exact beforehand."""
    if is_integer(x):
        return x if min is None and max is None else np.clip(x, min, max)
    ends = [end.item() if isinstance(end, np.ndarray) else end for end in (min, max)]
    return UFUNCS["clip"](x, *ends)


def _leaky(x: Any, alpha: Any) -> Any:
    return alpha * x + (1 - alpha) * relu(x)


def _prelu(x: Any, slope: Any, opset: int) -> Any:
    """Before version 7 a vector has a slope for each channel, and is not broadcast."""
    if opset < 7 and slope.ndim == 1:
        slope = slope.reshape(-1, *[1] * (x.ndim - 2))
    return _leaky(x, slope)


def _elu(x: Any, alpha: Any) -> Any:
    return relu(x) + alpha * np.expm1(np.minimum(x, 0))


def _hard_sigmoid(x: Any, alpha: Any, beta: Any) -> Any:
    return np.clip(alpha * x + beta, 0, 1)


def _gelu(x: Any, approximate: str) -> Any:
    if approximate == "none":
        return gelu(x)
    if approximate != "tanh":
        raise ValueError(f"approximate={approximate!r} is unknown")
    return x * sigmoid(np.sqrt(8 / pi) * (x + exact(44715) / 10**6 * x**3))


def _axes(x: Any, axis: int, opset: int) -> list[int]:
    """Before version 13, a softmax spans all the later axes too."""
    return [axis] if opset >= 13 else list(range(x.ndim)[axis:])


def _reduction(reduce: Operator, of_integers: bool = True) -> Operator:
    def operator(x: Any, axes: Any = None, keepdims: int = 1, noop_with_empty_axes: int = 0) -> Any:
        if is_integer(x) and not of_integers:
            raise TypeError("its result for integers would be rounded")
        chosen = tuple(integers([] if axes is None else axes, "the axes"))
        every = not chosen and not noop_with_empty_axes
        return reduce(x, axis=None if every else chosen, keepdims=bool(keepdims))

    return operator


_UNARY = "Abs Exp Log Sqrt Sin Cos Tan Sinh Cosh Tanh Floor Ceil Sign Reciprocal"
_INVERSE = "Asin Acos Atan Asinh Acosh Atanh"
_ON_EXACT_VALUES: dict[str, Operator] = {
    **{name: _plain(getattr(np, name.lower())) for name in _UNARY.split()},
    **{name: _plain(getattr(np, f"arc{name[1:]}")) for name in _INVERSE.split()},
    **{
        name: _plain(getattr(np, f"logical_{name.lower()}")) for name in ("And", "Or", "Xor", "Not")
    },
    "Neg": _plain(np.negative),
    "Erf": _plain(UFUNCS["erf"]),
    "Add": _plain(np.add),
    "Sub": _plain(np.subtract),
    "Mul": _plain(np.multiply),
    "Div": _plain(_divide),
    "Pow": _plain(_power),
    "Equal": _plain(np.equal),
    "Less": _plain(np.less),
    "LessOrEqual": _plain(np.less_equal),
    "Greater": _plain(np.greater),
    "GreaterOrEqual": _plain(np.greater_equal),
    "Where": _plain(np.where),
    "Max": lambda *inputs: functools.reduce(np.maximum, inputs),
    "Min": lambda *inputs: functools.reduce(np.minimum, inputs),
    "Sum": lambda *inputs: functools.reduce(np.add, inputs),
    "Mean": lambda *inputs: functools.reduce(np.add, inputs) / len(inputs),
    "Relu": lambda x: np.maximum(x, 0) if is_integer(x) else relu(x),
    "Sigmoid": _plain(sigmoid),
    "Softplus": _plain(softplus),
    "Softsign": lambda x: x / (1 + abs(x)),
    "LeakyRelu": _leaky,
    "PRelu": _prelu,
    "ThresholdedRelu": lambda x, alpha: np.where(x > alpha, x, 0),
    "Elu": _elu,
    "Selu": lambda x, alpha, gamma: gamma * _elu(x, alpha),
    "Celu": lambda x, alpha: relu(x) + np.minimum(alpha * np.expm1(x / alpha), 0),
    "HardSigmoid": _hard_sigmoid,
    "HardSwish": lambda x: x * _hard_sigmoid(x, exact(1) / 6, 0.5),
    "Mish": lambda x: x * np.tanh(softplus(x)),
    "Swish": lambda x, alpha: swish(alpha * x) / alpha if float(alpha) else x / 2,
    "Gelu": _gelu,
    "Softmax": lambda x, axis, opset: softmax(x, _axes(x, axis, opset)),
    "LogSoftmax": lambda x, axis, opset: x - logsumexp(x, _axes(x, axis, opset), keepdims=True),
    "ReduceSum": _reduction(np.sum),
    "ReduceProd": _reduction(np.prod),
    "ReduceMax": _reduction(np.max),
    "ReduceMin": _reduction(np.min),
    "ReduceL1": _reduction(lambda x, **how: np.sum(abs(x), **how)),
    "ReduceSumSquare": _reduction(lambda x, **how: np.sum(x**2, **how)),
    "ReduceMean": _reduction(np.mean, of_integers=False),
    "ReduceL2": _reduction(np.linalg.norm, of_integers=False),
    "ReduceLogSumExp": _reduction(logsumexp, of_integers=False),
}
OPERATORS = {name: exactly(each) for name, each in _ON_EXACT_VALUES.items()} | {"Clip": _clip}
