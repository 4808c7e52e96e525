"""The intervals and numbers of a result."""

from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np


class Interval(NamedTuple):
    """The numbers from `lo` to `hi`. It unpacks as `lo, hi`.

    The ends are floats, or Decimals with `precision=`, or arrays of either.
    """

    lo: Any
    hi: Any

    @property
    def mid(self) -> Any:
        """About the middle. This is an estimate, not a bound."""
        return self.lo / 2 + self.hi / 2

    @property
    def width(self) -> Any:
        """About `hi - lo`."""
        return self.hi - self.lo

    def __contains__(self, value: object) -> bool:
        return bool(np.all((self.lo <= value) & (value <= self.hi)))

    def __repr__(self) -> str:
        return f"Interval({self.lo!r}, {self.hi!r})"


Interval.__module__ = "abound"


def from_hex(text: str) -> Fraction:
    """The exact value of a decimal, or of a hexadecimal float of any length."""
    if "x" not in text:
        return Fraction(Decimal(text))
    digits, exponent = text.split("p")
    whole, _, fraction = digits.partition(".")
    return int(whole + fraction, 16) * Fraction(2) ** (int(exponent) - 4 * len(fraction))


def plain(array: Any) -> Any:
    """A Python number for an array without axes."""
    return array.item() if array.ndim == 0 else array


def shaped(intervals: list[Interval], shape: tuple[int, ...]) -> Interval:
    """One interval of arrays from a flat list of intervals."""
    return Interval(
        *(plain(np.array(ends).reshape(shape)) for ends in zip(*intervals, strict=True))
    )
