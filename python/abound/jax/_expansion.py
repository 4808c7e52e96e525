"""Bounds a jaxpr on arrays of regions, by a kernel."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import abound
from abound._arrays import Array, batch_of, doubles
from abound._errors import warn
from abound._interval import Interval
from abound.jax._coefficients import Layout
from abound.jax._host import is_traced, rounded_down, rounded_up
from abound.jax._interpreter import is_real, literal, translated
from abound.jax._lowering import lowered
from abound.jax._terms import Term, is_float


class Expansion:
    """The traced values that the function closes over are `captured`, and come with each call.

    Finite floats among them are the kernel's given parameters. Others may be indices or masks, so
    the kernel is made anew when they change.
    """

    def __init__(self, closed: Any, layout: Layout, dtype: Any) -> None:
        self._jaxpr, self._layout, self._dtype = closed.jaxpr, layout, dtype
        self._avals = [var.aval for var in closed.jaxpr.constvars]
        self._open = [
            i for i, x in enumerate(closed.consts) if is_traced(x) and is_real(self._avals[i].dtype)
        ]
        self._constants = {
            i: literal(x, self._avals[i])
            for i, x in enumerate(closed.consts)
            if i not in self._open
        }
        self._latest: tuple[dict[int, bytes], abound.Kernel] | None = None
        if all(is_float(self._avals[i].dtype) and self._avals[i].size for i in self._open):
            self._kernel({})  # Errors show now, and not from within XLA.

    def captured(self, closed: Any) -> list[Any]:
        return [closed.consts[i] for i in self._open]

    def _kernel(self, fixed: dict[int, Array]) -> abound.Kernel:
        key = {i: value.tobytes() for i, value in fixed.items()}
        if self._latest is None or self._latest[0] != key:
            given = {i: self._avals[i].shape for i in self._open if i not in fixed}
            terms = self._constants | {i: literal(x, self._avals[i]) for i, x in fixed.items()}
            terms |= {i: Term("input", (), shape, name=f"c{i}") for i, shape in given.items()}
            variable = Term("input", (), self._layout.x_shape, name="x")
            result = translated(self._jaxpr, [terms[i] for i in sorted(terms)], variable)
            self._latest = (
                key,
                abound.kernel(
                    lambda x, **others: lowered(result, {"x": x, **others}),
                    shapes=[self._layout.x_shape],
                    given={f"c{i}": shape for i, shape in given.items()},
                    degree=self._layout.degree,
                ),
            )
        return self._latest[1]

    def _terms(self, x0: Array, lo: Array, hi: Array, captured: Sequence[Array]) -> tuple[Any, ...]:
        """Both ends of the terms, and `defined`, for regions that share the captured values."""
        fixed: dict[int, Array] = {}
        given: dict[str, Any] = {}
        for i, value in zip(self._open, captured, strict=True):
            if is_float(value.dtype) and value.size and np.isfinite(value).all():
                given[f"c{i}"] = value.astype(float)
            else:
                fixed[i] = value
        found = self._kernel(fixed)((lo, hi), center=x0, out=None, **given)
        places = {factors: t for t, factors in enumerate(found.terms.factors)}
        order = [places[factors] for factors in self._layout.factors]
        defined = np.asarray(found.defined)
        # Where the real function has no value, JAX may yet make one of an infinity or a NaN.
        holds = defined.reshape(defined.shape + (1,) * (len(self._layout.shape) + 1))
        least, greatest = (end[..., order] for end in found.terms.ends)
        return np.where(holds, least, -np.inf), np.where(holds, greatest, np.inf), defined

    def _batched(self, region: Sequence[Array], captured: Sequence[Array]) -> tuple[Any, ...]:
        x_shape, shapes = self._layout.x_shape, [self._avals[i].shape for i in self._open]
        own = batch_of(captured, shapes)
        batch = batch_of(region, [x_shape] * 3, own)
        region = [np.broadcast_to(x, batch + x_shape) for x in region]
        if all(extent == 1 for extent in own):
            values = [x.reshape(shape) for x, shape in zip(captured, shapes, strict=True)]
            return self._terms(region[0], region[1], region[2], values)
        values = [np.broadcast_to(x, batch + s) for x, s in zip(captured, shapes, strict=True)]
        cases = [
            self._terms(region[0][i], region[1][i], region[2][i], [x[i] for x in values])
            for i in np.ndindex(batch)
        ]
        parts = zip(*cases, strict=True)
        return tuple(np.stack(part).reshape(batch + part[0].shape) for part in parts)

    def __call__(self, x0: Array, lo: Array, hi: Array, *captured: Array) -> tuple[Any, ...]:
        """The coefficients, both ends of the terms, and `defined`."""
        x0, lo, hi = (doubles(x, "x0 and the trust region") for x in (x0, lo, hi))
        if not np.all((lo <= x0) & (x0 <= hi) & np.isfinite(x0)):
            raise abound.Error("x0 must be finite and lie in the trust region, with no NaN")
        least, greatest, defined = self._batched((x0, lo, hi), captured)
        if not defined.all():
            warn(
                "the function is not proven to have a value on all of the trust region, so its "
                "bounds are infinite",
                abound.DomainWarning,
            )

        def at_center() -> Interval:
            return Interval(*self._batched((x0, x0, x0), captured)[:2])

        dtype = self._dtype
        coefficients = self._layout.coefficients(Interval(least, greatest), at_center, dtype)
        return coefficients, (rounded_down(least, dtype), rounded_up(greatest, dtype)), defined
