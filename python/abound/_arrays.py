"""Arrays of doubles, whose leading axes may be those of a batch."""

import contextlib
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abound._errors import Error

Array = NDArray[Any]
Floats = NDArray[np.float64]
Shape = tuple[int, ...]


def _unrounded(value: Any) -> Array:
    """NumPy would round a large integer in a list that has a float."""
    array = np.asarray(value)
    if not isinstance(value, list | tuple) or array.dtype.kind != "f":
        return array
    if not (np.isfinite(array) & (np.abs(array) >= np.float64(2**53))).any():
        return array
    written = np.asarray(value, object).flat
    exact = [x.item() if isinstance(x, np.generic | np.ndarray) else x for x in written]
    return np.array(exact, object).reshape(array.shape)


def doubles(value: Any, what: str) -> Floats:
    """As an array of doubles, if that changes no number."""
    array = _unrounded(value)
    if array.dtype.kind == "f" and array.dtype.itemsize <= 8:
        return np.asarray(array, float)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{what} must be real numbers, not {array.dtype}")
    # An integer may be past the doubles, and an exact constant cannot be compared.
    with contextlib.suppress(OverflowError, TypeError):
        rounded = array.astype(float)
        if np.all((rounded.astype(object) == array.astype(object)) | np.isnan(rounded)):
            return rounded
    raise Error(f"{what} must be doubles, and these would have to be rounded")


def flat_batch(values: Sequence[Floats], shapes: Sequence[Shape], batch: Shape) -> Floats:
    """All the parameters' elements along one first axis, before the axes of the batch."""
    rows = [
        np.moveaxis(np.broadcast_to(value, batch + shape).reshape(*batch, math.prod(shape)), -1, 0)
        for value, shape in zip(values, shapes, strict=True)
    ]
    return rows[0] if len(rows) == 1 else np.concatenate(rows)


def batch_of(values: Sequence[Floats], shapes: Sequence[Shape], *others: Shape) -> Shape:
    """The axes that the values have before their parameters' own."""
    pairs = zip(values, shapes, strict=True)
    try:
        whole = [np.broadcast_shapes(value.shape, shape) for value, shape in pairs]
        leading = [
            full[: len(full) - len(shape)] for full, shape in zip(whole, shapes, strict=True)
        ]
        if [lead + shape for lead, shape in zip(leading, shapes, strict=True)] == whole:
            return np.broadcast_shapes(*leading, *others)
    except ValueError:
        pass
    found = [value.shape for value in values]
    raise Error(f"arrays of the shapes {found} do not fit parameters of the shapes {list(shapes)}")
