"""Polynomials with interval coefficients, and the result of `bound`."""

import abc
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from abound import _core
from abound._arrays import Floats, Shape, batch_of, doubles, flat_batch
from abound._errors import Error
from abound._interval import Interval, plain, shaped
from abound._result import Parameters, Result, by_parameter


class Polynomials(Mapping[tuple[int, ...], Interval]):
    """The coefficient of each term, by the power of every flat variable: `terms[(2, 0)]`.

    It also holds the terms that are always 0, but does not list them.
    """

    __module__ = "abound"

    def __init__(
        self, factors: list[tuple[int, ...]], variables: int, degree: int, ends: Interval
    ) -> None:
        self.factors = factors
        """For each term, the variables that it multiplies: (0, 0, 2) for x^2 z."""
        self.ends = ends
        """All coefficients, with the terms along the last axis."""
        self._variables, self._degree = variables, degree
        self._index = {term: t for t, term in enumerate(factors)}

    def __getitem__(self, powers: tuple[int, ...]) -> Interval:
        is_term = isinstance(powers, tuple) and len(powers) == self._variables
        if not is_term or min(powers) < 0 or sum(powers) > self._degree:
            raise KeyError(powers)
        t = self._index.get(tuple(v for v, power in enumerate(powers) for _ in range(power)))
        if t is None:
            return Interval(*(plain(np.zeros_like(end[..., 0])) for end in self.ends))
        return Interval(*(plain(end[..., t]) for end in self.ends))

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return (tuple(term.count(v) for v in range(self._variables)) for term in self.factors)

    def __len__(self) -> int:
        return len(self.factors)

    def __repr__(self) -> str:
        return repr(dict(self)) if len(self) <= 20 else f"<{len(self)} terms>"


class Bounds(abc.ABC):
    """Evaluates polynomial bounds. A subclass sets the attributes, and gives the boxes."""

    shape: Shape
    _shapes: list[Shape]  # Of the parameters.
    _in_doubles: Polynomials

    @abc.abstractmethod
    def _lo_hi_center(self) -> Floats:
        """Those three, each with an axis for the flat variables and then the axes of the batch."""

    def at(self, *points: Any) -> Interval:
        """An interval that holds the function's value, with one point or array for each parameter.

        Further leading axes hold many points. Outside the region it is the whole line.
        """
        if len(points) != len(self._shapes):
            raise TypeError(f"this needs {len(self._shapes)} values, one for each parameter")
        values = [doubles(point, "points") for point in points]
        batch = batch_of(values, self._shapes, self._lo_hi_center().shape[2:])
        count, outputs = math.prod(batch), math.prod(self.shape)

        def by_point(array: Floats) -> Floats:
            moved = np.moveaxis(array, 0, -1)
            return np.broadcast_to(moved, batch + moved.shape[-1:]).reshape(count, len(array))

        x = by_point(flat_batch(values, self._shapes, batch))
        if np.isnan(x).any():
            raise Error("a point is NaN")
        lo, hi, center = map(by_point, self._lo_hi_center())
        is_inside = ((lo <= x) & (x <= hi) & np.isfinite(x)).all(axis=1)
        terms = self._in_doubles.factors
        coefficients = [
            np.broadcast_to(end, (*batch, *self.shape, len(terms))).reshape(
                count, outputs, len(terms)
            )
            for end in self._in_doubles.ends
        ]
        least, greatest = np.empty((2, count, outputs))
        _core.evaluate(terms, coefficients[0], coefficients[1], center, x, least, greatest)
        least[~is_inside], greatest[~is_inside] = -np.inf, np.inf
        return Interval(*(plain(end.reshape(batch + self.shape)) for end in (least, greatest)))

    def lower(self, *points: Any) -> Any:
        """The lower bound at points, as `at` takes them, rounded down."""
        return self.at(*points).lo

    def upper(self, *points: Any) -> Any:
        """The upper bound at points, as `at` takes them, rounded up."""
        return self.at(*points).hi


class Enclosure(Result, Bounds):
    """A polynomial with interval coefficients that holds a function over a region."""

    __module__ = "abound"

    degree: int
    variables: list[str]
    center: tuple[Any, ...]
    """One number or array for each parameter."""
    region: list[Interval]
    """One for each flat variable."""
    range: Interval
    """Holds all the function's values. The ends have the function's shape."""
    terms: Polynomials

    def __init__(self, native: _core.Result, parameters: Parameters) -> None:
        super().__init__(native, parameters, has_picture=True)
        factors, slots, lower_ends, upper_ends = native.polynomials()
        outputs = math.prod(self.shape)
        coefficients, ranges = np.split(slots[:, :-1], [outputs * len(factors)], axis=1)
        ends = Interval(*coefficients.reshape(2, *self.shape, len(factors)))
        self.terms = self._in_doubles = Polynomials(factors, len(self.variables), self.degree, ends)
        self.range = Interval(*(plain(end.reshape(self.shape)) for end in ranges))
        if wide := vars(self).pop("outputs", None):
            flat = [term["coefficient"] for output in wide for term in output["terms"]]
            ends = shaped(flat, (*self.shape, len(factors)))
            self.terms = Polynomials(factors, len(self.variables), self.degree, ends)
            self.range = shaped([output["range"] for output in wide], self.shape)
        self._shapes = [shape for _, shape in parameters]
        # In doubles the proof covers the doubles around each end. With more bits it may not.
        outer = int(self.terms is self._in_doubles)
        self._box = np.array([lower_ends[1 - outer], upper_ends[outer], self.center])
        self.center = by_parameter(self.center, parameters)

    def _lo_hi_center(self) -> Floats:
        return self._box

    @property
    def outputs(self) -> list[dict[str, Any]]:
        """The range and the terms of each flat output, as the JSON has them."""
        ranges = [np.ravel(end).tolist() for end in self.range]
        lo, hi = (end.reshape(-1, len(self.terms)).tolist() for end in self.terms.ends)
        return [
            {
                "range": Interval(least, greatest),
                "terms": [
                    {"powers": list(powers), "coefficient": Interval(a, b)}
                    for powers, a, b in zip(self.terms, lows, highs, strict=True)
                ],
            }
            for least, greatest, lows, highs in zip(*ranges, lo, hi, strict=True)
        ]
