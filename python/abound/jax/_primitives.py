"""What each primitive means, by its name.

A rule takes the equation's parameters, with the `dtype` and `result_shape` of its first result and
the `operand_dtype` of its first operand, and then the operands.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from abound.jax import _indexing, _windows
from abound.jax._infinities import compute, finite_part, moved, special_of
from abound.jax._operations import COMPARISONS, CUMULATIVE, ELEMENTWISE, REDUCTIONS, neutral
from abound.jax._terms import Term, Unsupported, after, constant, is_float, known

_ZERO, _HALF, _ONE, _TWO = map(constant, (0.0, 0.5, 1.0, 2.0))


def select(which: Term, *cases: Term) -> Term:
    if len(cases) == 2 and which.operation == "number":
        return compute("where", which.operands[0], cases[1], cases[0])
    result = cases[-1]
    for i in reversed(range(len(cases) - 1)):
        result = compute("where", compute("gt", which, constant(i)), result, cases[i])
    return result


def _select_n(p: Any, which: Term, *cases: Term) -> Term:
    if p["operand_dtype"] == np.dtype(bool) and len(cases) == 2:
        return compute("where", which, cases[1], cases[0])
    return select(which, *cases)


def _truncated(x: Term) -> Term:
    return compute("where", compute("lt", x, _ZERO), compute("ceil", x), compute("floor", x))


def _round(p: Any, x: Term) -> Term:
    if p["rounding_method"].name == "AWAY_FROM_ZERO":
        size = compute("floor", compute("add", compute("abs", x), _HALF))
        return compute("mul", compute("sign", x), size)
    # Rounding a tie up, and rounding it down, are both right if the result is even.
    half = compute("mul", x, _HALF)
    up, down = compute("floor", compute("add", x, _HALF)), compute("ceil", compute("sub", x, _HALF))
    is_up = compute("gt", compute("sub", half, compute("floor", half)), _HALF)
    return compute("where", is_up, up, down)


def _integer_quotient(a: Term, b: Term) -> Term:
    x, y = known(a, "an integer's dividend"), known(b, "an integer's divisor")
    if not y.all():
        raise Unsupported("it divides an integer by 0")
    return constant((x - np.fmod(x, y)) // y)


def _div(p: Any, a: Term, b: Term) -> Term:
    return compute("div", a, b) if is_float(p["dtype"]) else _integer_quotient(a, b)


def _rem(p: Any, a: Term, b: Term) -> Term:
    if a.is_constant and b.is_constant and b.data.all():
        with np.errstate(all="ignore"):
            return constant(np.fmod(a.data, b.data))
    quotient = _truncated(_div(p, a, b)) if is_float(p["dtype"]) else _div(p, a, b)
    return compute("sub", a, compute("mul", quotient, b))


def _power(p: Any, x: Term, y: int) -> Term:
    return compute("pow", x, constant(np.array(y, float if is_float(p["dtype"]) else p["dtype"])))


def _convert(p: Any, x: Term) -> Term:
    """Between floats it changes nothing, as they all stand for real numbers."""
    old, new = p["operand_dtype"], p["dtype"]
    if old == new or (is_float(old) and is_float(new)):
        return x
    if new == np.dtype(bool):
        return compute("ne", x, _ZERO)
    if not x.is_constant:
        if old == np.dtype(bool):
            return compute("number", x)
        if is_float(new) or np.can_cast(old, new) or x.operation == "number":
            return x
        raise Unsupported(f"only a constant that needed no rounding can become {new}")
    if is_float(new):
        return compute("number", x) if np.abs(x.data.astype(float)).max() >= 2**53 else x
    if is_float(old) and not np.all((np.iinfo(new).min <= x.data) & (x.data < np.iinfo(new).max)):
        raise Unsupported(f"a number does not fit {new}")
    return constant(x.data.astype(new))


def _is_finite(p: Any, x: Term) -> Term:
    return after(constant(special_of(x) == 0), [finite_part(x)])


def _reduce(name: str, p: Any, x: Term) -> Term:
    axes = tuple(sorted(map(int, p["axes"])))
    if p["dtype"] == np.dtype(bool):
        name = {"reduce_max": "reduce_or", "reduce_min": "reduce_and"}.get(name, name)
    elif name in ("reduce_and", "reduce_or"):
        raise Unsupported("it takes only conditions")
    if x.size == 0:
        return constant(neutral(name, p["dtype"]))
    return compute(name, x, axis=axes) if axes else x


def _cumulative(name: str, p: Any, x: Term) -> Term:
    def flipped(y: Term) -> Term:
        return moved(lambda at: np.flip(at, p["axis"]), y) if p["reverse"] else y

    return flipped(compute(name, flipped(x), axis=p["axis"]))


def _elementwise(name: str, p: Any, *operands: Term) -> Term:
    if p["dtype"] == np.dtype(bool):
        name = {"max": "or", "min": "and"}.get(name, name)
    return compute(name, *operands)


def _position_of(find: Callable[..., Any], p: Any, x: Term) -> Term:
    return constant(find(known(x, "its operand"), *p["axes"]))


def _sort(p: Any, *operands: Term) -> list[Term]:
    keys = [known(x, "a key") for x in operands[: p["num_keys"]]]
    axis = p["dimension"]
    order = np.lexsort(keys[::-1], axis)
    return [moved(lambda at: np.take_along_axis(at, order, axis), x) for x in operands]


def _shift(shift: Callable[..., Any], p: Any, a: Term, b: Term) -> Term:
    x, y = known(a, "its operand"), known(b, "its operand")
    if (x < 0).any() or (y < 0).any():
        raise Unsupported("an operand is negative")
    return constant(shift(x, y))


_UNCHANGED = "stop_gradient copy copy_p name reduce_precision sharding_constraint pvary real conj"

RULES: dict[str, Callable[..., Any]] = {
    **{name: partial(_elementwise, name) for name in ELEMENTWISE},
    **{name: partial(_reduce, name) for name in REDUCTIONS},
    **{name: partial(_cumulative, name) for name in CUMULATIVE},
    **dict.fromkeys(_UNCHANGED.split(), lambda p, x: x),
    **dict.fromkeys(("device_put", "optimization_barrier"), lambda p, *values: list(values)),
    **_indexing.RULES,
    **_windows.RULES,
    "add_any": partial(_elementwise, "add"),
    "div": _div,
    "rem": _rem,
    "round": _round,
    "square": lambda p, x: _power(p, x, 2),
    "integer_pow": lambda p, x: _power(p, x, p["y"]),
    "rsqrt": lambda p, x: compute("pow", x, constant(-0.5)),
    "one_minus_square": lambda p, x: compute("sub", _ONE, compute("pow", x, _TWO)),
    "clamp": lambda p, lo, x, hi: compute("min", compute("max", x, lo), hi),
    "select_n": _select_n,
    "convert_element_type": _convert,
    "is_finite": _is_finite,
    "sort": _sort,
    "argmax": partial(_position_of, np.argmax),
    "argmin": partial(_position_of, np.argmin),
    "shift_left": partial(_shift, np.left_shift),
    "shift_right_logical": partial(_shift, np.right_shift),
    "shift_right_arithmetic": partial(_shift, np.right_shift),
}

# These mean the same on integers and on conditions as on real numbers. Others may overflow.
_ON_ANY_TYPE = {
    *(name for name in _indexing.RULES if not name.startswith(("scatter-", "scatter_"))),
    *_UNCHANGED.split(),
    *("select_n", "convert_element_type", "max", "min", "reduce_max", "reduce_min"),
}
_ON_CONDITIONS = {*COMPARISONS, "and", "or", "xor", "not", "reduce_and", "reduce_or", "is_finite"}


def check_type(name: str, operands: list[Term], dtype: Any) -> None:
    """Refuses a result of this type if real numbers cannot stand for it."""
    if is_float(dtype) or name in _ON_ANY_TYPE or all(x.is_constant for x in operands):
        return
    if dtype == np.dtype(bool):
        is_safe = name in _ON_CONDITIONS
    else:
        counts = name == "reduce_sum" and operands[0].operation == "number"
        is_safe = name == "clamp" or (counts and dtype.itemsize >= 4)
    if not is_safe:
        raise Unsupported(f"its result has the type {dtype}, and is not a constant")
