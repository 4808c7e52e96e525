"""The array functions that add up, pick or combine elements."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from abound._tensor import (
    FUNCTIONS,
    UFUNCS,
    Tensor,
    apply,
    as_condition,
    as_number,
    as_tensor,
    check_dtype,
    typed_like,
    unary,
)
from abound._ufuncs import accumulate, axes_of, clip, fold, pi, where


def reduce(name: str, x: Any, axis: Any = None, *, keepdims: bool = False) -> Tensor:
    tensor = as_tensor(x)
    axes = axes_of(tensor, axis)
    if not axes:
        return abs(tensor) if name == "norm" else +tensor
    return apply(lambda graph, a: graph.reduce(as_number(graph, a), name, axes, bool(keepdims)), x)


def _extreme(name: str, x: Any, axis: Any = None, *, keepdims: bool = False) -> Tensor:
    return typed_like(reduce(name, x, axis, keepdims=keepdims), x)


def _with_dtype(function: Callable[..., Tensor]) -> Callable[..., Tensor]:
    def traced(x: Any, axis: Any = None, dtype: Any = None, **keywords: Any) -> Tensor:
        check_dtype(dtype)
        return function(+as_tensor(x), axis, **keywords)

    return traced


def _cumulative(name: str, x: Tensor, axis: int | None) -> Tensor:
    return accumulate(UFUNCS[name], x.flatten() if axis is None else x, axis or 0)


def _var(x: Tensor, axis: Any, ddof: int = 0, keepdims: bool = False) -> Tensor:
    count = math.prod(x.shape[each] for each in axes_of(x, axis))
    deviations = x - reduce("mean", x, axis, keepdims=True)
    return reduce("sum", deviations**2, axis, keepdims=keepdims) / max(count - ddof, 0)


def _truth(name: str, x: Any, axis: Any = None, *, keepdims: bool = False) -> Tensor:
    return fold(UFUNCS[name], apply(as_condition, x), axis, keepdims)


def _average(x: Any, axis: Any = None, weights: Any = None, *, keepdims: bool = False) -> Tensor:
    if weights is None:
        return reduce("mean", x, axis, keepdims=keepdims)
    values, shares = as_tensor(x), as_tensor(weights)
    if shares.shape != values.shape:
        (along,) = axes_of(values, axis)
        shares = shares.reshape([n if i == along else 1 for i, n in enumerate(values.shape)])
    total = partial(reduce, "sum", axis=axis, keepdims=keepdims)
    return total(values * shares) / total(shares)


def _norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Tensor:
    tensor = +as_tensor(x)
    is_vector = len(axes_of(tensor, axis)) == 1
    if ord is None or ord == (2 if is_vector else "fro"):
        return reduce("norm", tensor, axis, keepdims=keepdims)
    if not is_vector or isinstance(ord, str) or ord == 0:
        raise TypeError(f"abound cannot trace np.linalg.norm with ord={ord!r} on this shape")
    if math.isinf(ord):
        return reduce("max" if ord > 0 else "min", abs(tensor), axis, keepdims=keepdims)
    return reduce("sum", abs(tensor) ** ord, axis, keepdims=keepdims) ** (1 / as_tensor(ord))


def _along(x: Tensor, axis: int, part: slice) -> Tensor:
    return x[(slice(None),) * axes_of(x, axis)[0] + (part,)]


def _diff(x: Any, n: int = 1, axis: int = -1) -> Tensor:
    result = as_tensor(x)
    for _ in range(n):
        difference = _along(result, axis, slice(1, None)) - _along(result, axis, slice(-1))
        result = typed_like(difference, result)
    return result


def _trapezoid(y: Any, x: Any = None, dx: Any = 1, axis: int = -1) -> Tensor:
    values = as_tensor(y).moved(lambda at: np.moveaxis(at, axis, -1))
    if x is not None:
        dx = _diff(as_tensor(x).moved(lambda at: at if at.ndim == 1 else np.moveaxis(at, axis, -1)))
    elif np.ndim(dx) > 0:
        dx = as_tensor(dx).moved(lambda at: np.moveaxis(np.array(at, ndmin=values.ndim), axis, -1))
    return reduce("sum", (values[..., 1:] + values[..., :-1]) * dx, -1) / 2


def _polyval(coefficients: Any, x: Any) -> Tensor:
    result = as_tensor(x) * 0
    for coefficient in coefficients:
        result = result * x + coefficient
    return typed_like(result, coefficients, x)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    for condition, choice in reversed(list(zip(condlist, choicelist, strict=True))):
        default = where(condition, choice, default)
    return default


def _where(condition: Any, *branches: Any) -> Tensor:
    if not branches:
        raise TypeError("np.where needs its two branches, since an index cannot be traced")
    return where(condition, *branches)


def _clip(
    x: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None
) -> Tensor:
    return clip(x, a_min if min is None else min, a_max if max is None else max)


def _sinc(x: Tensor) -> Tensor:
    return where(x == 0, 1, unary("sin", x * pi) / (x * pi))


FUNCTIONS.update(
    sum=_with_dtype(partial(reduce, "sum")),
    mean=_with_dtype(partial(reduce, "mean")),
    prod=_with_dtype(partial(fold, UFUNCS["multiply"])),
    cumsum=_with_dtype(partial(_cumulative, "add")),
    cumprod=_with_dtype(partial(_cumulative, "multiply")),
    var=_with_dtype(_var),
    std=_with_dtype(lambda x, axis, **keywords: unary("sqrt", _var(x, axis, **keywords))),
    max=partial(_extreme, "max"),
    amax=partial(_extreme, "max"),
    min=partial(_extreme, "min"),
    amin=partial(_extreme, "min"),
    ptp=lambda x, axis=None: reduce("max", x, axis) - reduce("min", x, axis),
    all=partial(_truth, "logical_and"),
    any=partial(_truth, "logical_or"),
    average=_average,
    norm=_norm,
    trace=lambda x, *arguments, **keywords: reduce("sum", x.diagonal(*arguments, **keywords), -1),
    diff=_diff,
    trapezoid=_trapezoid,
    trapz=_trapezoid,
    polyval=_polyval,
    select=_select,
    where=_where,
    clip=_clip,
    sinc=_sinc,
)
FUNCTIONS["numpy.linalg.trace"] = lambda x, *, offset=0: np.trace(x, offset, -2, -1)
