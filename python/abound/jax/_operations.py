"""The few operations that primitives are reduced to, on arrays and on traced values alike."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

import abound
from abound._arrays import Array
from abound._rearranging import rearranged
from abound._tensor import Tensor, apply, as_number, contiguous


def _move(*parts: Any, at: Array) -> Any:
    """The elements at some positions among the flat elements of all the parts."""
    if not any(isinstance(part, Tensor) for part in parts):
        return np.concatenate([np.ravel(part) for part in parts])[at]
    return rearranged(lambda *each: _move(*each, at=at), parts)


def _scatter_add(x: Any, at: Array, shape: tuple[int, ...]) -> Any:
    if isinstance(x, Tensor):
        return apply(lambda graph, a: graph.scatter(as_number(graph, a), contiguous(at), shape), x)
    total = np.zeros(math.prod(shape), x.dtype)
    np.add.at(total, at, x)
    return total.reshape(shape)


COMPARISONS: dict[str, Callable[..., Any]] = {
    "eq": np.equal,
    "ne": np.not_equal,
    "lt": np.less,
    "le": np.less_equal,
    "gt": np.greater,
    "ge": np.greater_equal,
}
# Those that have a value for all real operands, and those that do not.
_TOTAL = "abs sign floor ceil exp exp2 expm1 cbrt sin cos sinh cosh tanh"
_PARTIAL = "log log1p sqrt tan"
_INVERTED = "sin cos tan sinh cosh tanh tan2"
PARTIAL = {*_PARTIAL.split(), "div", "pow", "asin", "acos", "acosh", "atanh", "atan2", "lgamma"}

# These are named as JAX's primitives are.
ELEMENTWISE: dict[str, Callable[..., Any]] = {
    **COMPARISONS,
    **{name: getattr(np, name) for name in f"{_TOTAL} {_PARTIAL}".split()},
    **{f"a{name}": getattr(np, f"arc{name}") for name in _INVERTED.split()},
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "pow": np.power,
    "neg": np.negative,
    "max": np.maximum,
    "min": np.minimum,
    "and": np.bitwise_and,
    "or": np.bitwise_or,
    "xor": np.bitwise_xor,
    "not": np.invert,
    "erf": abound.erf,
    "erfc": abound.erfc,
    "lgamma": abound.lgamma,
    "logistic": abound.sigmoid,
}
POINTWISE: dict[str, Callable[..., Any]] = ELEMENTWISE | {
    "where": np.where,
    "number": lambda x: +abound.exact(x),
    "softplus": abound.softplus,
    "logaddexp": np.logaddexp,
    "swish": abound.swish,
    "gelu": abound.gelu,
}
REDUCTIONS: dict[str, Callable[..., Any]] = {
    "reduce_sum": np.sum,
    "reduce_prod": np.prod,
    "reduce_max": np.max,
    "reduce_min": np.min,
    "reduce_and": np.all,
    "reduce_or": np.any,
}
CUMULATIVE: dict[str, Callable[..., Any]] = {
    "cumsum": np.add.accumulate,
    "cumprod": np.multiply.accumulate,
    "cummax": np.maximum.accumulate,
    "cummin": np.minimum.accumulate,
    "cumlogsumexp": np.logaddexp.accumulate,
}
OPERATIONS: dict[str, Callable[..., Any]] = {
    **POINTWISE,
    **REDUCTIONS,
    **CUMULATIVE,
    "logsumexp": abound.logsumexp,
    "softmax": abound.softmax,
    "matmul": np.matmul,
    "move": _move,
    "scatter_add": _scatter_add,
}

_NEVER_ROUND = {
    *COMPARISONS,
    *("abs", "sign", "floor", "ceil", "neg", "max", "min", "where", "move"),
    *("reduce_max", "reduce_min", "cummax", "cummin"),
}


def neutral(reduction: str, dtype: Any) -> Array:
    """What one of the REDUCTIONS gives for no elements of this type."""
    if dtype == np.dtype(bool):
        return np.array(reduction in ("reduce_prod", "reduce_min", "reduce_and"))
    is_integer = np.issubdtype(dtype, np.integer)
    least, greatest = (
        (np.iinfo(dtype).min, np.iinfo(dtype).max) if is_integer else (-np.inf, np.inf)
    )
    values = {"reduce_sum": 0, "reduce_prod": 1, "reduce_max": least, "reduce_min": greatest}
    return np.array(values[reduction], dtype if is_integer else float)


def _is_short(x: Array) -> Array:
    """Whether it is a float32. The product of two of those is a double."""
    return np.asarray(x.astype(np.float32) == x)


def _is_exact(operation: str, operands: list[Array], result: Array) -> bool:
    if operation in ("reduce_sum", "cumsum"):
        (x,) = operands
        return bool(np.all(x == np.floor(x)) and np.abs(x).sum() < 2**52)
    if operation not in ("add", "sub", "mul", "div"):
        return False
    a, b = (x.astype(float) for x in operands)
    if operation == "mul":
        is_exact = _is_short(a) & _is_short(b) | np.isin(a, (-1, 0, 1)) | np.isin(b, (-1, 0, 1))
    elif operation == "div":
        is_exact = _is_short(result) & _is_short(b) & (result * b == a)
    else:
        # Subtracting the larger term from a rounded sum is exact, and so shows the rounding.
        b = b if operation == "add" else -b
        is_exact = (result - a == b) & (result - b == a)
    return bool(np.all(is_exact | ~np.isfinite(a) | ~np.isfinite(b)))


def folded(operation: str, operands: list[Array], options: dict[str, Any]) -> Array | None:
    """The operation's result on constants, unless floating point would round it."""
    are_integers = all(x.dtype.kind != "f" for x in operands)
    may_be_exact = operation in ("add", "sub", "mul", "div", "reduce_sum", "cumsum")
    if operation == "number" or not (are_integers or may_be_exact or operation in _NEVER_ROUND):
        return None
    with np.errstate(all="ignore"):
        result = np.asarray(OPERATIONS[operation](*operands, **options))
        if operation in _NEVER_ROUND or result.dtype.kind in "biu":
            return result
        return result if _is_exact(operation, operands, result) else None
