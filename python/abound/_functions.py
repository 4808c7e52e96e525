"""The functions and constants of the language that NumPy lacks.

Each takes traced values and exact constants. To see a constant's value, pass it to `abound.print`.
"""

from typing import Any

import numpy as np

from abound import _products, _ufuncs  # noqa: F401 (they fill the tables of what can be traced)
from abound._errors import Error
from abound._reducing import reduce
from abound._tensor import Tensor, apply, as_tensor, binary, unary

pi: Tensor = _ufuncs.pi
"""The number pi itself, where `np.pi` is a double near it."""
e: Tensor = unary("exp", 1)
"""Euler's number itself."""


def exact(value: Any) -> Tensor:
    """A constant on which nothing rounds: `np.sqrt(exact(2))` is the root of 2 itself."""
    return as_tensor(value)


def interval(lo: Any, hi: Any) -> Tensor:
    """A constant only known to lie between two others. Results hold for each such number."""
    if any(isinstance(end, Tensor) and end.origin.has_variables for end in (lo, hi)):
        raise Error("the ends of an interval must be constants")
    if not any(isinstance(end, Tensor) for end in (lo, hi)) and np.any(np.greater(lo, hi)):
        raise Error("this interval is empty: the lower end comes first")
    return binary("interval", lo, hi)


def relu(x: Any) -> Tensor:
    """max(x, 0)."""
    return unary("relu", x)


def sigmoid(x: Any) -> Tensor:
    """1/(1 + exp(-x))."""
    return unary("sigmoid", x)


def softplus(x: Any) -> Tensor:
    """log(1 + exp(x))."""
    return unary("softplus", x)


def swish(x: Any) -> Tensor:
    """x sigmoid(x)."""
    return unary("swish", x)


def gelu(x: Any) -> Tensor:
    """x times the normal distribution function at x."""
    return unary("gelu", x)


def erf(x: Any) -> Tensor:
    """The error function."""
    return unary("erf", x)


def erfc(x: Any) -> Tensor:
    """1 - erf(x), without the cancellation."""
    return unary("erfc", x)


def gamma(x: Any) -> Tensor:
    """The gamma function."""
    return unary("gamma", x)


def lgamma(x: Any) -> Tensor:
    """log |gamma(x)|."""
    return unary("lgamma", x)


def logsumexp(x: Any, axis: Any = None, keepdims: bool = False) -> Tensor:
    """log(sum(exp(x))), without overflow."""
    return reduce("logsumexp", x, axis, keepdims=keepdims)


def softmax(x: Any, axis: Any = None) -> Tensor:
    """exp(x)/sum(exp(x)), without overflow."""
    tensor = +as_tensor(x)
    axes = _ufuncs.axes_of(tensor, axis)
    return apply(lambda graph, a: graph.softmax(a, axes), tensor)


def conv2d(x: Any, k: Any, stride: int = 1, padding: str = "valid") -> Tensor:
    """Cross-correlates images [N, H, W, C] with filters [KH, KW, C, O]."""
    if padding.lower() not in ("valid", "same"):
        raise Error('padding must be "valid" or "same"')
    return apply(lambda graph, a, b: graph.conv2d(a, b, stride, padding.lower() == "same"), x, k)


def avgpool2d(x: Any, size: int = 2, stride: int | None = None) -> Tensor:
    """The means of square windows of images [N, H, W, C]. `stride` defaults to `size`."""
    return apply(lambda graph, a: graph.avgpool2d(a, size, size if stride is None else stride), x)


def maxpool2d(x: Any, size: int = 2, stride: int | None = None) -> Tensor:
    """The maxima of square windows of images [N, H, W, C]. `stride` defaults to `size`."""
    return apply(lambda graph, a: graph.maxpool2d(a, size, size if stride is None else stride), x)
