"""From the intervals of a polynomial's terms to symmetric tensors, one for each degree."""

import functools
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from abound._arrays import Array, Shape
from abound._interval import Interval
from abound.jax._host import rounded_down, rounded_up

# A coefficient counts as one number if its interval is this narrow for its size.
_THIN = 2.0**-40
# Cancellation may leave it this wide, if it is as wide on a region of one point.
_ROUNDING = 2.0**-30


@functools.lru_cache(16)
def _factors(variables: int, degree: int) -> list[tuple[int, ...]]:
    choices = functools.partial(itertools.combinations_with_replacement, range(variables))
    return [factors for i in range(degree + 1) for factors in choices(i)]


@functools.lru_cache(16)
def _entries(variables: int, degree: int) -> tuple[Array, Array]:
    """For each entry of a flat tensor, its term, and how many entries share that."""
    if degree == 0 or variables == 1:
        return np.array([degree]), np.array([1])
    shape = (variables,) * degree
    indices = np.sort(np.indices(shape).reshape(degree, -1), axis=0)
    keys = np.ravel_multi_index(tuple(indices), shape)
    _, terms, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return terms + len(_factors(variables, degree - 1)), counts[terms]


def _divided_up(x: Array, counts: Array) -> Array:
    quotient = x / counts
    is_exact = (counts & (counts - 1) == 0) & (quotient * counts == x) | (x == 0)
    return np.where(is_exact, quotient, np.nextafter(quotient, np.inf))


def _width_and_size(ends: Interval) -> tuple[Array, Array]:
    """The size is 0 if an end is infinite, so that no such interval is thin."""
    size = np.maximum(np.abs(ends.lo), np.abs(ends.hi))
    return ends.hi - ends.lo, np.where(np.isfinite(size), size, 0)


class Layout(NamedTuple):
    """An array of terms has the axes of a batch, those of the result, and one for `factors`."""

    x_shape: Shape
    shape: Shape
    degree: int

    @property
    def variables(self) -> int:
        return int(np.prod(self.x_shape))

    @property
    def factors(self) -> list[tuple[int, ...]]:
        return _factors(self.variables, self.degree)

    def _tensor(self, terms: Array, i: int, divide: Callable[[Array, Array], Array]) -> Array:
        entries, counts = _entries(self.variables, i)
        return divide(terms[..., entries], counts).reshape(terms.shape[:-1] + self.x_shape * i)

    def interval(self, ends: Interval, i: int, dtype: Any) -> tuple[Array, Array]:
        """The coefficient of degree i, rounded outward."""
        lo, hi = (self._tensor(end.astype(float), i, _divided_up) for end in (-ends.lo, ends.hi))
        return rounded_down(-lo, dtype), rounded_up(hi, dtype)

    def coefficients(
        self, ends: Interval, at_center: Callable[[], Interval], dtype: Any
    ) -> tuple[Any, ...]:
        """Plain arrays, and a last pair that is the whole line wherever they cannot hold a width.

        `at_center` gives the terms on a region of one point, where only rounding widens them.
        """
        count = len(_factors(self.variables, self.degree - 1))
        lower = Interval(*(end[..., :count] for end in ends))
        with np.errstate(all="ignore"):
            width, size = _width_and_size(lower)
            is_wide, plain = ~(width <= _THIN * size), lower.mid
            if is_wide.any():
                point = Interval(*(end[..., :count] for end in at_center()))
                noise, size = _width_and_size(point)
                is_known = noise <= _ROUNDING * np.maximum(size, 1)
                is_wide &= ~(is_known & (width <= 8 * noise))
                taylor = np.where(is_known, point.mid, np.nan)
                plain = np.where(is_wide.any(-1, keepdims=True), taylor, plain)
            tensors = [self._tensor(plain, i, np.divide).astype(dtype) for i in range(self.degree)]
            is_open = is_wide.any(-1, keepdims=True)
            last = Interval(np.where(is_open, -np.inf, ends.lo), np.where(is_open, np.inf, ends.hi))
            return (*tensors, self.interval(last, self.degree, dtype))
