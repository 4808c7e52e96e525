"""The array functions that only move elements.

NumPy's own function runs on the elements' positions, and one gather follows. So each has every
argument and every corner case that it has in NumPy.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from abound import _core
from abound._tensor import (
    FUNCTIONS,
    Tensor,
    as_condition,
    as_number,
    as_tensor,
    check_dtype,
    check_order,
    contiguous,
    in_one_trace,
    typed_like,
)

_OF_ONE_ARRAY = """transpose matrix_transpose swapaxes moveaxis squeeze expand_dims broadcast_to
    flip fliplr flipud roll rot90 tile repeat take_along_axis diagonal delete copy split array_split
    hsplit vsplit dsplit unstack"""
_IN_AN_ORDER = "reshape ravel"
_OF_EACH_ARRAY = "atleast_1d atleast_2d atleast_3d"
_WITH_ZEROS = "diagflat tril triu"
_OF_A_SEQUENCE = "concatenate stack hstack vstack dstack column_stack"


def rearranged(move: Callable[..., Any], operands: Sequence[Any]) -> Tensor:
    """`move` takes an array of positions for each operand. Those count from 1, and 0 is a zero."""
    is_empty = [not x if isinstance(x, list) else getattr(x, "size", 1) == 0 for x in operands]
    filled = [x for x, empty in zip(operands, is_empty, strict=True) if not empty]
    trace, nodes = in_one_trace(filled)
    graph, first, remaining = trace.graph, 1, iter(nodes)
    positions = []
    for x, empty in zip(operands, is_empty, strict=True):
        own = np.zeros(np.shape(x), int) if empty else Tensor(trace, next(remaining)).positions
        positions.append(own + first)
        first += own.size
    moved = contiguous(move(*positions))
    parts: list[_core.Node] = [as_number(graph, node) for node in nodes]
    if moved.all():
        moved = contiguous(moved - 1)
    else:
        parts.insert(0, graph.number(0))
    result = graph.gather(graph.join(parts), moved)
    return Tensor(
        trace, as_condition(graph, result) if all(map(graph.is_condition, nodes)) else result
    )


def _of_one_array(function: Callable[..., Any]) -> Callable[..., Any]:
    def traced(x: Any, *arguments: Any, **keywords: Any) -> Any:
        if any(isinstance(each, Tensor) for each in (*arguments, *keywords.values())):
            raise TypeError(f"only the first argument of np.{function.__name__} can be traced")
        return as_tensor(x).moved(lambda at: function(at, *arguments, **keywords))

    return traced


def _in_an_order(function: Callable[..., Any]) -> Callable[..., Any]:
    def traced(x: Any, *arguments: Any, **keywords: Any) -> Any:
        for each in (*arguments, *keywords.values()):
            if isinstance(each, str):
                check_order(each)
        return _of_one_array(function)(x, *arguments, **keywords)

    return traced


def _of_each_array(function: Callable[..., Any]) -> Callable[..., Any]:
    def traced(*arrays: Any) -> Any:
        results = [x.moved(function) if isinstance(x, Tensor) else function(x) for x in arrays]
        return results[0] if len(results) == 1 else tuple(results)

    return traced


def _with_zeros(function: Callable[..., Any]) -> Callable[..., Tensor]:
    return lambda x, *rest, **keywords: rearranged(lambda at: function(at, *rest, **keywords), [x])


def _of_a_sequence(function: Callable[..., Any]) -> Callable[..., Tensor]:
    def traced(parts: Any, *arguments: Any, dtype: Any = None, **keywords: Any) -> Tensor:
        check_dtype(dtype)
        _refuse_out(*arguments[1:], keywords.get("out"))
        result = rearranged(lambda *at: function(at, *arguments, **keywords), list(parts))
        return result if dtype is None else +result

    return traced


def _refuse_out(*outs: Any) -> None:
    """NumPy would write the positions there."""
    if any(out is not None for out in outs):
        raise TypeError("abound cannot trace `out`: use the result")


def _take(x: Any, indices: Any, axis: Any = None, out: Any = None, mode: str = "raise") -> Any:
    _refuse_out(out)
    return _of_one_array(np.take)(x, indices, axis, mode=mode)


def _diag(x: Tensor, k: int = 0) -> Any:
    """That of a matrix is a view."""
    return x.diagonal(k) if x.ndim == 2 else _with_zeros(np.diag)(x, k)


def _pad(x: Any, pad_width: Any, mode: Any = "constant", constant_values: Any = 0) -> Tensor:
    if mode in ("edge", "reflect", "symmetric", "wrap"):
        return rearranged(lambda at: np.pad(at, pad_width, mode), [x])
    if mode != "constant":
        raise TypeError(f"abound cannot trace np.pad with mode={mode!r}")
    result = rearranged(
        lambda at, fill: np.pad(at, pad_width, constant_values=fill), [x, constant_values]
    )
    return typed_like(result, x)


def _append(x: Any, values: Any, axis: int | None = None) -> Tensor:
    return rearranged(lambda a, b: np.append(a, b, axis), [x, values])


def _insert(x: Any, where: Any, values: Any, axis: int | None = None) -> Tensor:
    return typed_like(rearranged(lambda a, b: np.insert(a, where, b, axis), [x, values]), x)


def _full_like(x: Tensor, fill_value: Any, dtype: Any = None, *, shape: Any = None) -> Tensor:
    check_dtype(dtype)
    _, (_, fill) = in_one_trace((x, fill_value))
    if x.origin.is_open:
        fill_value = Tensor(x.origin, fill)
    wanted = x.shape if shape is None else shape
    result = rearranged(lambda at: np.broadcast_to(at, wanted), [+as_tensor(fill_value)])
    return typed_like(result, x) if dtype is None else result


for _names, _wrap in (
    (_OF_ONE_ARRAY, _of_one_array),
    (_IN_AN_ORDER, _in_an_order),
    (_OF_EACH_ARRAY, _of_each_array),
    (_WITH_ZEROS, _with_zeros),
    (_OF_A_SEQUENCE, _of_a_sequence),
):
    FUNCTIONS.update(
        {name: _wrap(getattr(np, name)) for name in _names.split() if hasattr(np, name)}
    )
FUNCTIONS.update(
    sliding_window_view=_of_one_array(np.lib.stride_tricks.sliding_window_view),
    take=_take,
    diag=_diag,
    pad=_pad,
    append=_append,
    insert=_insert,
    full_like=_full_like,
    zeros_like=lambda x, *arguments, **keywords: _full_like(x, 0, *arguments, **keywords),
    empty_like=lambda x, *arguments, **keywords: _full_like(x, 0, *arguments, **keywords),
    ones_like=lambda x, *arguments, **keywords: _full_like(x, 1, *arguments, **keywords),
    shape=lambda x: x.shape,
    ndim=lambda x: x.ndim,
    size=lambda x, axis=None: x.size if axis is None else x.shape[axis],
    real=lambda x: x,
)
FUNCTIONS["numpy.linalg.diagonal"] = lambda x, *, offset=0: x.diagonal(offset, -2, -1)
