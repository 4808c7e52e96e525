"""What a query found."""

import contextlib
import dataclasses
import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from abound import _core
from abound._errors import Error
from abound._interval import Interval, plain, shaped

Parameters = list[tuple[str, tuple[int, ...]]]


def by_parameter(flat: Sequence[Any], parameters: Parameters) -> tuple[Any, ...]:
    """One number or array for each parameter, from all their elements."""
    entries, first = [], 0
    for _, shape in parameters:
        end = first + math.prod(shape)
        entries.append(plain(np.array(flat[first:end]).reshape(shape)))
        first = end
    return tuple(entries)


def box_by_parameter(flat: Sequence[Interval], parameters: Parameters) -> tuple[Interval, ...]:
    """One interval for each parameter, whose ends have its shape."""
    lows, highs = (by_parameter(ends, parameters) for ends in zip(*flat, strict=True))
    return tuple(map(Interval, lows, highs))


@dataclasses.dataclass(frozen=True)
class Solution:
    """A box of `solve`. A `unique` one holds exactly one solution, and another any number."""

    __module__ = "abound"

    box: tuple[Interval, ...]
    unique: bool

    @property
    def point(self) -> tuple[Any, ...]:
        """The middle of the box."""
        return tuple(lo / 2 + hi / 2 for lo, hi in self.box)


class Result:
    """A query's answer. Its attributes are the fields of the command line's JSON.

    Printing it gives the same text as the command line. The fields below that a query does not have
    raise AttributeError, except that a missing point, reason or message is None.
    """

    __module__ = "abound"

    query: str
    status: str
    """ok, infeasible or proved if the goal was met, and otherwise budget, refuted or unknown."""
    defined: bool
    """Whether the function is proven to have a value everywhere."""
    reason: str | None = None
    message: str | None = None
    engine: str
    seconds: float
    resumed: bool
    """With `checkpoint=`: whether the search went on from that file."""
    value: Interval
    point: tuple[Any, ...] | None = None
    """One number or array for each parameter. With `precision=` the numbers are Fractions."""
    box: tuple[Interval, ...] | None = None
    """Under exact equations: one interval for each parameter, around a point that meets them."""
    solutions: list[Solution]
    minimum: Interval
    maximum: Interval
    minimum_point: tuple[Any, ...] | None = None
    maximum_point: tuple[Any, ...] | None = None
    margin: Interval
    expectation: Interval
    gap: Interval
    losses: list[Interval]
    values: list[Interval]
    boxes: int
    cells: int

    def __init__(self, native: _core.Result, parameters: Parameters, has_picture: bool) -> None:
        fields = native.fields()
        for name in ("point", "minimum_point", "maximum_point"):
            if name in fields:
                fields[name] = by_parameter(fields[name], parameters)
        for name in ("box", "minimum_box", "maximum_box"):
            if name in fields:
                fields[name] = box_by_parameter(fields[name], parameters)
        if "solutions" in fields:
            fields["solutions"] = [
                Solution(box_by_parameter(each["box"], parameters), each["unique"])
                for each in fields["solutions"]
            ]
        if "shape" in fields:
            fields["shape"] = tuple(fields["shape"])
        if "values" in fields:
            fields["value"] = shaped(fields["values"], fields["shape"])
        vars(self).update(fields)
        self._native: _core.Result | None = native
        self._has_picture = has_picture
        self._text: str | None = None
        self._svg: str | None = None

    @property
    def success(self) -> bool:
        """Whether the query met its goal."""
        return self.status in ("ok", "infeasible", "proved")

    def __bool__(self) -> bool:
        return self.success

    def __repr__(self) -> str:
        if self._text is None and self._native is not None:
            self._text = self._native.text().rstrip()
        return self._text or ""

    def _picture(self) -> str | None:
        if self._svg is None and self._has_picture and self._native is not None:
            with contextlib.suppress(Error):
                self._svg = self._native.svg()
        return self._svg

    def _repr_html_(self) -> str:
        picture = self._picture() or ""
        return f"<pre>{html.escape(repr(self))}</pre>{picture[max(picture.find('<svg'), 0) :]}"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_text": repr(self), "_svg": self._picture(), "_native": None}
