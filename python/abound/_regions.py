"""Regions and constants, from Python's values to the IR's."""

import dataclasses
import math
from decimal import Decimal
from numbers import Rational
from typing import Any, NamedTuple

import numpy as np

from abound import _core
from abound._arrays import Shape, doubles
from abound._errors import Error
from abound._tensor import Tensor, Trace, as_number, contiguous, is_sympy, lift


@dataclasses.dataclass(frozen=True)
class Open:
    """An end that its region leaves out: `(Open(0), 1)` is the numbers above 0 and up to 1."""

    end: Any


class Region(NamedTuple):
    """The arguments of Clauses.add_region."""

    lo: _core.Function | None
    hi: _core.Function | None
    center: _core.Function | None
    lacks_lo: bool = False
    lacks_hi: bool = False


def _holds_infinity(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(map(_holds_infinity, value))
    if isinstance(value, float):
        return math.isinf(value)
    if isinstance(value, Rational | Tensor):
        return False
    if isinstance(value, Decimal):
        return value.is_infinite()
    if is_sympy(value):
        return bool(getattr(value, "is_infinite", False))
    array = np.asarray(value)
    return array.dtype.kind == "f" and bool(np.isinf(array).any())


def constant(value: Any, shape: Shape | None = None, are_ends: bool = False) -> _core.Function:
    """An exact constant. With `shape`, it is a scalar or is broadcast to that."""
    trace = Trace(has_variables=False)
    graph = trace.graph
    node = (
        graph.array(np.asarray(value, float, order="C"), True) if are_ends else lift(trace, value)
    )
    node = as_number(graph, node)
    if shape is not None and graph.shape(node) not in ((), shape):
        node = graph.gather(node, contiguous(np.broadcast_to(Tensor(trace, node).positions, shape)))
    return graph.finish([node])


def _end(value: Any, infinity: float, shape: Shape | None) -> tuple[_core.Function | None, Shape]:
    """Its function is None if all of it is infinite."""
    if not _holds_infinity(value):
        function = constant(value, shape)
        return function, function.shape
    floats = doubles(value, "the ends beside an infinite one")
    if (floats == -infinity).any():
        raise Error("a region cannot start at inf, nor end at -inf")
    if (floats == infinity).all():
        return None, floats.shape
    return constant(np.broadcast_to(floats, shape or floats.shape), are_ends=True), floats.shape


def is_nested_end(end: Any) -> bool:
    """Whether it depends on other parameters."""
    return bool(getattr(end, "free_symbols", ())) if is_sympy(end) else callable(end)


def pair_of(written: Any) -> tuple[Any, Any]:
    if not isinstance(written, tuple | list) and np.ndim(written) == 0:
        raise TypeError(f"a region is a pair (lo, hi), not {type(written).__name__}")
    if len(written) != 2:
        raise TypeError(f"a region is a pair (lo, hi), but this has {len(written)} parts")
    return written[0], written[1]


def region_of(written: Any, center: Any = None, shape: Shape | None = None) -> tuple[Region, Shape]:
    """Without `shape`, the parameter takes that to which its ends and its center broadcast."""
    lo, hi = pair_of(written)
    lacks_lo, lacks_hi = isinstance(lo, Open), isinstance(hi, Open)
    lo, hi = lo.end if lacks_lo else lo, hi.end if lacks_hi else hi
    (lower, lo_shape), (upper, hi_shape) = _end(lo, -np.inf, shape), _end(hi, np.inf, shape)
    middle = None if center is None else constant(center, shape)
    shapes = {lo_shape, hi_shape, middle.shape if middle else ()} - {()}
    if len(shapes) > 1 and shape is None:
        try:
            shape = np.broadcast_shapes(*shapes)
        except ValueError:
            raise Error(f"a region's parts have the shapes {sorted(shapes)}") from None
        return region_of(written, center, shape)
    region = Region(lower, upper, middle, lacks_lo and bool(lower), lacks_hi and bool(upper))
    return region, shape if shape is not None else shapes.pop() if shapes else ()


def centers_of(center: Any, count: int) -> list[Any]:
    """One for each parameter, from the keyword `center`."""
    if center is None or count == 1:
        return [center] * count
    if not isinstance(center, tuple | list | np.ndarray) or len(center) != count:
        raise TypeError(f"center needs one entry for each of the {count} parameters")
    return list(center)
