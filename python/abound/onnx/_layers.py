"""Dense and convolutional layers, pooling and normalisation. Images are [N, C, ...]."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from abound._arrays import Array
from abound._positions import grouped, padded, sliding
from abound._rearranging import rearranged
from abound._tensor import as_tensor
from abound.onnx._values import Operator, exactly


class _Windows:
    """Where the windows of a convolution or a pooling lie."""

    def __init__(
        self,
        x: Any,
        sizes: Sequence[int],
        auto_pad: str = "NOTSET",
        pads: Sequence[int] | None = None,
        strides: Sequence[int] | None = None,
        dilations: Sequence[int] | None = None,
    ) -> None:
        ones = [1] * len(sizes)
        self.extents, self.sizes = x.shape[2:], sizes
        self.strides, self.dilations, self.spacing = strides or ones, dilations or ones, ones
        if min(*sizes, *self.strides, *self.dilations) < 1:
            raise ValueError("sizes, strides and dilations must be positive")
        self.spans = [(n - 1) * step + 1 for n, step in zip(sizes, self.dilations, strict=True)]
        ends = pads if pads and auto_pad == "NOTSET" else [0, 0] * len(sizes)
        self.padding = list(zip(ends[: len(sizes)], ends[len(sizes) :], strict=True))
        if auto_pad in ("SAME_UPPER", "SAME_LOWER"):
            lacking = [max(span - 1 - (n - 1) % stride, 0) for n, span, stride in self._axes()]
            halves = [(n // 2, n - n // 2) for n in lacking]
            self.padding = halves if auto_pad == "SAME_UPPER" else [(b, a) for a, b in halves]
        elif auto_pad not in ("NOTSET", "VALID"):
            raise ValueError(f"auto_pad={auto_pad!r} is unknown")

    def _axes(self) -> list[tuple[int, int, int]]:
        return list(zip(self.extents, self.spans, self.strides, strict=True))

    def overhang(self) -> list[int]:
        """What `ceil_mode` adds to each axis for one more window, if that starts in the image."""
        added = []
        for (n, span, stride), (before, behind) in zip(self._axes(), self.padding, strict=True):
            room = before + n + behind - span
            extra = -room % stride
            added.append(extra if room + extra < before + n else 0)
        return added

    def over(self, at: Array, fill: int = 0, overhang: Sequence[int] = ()) -> Array:
        """With the elements of each window along one more axis. The overhang is filled with 0."""
        pairs = zip(self.padding, self.spacing, strict=True)
        at = padded(at, fill, [(0, 0, 0)] * 2 + [(*ends, step - 1) for ends, step in pairs])
        beyond = [(0, n) for n in overhang or [0] * len(self.sizes)]
        return sliding(at, 0, self.sizes, self.strides, beyond, [1] * len(beyond), self.dilations)


def _by_channel(x: Any, values: Any) -> Any:
    return values.reshape(values.shape + (1,) * (x.ndim - 1 - values.ndim))


def _correlate(x: Any, filters: Any, bias: Any, group: int, windows: _Windows) -> Any:
    if x.shape[1] != group * filters.shape[1] or filters.shape[0] % group:
        raise ValueError(f"filters of shape {filters.shape} do not fit images of shape {x.shape}")
    space = windows.over(np.zeros((1, 1, *x.shape[2:]), int)).shape[2:-1]

    def patches(at: Array) -> Array:
        views = windows.over(at).reshape(len(at), group, filters.shape[1], math.prod(space), -1)
        return grouped(views, (0,), (1,), (2, 4), (3,))

    product = filters.reshape(group, len(filters) // group, -1) @ rearranged(patches, [x])
    result = product.reshape(len(x), len(filters), *space)
    return result if bias is None else result + _by_channel(result, bias)


def _convolution(
    x: Any,
    filters: Any,
    bias: Any = None,
    *,
    group: int,
    auto_pad: str,
    kernel_shape: Any = None,
    pads: Any = None,
    strides: Any = None,
    dilations: Any = None,
) -> Any:
    windows = _Windows(x, filters.shape[2:], auto_pad, pads, strides, dilations)
    return _correlate(x, filters, bias, group, windows)


def _transposed_convolution(
    x: Any,
    filters: Any,
    bias: Any = None,
    *,
    group: int,
    kernel_shape: Any = None,
    pads: Any = None,
    strides: Any = None,
    dilations: Any = None,
    output_padding: Any = None,
) -> Any:
    """It correlates the mirrored filters with the image, spread out by the strides."""
    sizes = filters.shape[2:]
    windows = _Windows(x, sizes, pads=pads, dilations=dilations)
    windows.spacing = strides or windows.spacing
    axes = zip(windows.spans, windows.padding, output_padding or [0] * len(sizes), strict=True)
    windows.padding = [(span - 1 - a, span - 1 - b + extra) for span, (a, b), extra in axes]

    def mirrored(at: Array) -> Array:
        flipped = np.flip(at, tuple(range(2, at.ndim))).reshape(group, -1, *at.shape[1:])
        return flipped.swapaxes(1, 2).reshape(-1, len(at) // group, *sizes)

    return _correlate(x, filters.moved(mirrored), bias, group, windows)


def _pooling(takes_maximum: bool) -> Operator:
    def pool(
        x: Any,
        kernel_shape: Any,
        auto_pad: str,
        pads: Any = None,
        strides: Any = None,
        dilations: Any = None,
        ceil_mode: int = 0,
        count_include_pad: int = 0,
    ) -> Any:
        windows = _Windows(x, kernel_shape, auto_pad, pads, strides, dilations)
        overhang = windows.overhang() if ceil_mode and auto_pad == "NOTSET" else ()
        counts = windows.over(np.ones((1, 1, *x.shape[2:]), int), count_include_pad, overhang)
        if not counts.any(-1).all():
            raise ValueError("a window holds only padding")

        def elements(at: Array) -> Array:
            """For a maximum, another element of its window stands in for the padding."""
            each = windows.over(at, 0, overhang)
            return np.where(each, each, each.max(-1, keepdims=True)) if takes_maximum else each

        rows = rearranged(elements, [x])
        return rows.max(-1) if takes_maximum else rows.sum(-1) / counts.sum(-1)

    return pool


def _gemm(
    a: Any, b: Any, c: Any = None, *, alpha: float, beta: float, transA: int, transB: int
) -> Any:
    product = as_tensor(a.swapaxes(-1, -2) if transA else a) @ (b.swapaxes(-1, -2) if transB else b)
    product = product if alpha == 1 else alpha * product
    return product if c is None else product + (c if beta == 1 else beta * as_tensor(c))


def _space(x: Any) -> tuple[int, ...]:
    return tuple(range(2, x.ndim))


def _standardized(x: Any, axes: Sequence[int], epsilon: Any) -> Any:
    deviations = x - x.mean(axes, keepdims=True)
    return deviations / np.sqrt((deviations**2).mean(axes, keepdims=True) + epsilon)


def _batch_norm(
    x: Any, scale: Any, bias: Any, mean: Any, variance: Any, epsilon: Any, momentum: Any, opset: int
) -> Any:
    if opset < 7:
        raise ValueError("before version 7 it trains by default")
    factor = _by_channel(x, scale / np.sqrt(variance + epsilon))
    return (x - _by_channel(x, mean)) * factor + _by_channel(x, bias)


def _group_norm(x: Any, scale: Any, bias: Any, epsilon: Any, num_groups: int) -> Any:
    """Version 18 has a scale and a bias for each group, and later ones for each channel."""
    rows = _standardized(x.reshape(len(x), num_groups, -1), [2], epsilon).reshape(x.shape)
    scale, bias = (_by_channel(x, np.repeat(v, x.shape[1] // len(v))) for v in (scale, bias))
    return rows * scale + bias


def _layer_norm(x: Any, scale: Any, bias: Any = None, *, axis: int, epsilon: Any) -> Any:
    result = _standardized(x, list(range(x.ndim)[axis:]), epsilon) * scale
    return result if bias is None else result + bias


_ON_EXACT_VALUES: dict[str, Operator] = {
    "MatMul": lambda a, b: a @ b,
    "Einsum": lambda *inputs, equation: np.einsum(equation, *inputs),
    "Conv": _convolution,
    "ConvTranspose": _transposed_convolution,
    "MaxPool": _pooling(takes_maximum=True),
    "AveragePool": _pooling(takes_maximum=False),
    "GlobalMaxPool": lambda x: x.max(_space(x), keepdims=True),
    "GlobalAveragePool": lambda x: x.mean(_space(x), keepdims=True),
    "BatchNormalization": _batch_norm,
    "GroupNormalization": _group_norm,
    "InstanceNormalization": lambda x, a, b, epsilon: _group_norm(x, a, b, epsilon, x.shape[1]),
    "LayerNormalization": _layer_norm,
}
OPERATORS = {name: exactly(each) for name, each in _ON_EXACT_VALUES.items()} | {"Gemm": _gemm}
