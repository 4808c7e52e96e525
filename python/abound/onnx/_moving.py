"""The operators that make constants or move elements, and so never round."""

import math
from typing import Any

import numpy as np
import onnx

from abound._positions import padded
from abound._rearranging import rearranged
from abound._tensor import Tensor, as_tensor
from abound.onnx._values import Operator, integers, is_integer, is_real_type


def _reshape(x: Any, shape: Any, allowzero: int = 0) -> Any:
    extents = enumerate(integers(shape, "the shape"))
    return x.reshape([x.shape[i] if n == 0 and not allowzero else n for i, n in extents])


def _axes(axes: Any) -> Any:
    return None if axes is None else tuple(np.atleast_1d(integers(axes, "the axes")).tolist())


def _split(
    x: Any, split: Any = None, *, axis: int, outputs: int, num_outputs: int | None = None
) -> Any:
    equal = [-(-x.shape[axis] // outputs)] * outputs
    sizes = equal if split is None else integers(split, "the sizes")
    return np.split(x, np.cumsum(sizes)[:-1], axis)


def _slice(x: Any, starts: Any, ends: Any, axes: Any = None, steps: Any = None) -> Any:
    firsts, lasts = integers(starts, "the starts"), integers(ends, "the ends")
    strides = [1] * len(firsts) if steps is None else integers(steps, "the steps")
    index = [slice(None)] * x.ndim
    for axis, first, *rest in zip(
        _axes(axes) or range(len(firsts)), firsts, lasts, strides, strict=True
    ):
        # Backwards from before the first element, ONNX takes that element and Python takes none.
        index[axis] = slice(max(first, -x.shape[axis]), *rest)
    return x[tuple(index)]


def _pad(x: Any, pads: Any, value: Any = None, axes: Any = None, *, mode: str) -> Any:
    amounts, chosen = integers(pads, "the pads"), _axes(axes) or range(x.ndim)
    widths = np.zeros((x.ndim, 2), int)
    widths[list(chosen)] = np.reshape(amounts, (2, len(chosen))).T
    fill = np.reshape(0 if value is None else value, ())
    if mode == "constant":
        config = [(before, behind, 0) for before, behind in widths]

        def move(at: Any, outside: Any) -> Any:
            return padded(at, outside, config)

        if isinstance(x, Tensor) or isinstance(fill, Tensor):
            return rearranged(move, [x, fill])
        return move(x, fill.astype(x.dtype))
    if mode not in ("reflect", "edge", "wrap") or (widths < 0).any():
        raise ValueError(f"abound does not know mode={mode!r} with the pads {amounts}")
    pad: Operator = np.pad
    return pad(x, widths, mode)


def _expand(x: Any, shape: Any) -> Any:
    return np.broadcast_to(x, np.broadcast_shapes(x.shape, integers(shape, "the shape")))


def _cast(x: Any, to: int) -> Any:
    """Between floats it changes nothing, as they all stand for real numbers."""
    if to == onnx.TensorProto.BOOL:
        return x != 0
    if is_real_type(to):
        is_long = is_integer(x) and (np.abs(x.astype(float)) >= 2**53).any()
        return +as_tensor(x) if is_long or isinstance(x, Tensor) else x.astype(float)
    dtype = onnx.helper.tensor_dtype_to_np_dtype(to)
    if isinstance(x, Tensor) or dtype.kind not in "iu":
        raise TypeError(f"a computed real number cannot become {dtype}")
    return x.astype(dtype)


def _dropout(
    x: Any, ratio: Any = None, training_mode: Any = None, *, opset: int, seed: int = 0
) -> Any:
    if opset < 7 or (training_mode is not None and integers(training_mode, "training_mode")):
        raise ValueError("it is random in training mode")
    return x


def _constant(
    value: Any = None,
    value_float: Any = None,
    value_floats: Any = None,
    value_int: Any = None,
    value_ints: Any = None,
) -> Any:
    (written,) = (
        x for x in (value, value_float, value_floats, value_int, value_ints) if x is not None
    )
    return np.asarray(written)


def _filled(shape: Any, value: Any = 0.0) -> Any:
    return np.full(integers(shape, "the shape"), np.reshape(value, ()))


OPERATORS: dict[str, Operator] = {
    "Identity": lambda x: x,
    "Dropout": _dropout,
    "Cast": _cast,
    "Constant": _constant,
    "ConstantOfShape": _filled,
    "Shape": lambda x, start=0, end=None: np.array(x.shape[start:end], np.int64),
    "Reshape": _reshape,
    "Flatten": lambda x, axis: x.reshape(math.prod(x.shape[:axis]), -1),
    "Transpose": lambda x, perm=None: np.transpose(x, perm),
    "Squeeze": lambda x, axes=None: np.squeeze(x, _axes(axes)),
    "Unsqueeze": lambda x, axes: np.expand_dims(x, _axes(axes)),
    "Concat": lambda *inputs, axis: np.concatenate(inputs, axis),
    "Split": _split,
    "Slice": _slice,
    "Gather": lambda x, indices, axis: np.take(x, integers(indices, "the indices"), axis),
    "Pad": _pad,
    "Expand": _expand,
    "Tile": lambda x, repeats: np.tile(x, integers(repeats, "the repeats")),
}
