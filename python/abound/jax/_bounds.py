"""`taylor_bounds`, and what it returns."""

import dataclasses
import operator
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from abound._arrays import Array, Shape, batch_of, doubles, flat_batch
from abound._enclosure import Bounds, Polynomials
from abound._errors import Error
from abound._interval import Interval
from abound._regions import pair_of
from abound.jax._coefficients import Layout
from abound.jax._expansion import Expansion
from abound.jax._host import is_traced, on_host, rounded_down, rounded_up
from abound.jax._terms import is_float


class _Polynomial(Bounds):
    def __init__(self, layout: Layout, x0: Array, region: Interval, ends: Interval) -> None:
        self.shape, self._shapes = layout.shape, [layout.x_shape]
        leading = ends.lo.shape[: ends.lo.ndim - len(layout.shape) - 1]
        batch = batch_of([x0, *region], self._shapes * 3, leading)
        self._box = np.stack([flat_batch([x], self._shapes, batch) for x in (*region, x0)])
        self._in_doubles = Polynomials(layout.factors, layout.variables, layout.degree, ends)

    def _lo_hi_center(self) -> Array:
        return self._box


def _struct(shape: Shape, dtype: Any) -> Any:
    struct: Any = jax.ShapeDtypeStruct
    return struct(shape, dtype)


def _array(value: Any, what: str) -> Any:
    """Traced if any part of it is, and otherwise of doubles."""
    if any(map(is_traced, jax.tree_util.tree_leaves(value))):
        array = jnp.asarray(value)
        return array.astype(np.float32) if array.dtype == jnp.bfloat16 else array
    plain = np.asarray(value)
    return doubles(plain.astype(float) if plain.dtype == jnp.bfloat16 else value, what)


@dataclasses.dataclass(frozen=True, eq=False)
class TaylorBounds:
    """Polynomial bounds on a function over a trust region. It is a pytree."""

    __module__ = "abound.jax"

    x0: Any
    x_trust_region: tuple[Any, Any]
    coefficients: tuple[Any, ...]
    """Coefficient i has the shape `f(x0).shape + i*x0.shape`, and the last is a pair of such.

    The others are the Taylor coefficients at `x0` up to rounding, or NaN where there is none. If a
    kink or a jump makes one of them an interval, that element of the result gets (-inf, inf) as
    its last coefficient. `intervals`, `lower` and `upper` then still have its finite bounds.
    """
    defined: Any
    """Whether the function is proven to have a value on the region. If not, no bound is finite."""
    _ends: tuple[Any, Any] = dataclasses.field(repr=False)
    _layout: Layout = dataclasses.field(repr=False, metadata={"static": True})

    def __call__(self, x: Any) -> tuple[Any, Any]:
        """Bounds on f(x), rounded outward. Outside the trust region they are infinite.

        Further leading axes of `x` hold many points.
        """
        layout, dtype = self._layout, self._ends[0].dtype
        values = [_array(x, "x"), self.x0, *self.x_trust_region, *self._ends]
        shapes = [layout.x_shape] * 4 + [(*layout.shape, len(layout.factors))] * 2
        batch = batch_of(values, shapes)
        # The axes that vmap adds must line up, so all that is traced gets those of the batch.
        values = [
            jnp.expand_dims(value, range(len(batch + shape) - value.ndim))
            if is_traced(value)
            else value
            for value, shape in zip(values, shapes, strict=True)
        ]

        def evaluate(*arrays: Array) -> tuple[Array, Array]:
            point, x0, lo, hi, least, greatest = (doubles(array, "x") for array in arrays)
            found = _Polynomial(layout, x0, Interval(lo, hi), Interval(least, greatest)).at(point)
            return rounded_down(np.asarray(found.lo), dtype), rounded_up(
                np.asarray(found.hi), dtype
            )

        lower, upper = on_host(evaluate, (_struct(batch + layout.shape, dtype),) * 2, values)
        return lower, upper

    def lower(self, x: Any) -> Any:
        """A lower bound on f(x), rounded down."""
        return self(x)[0]

    def upper(self, x: Any) -> Any:
        """An upper bound on f(x), rounded up."""
        return self(x)[1]

    def final_interval(self) -> tuple[Any, Any]:
        """The last of the `coefficients`."""
        lo, hi = self.coefficients[-1]
        return lo, hi

    @property
    def intervals(self) -> tuple[tuple[Any, Any], ...]:
        """The proven pair `(lo, hi)` for the coefficient of each degree, rounding included."""
        layout, dtype = self._layout, self._ends[0].dtype
        degrees = range(layout.degree + 1)

        def spread(lo: Array, hi: Array) -> list[tuple[Array, Array]]:
            return [layout.interval(Interval(lo, hi), i, dtype) for i in degrees]

        shapes = [self._ends[0].shape[:-1] + layout.x_shape * i for i in degrees]
        return tuple(on_host(spread, [(_struct(s, dtype),) * 2 for s in shapes], self._ends))


jax.tree_util.register_dataclass(TaylorBounds)


def _center(x0: Any) -> tuple[Any, Any]:
    """`x0` as JAX would take it, and the type in which the function gets it."""
    array = _array(x0, "x0")
    dtype = getattr(x0, "dtype", array.dtype)
    dtype = jax.dtypes.canonicalize_dtype(dtype if is_float(dtype) else float)
    return array.astype(np.float64 if dtype == np.float64 else np.float32), dtype


def _end(end: Any, x0: Any, outward: Callable[[Array, Any], Array]) -> Any:
    array = _array(end, "the trust region")
    try:
        if is_traced(array):
            return jnp.broadcast_to(array, x0.shape)
        return np.broadcast_to(outward(array, x0.dtype), x0.shape)
    except ValueError:
        raise Error(f"an end has the shape {array.shape}, but x0 has {x0.shape}") from None


def taylor_bounds(
    f: Callable[[Any], Any], max_degree: int, propagate_trust_regions: bool = False
) -> Callable[[Any, tuple[Any, Any]], TaylorBounds]:
    """A function of `x0` and a trust region `(lo, hi)`, which bounds `f` by polynomials in x - x0.

    `f` takes one array and returns one. `propagate_trust_regions` changes nothing, since the range
    of each intermediate value is always used.
    """
    degree = operator.index(max_degree)
    if degree < 0:
        raise Error("max_degree cannot be negative")

    def bound(x0: Any, x_trust_region: tuple[Any, Any]) -> TaylorBounds:
        x0, x_dtype = _center(x0)
        lo, hi = pair_of(x_trust_region)
        region = _end(lo, x0, rounded_down), _end(hi, x0, rounded_up)
        # A new function each time, or JAX would reuse a trace of what `f` closed over before.
        trace = jax.make_jaxpr(lambda x: f(x), return_shape=True)
        closed, result = trace(_struct(x0.shape, x_dtype))
        if not hasattr(result, "shape"):
            raise TypeError(f"f must return one array, not {type(result).__name__}")
        if 0 in (*x0.shape, *result.shape):
            raise Error("x0 and the result of f must have at least one element")
        dtype = np.float64 if np.dtype(float) in (x0.dtype, result.dtype) else np.float32
        layout = Layout(x0.shape, result.shape, degree)
        expansion = Expansion(closed, layout, dtype)

        *plain, last = (_struct(result.shape + x0.shape * i, dtype) for i in range(degree + 1))
        terms = _struct((*result.shape, len(layout.factors)), dtype)
        results = (*plain, (last, last)), (terms, terms), _struct((), bool)
        arguments = [x0, *region, *expansion.captured(closed)]
        coefficients, ends, defined = on_host(expansion, results, arguments)
        return TaylorBounds(x0, region, coefficients, defined, ends, layout)

    return bound
