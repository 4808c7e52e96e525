"""Padding and sliding windows, on arrays that number the elements of a value."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from abound._arrays import Array


def grouped(at: Array, *groups: Sequence[int]) -> Array:
    """With one axis for each group of axes."""
    shape = [math.prod(at.shape[axis] for axis in group) for group in groups]
    return at.transpose([axis for group in groups for axis in group]).reshape(shape)


def padded(at: Array, fill: Any, config: Sequence[tuple[int, int, int]]) -> Array:
    """Pads each axis before, after and between its elements. A negative amount crops."""
    for axis, (before, behind, between) in enumerate(config):
        count = at.shape[axis]
        length = before + count + max(count - 1, 0) * between + behind
        targets = before + np.arange(count) * (between + 1)
        is_kept = (targets >= 0) & (targets < length)
        result = np.full((*at.shape[:axis], max(length, 0), *at.shape[axis + 1 :]), fill)
        np.moveaxis(result, axis, 0)[targets[is_kept]] = np.moveaxis(at, axis, 0)[is_kept]
        at = result
    return at


def sliding(
    at: Array,
    fill: Any,
    sizes: Sequence[int],
    strides: Sequence[int],
    padding: Sequence[tuple[int, int]],
    base_dilation: Sequence[int],
    window_dilation: Sequence[int],
) -> Array:
    """The windows over the last axes. One more axis holds the elements of each."""
    whole = at.ndim - len(sizes)
    config = [(*ends, step - 1) for ends, step in zip(padding, base_dilation, strict=True)]
    at = padded(at, fill, [(0, 0, 0)] * whole + config)
    spans = tuple((size - 1) * step + 1 for size, step in zip(sizes, window_dilation, strict=True))
    views = np.lib.stride_tricks.sliding_window_view(at, (1,) * whole + spans)
    steps = (*[1] * whole, *strides, *[1] * whole, *window_dilation)
    views = views[tuple(slice(None, None, step) for step in steps)]
    return views.reshape(*views.shape[: at.ndim], -1)
