"""The array functions that multiply and add, as matrix products."""

import collections
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from abound._positions import grouped
from abound._rearranging import rearranged
from abound._reducing import reduce
from abound._tensor import FUNCTIONS, Tensor, as_tensor, typed_like
from abound._ufuncs import axes_of, matmul

# A tensor with a label for each axis.
Labelled = tuple[Tensor, list[Any]]


def _in_order(operand: Labelled, *groups: Sequence[Hashable]) -> Tensor:
    """With one axis for each group of labels."""
    x, labels = operand
    axes = [[labels.index(label) for label in group] for group in groups]
    result: Tensor = x.moved(lambda at: grouped(at, *axes))
    return result


def _summed(operand: Labelled, kept: Sequence[Hashable]) -> Labelled:
    x, labels = operand
    axes = [i for i, label in enumerate(labels) if label not in kept]
    return reduce("sum", x, axes), [label for label in labels if label in kept]


def _contract(a: Labelled, b: Labelled, kept: list[Any]) -> Labelled:
    a, b = _summed(a, kept + b[1]), _summed(b, kept + a[1])
    batch = [label for label in a[1] if label in b[1] and label in kept]
    inner = [label for label in a[1] if label in b[1] and label not in kept]
    rows = [label for label in a[1] if label not in b[1]]
    columns = [label for label in b[1] if label not in a[1]]
    left, right = _in_order(a, batch, rows, inner), _in_order(b, batch, inner, columns)
    if left.shape[::2] != right.shape[:2]:
        raise ValueError(f"the shapes {a[0].shape} and {b[0].shape} do not match")
    extents = dict(zip(a[1] + b[1], a[0].shape + b[0].shape, strict=True))
    labels = batch + rows + columns
    product = matmul(left, right) if inner else left * right
    return product.reshape([extents[label] for label in labels]), labels


def contraction(operands: Sequence[Labelled], output: list[Any]) -> Tensor:
    """The sum of the operands' products, over the labels that `output` lacks."""
    extents: dict[Any, int] = collections.defaultdict(lambda: 1)
    for x, labels in operands:
        for label, extent in zip(labels, x.shape, strict=True):
            if extents[label] not in (1, extent) and extent != 1:
                raise ValueError(f"an axis has the extents {extents[label]} and {extent}")
            extents[label] = max(extents[label], extent)

    def distinct(x: Tensor, labels: list[Any]) -> Labelled:
        """With its diagonals taken, and its extents of 1 repeated."""
        once = list(dict.fromkeys(labels))
        shape = [extents[label] for label in labels]
        numbers = [once.index(label) for label in labels]
        every = list(range(len(once)))
        return x.moved(lambda at: np.einsum(np.broadcast_to(at, shape), numbers, every)), once

    result, *rest = (distinct(*operand) for operand in operands)
    for i, operand in enumerate(rest):
        later = [label for _, labels in rest[i + 1 :] for label in labels]
        result = _contract(result, operand, output + later)
    total = +_in_order(_summed(result, output), *([label] for label in output))
    return typed_like(total, *(x for x, _ in operands))


def _labels(term: str, ndim: int) -> list[Any]:
    """The axes under an ellipsis are numbered from the right."""
    before, dots, after = term.partition("...")
    hidden = ndim - len(before) - len(after)
    if hidden < 0 or (hidden > 0 and not dots):
        raise ValueError(f"the subscripts {term!r} do not fit {ndim} axes")
    return [*before, *range(-hidden, 0), *after]


def _einsum(subscripts: Any, *arrays: Any, optimize: Any = False) -> Tensor:
    if not isinstance(subscripts, str):
        raise TypeError("abound traces np.einsum with its subscripts as a string")
    inputs, arrow, written = subscripts.replace(" ", "").partition("->")
    terms = zip(map(as_tensor, arrays), inputs.split(","), strict=True)
    operands = [(x, _labels(term, x.ndim)) for x, term in terms]
    counts = collections.Counter(label for _, labels in operands for label in labels)
    hidden = sum(isinstance(label, int) for label in counts)
    if not arrow:
        written = "..." + "".join(
            sorted(c for c in counts if isinstance(c, str) and counts[c] == 1)
        )
    output = _labels(written, len(written.replace("...", "")) + hidden)
    if len(set(output)) != len(output) or not set(output) <= set(counts):
        raise ValueError(f"the result of {subscripts!r} needs distinct subscripts of its operands")
    if len(operands) == 1 and len(output) == len(counts):
        view: Tensor = operands[0][0].moved(lambda at: np.einsum(subscripts, at))
        return view
    return contraction(operands, output)


def _tensordot(a: Any, b: Any, axes: Any = 2) -> Tensor:
    x, y = as_tensor(a), as_tensor(b)
    if isinstance(axes, int | np.integer):
        axes = (list(range(x.ndim - axes, x.ndim)), list(range(axes)))
    left, right = list(range(x.ndim)), list(range(x.ndim, x.ndim + y.ndim))
    for i, j in zip(axes_of(x, axes[0]), axes_of(y, axes[1]), strict=True):
        if x.shape[i] != y.shape[j]:
            raise ValueError(f"the shapes {x.shape} and {y.shape} do not match")
        right[j] = i
    output = [label for label in left + right if (label in left) != (label in right)]
    return contraction([(x, left), (y, right)], output)


def _dot(a: Any, b: Any) -> Tensor:
    x, y = as_tensor(a), as_tensor(b)
    if x.ndim == 0 or y.ndim == 0:
        return x * y
    return matmul(x, y) if y.ndim <= 2 else _tensordot(x, y, (-1, -2))


def _inner(a: Any, b: Any) -> Tensor:
    x, y = as_tensor(a), as_tensor(b)
    return _dot(x, y) if x.ndim == 0 or y.ndim <= 1 else _tensordot(x, y, (-1, -1))


def _kron(a: Any, b: Any) -> Tensor:
    x, y = as_tensor(a), as_tensor(b)
    left: Tensor = x.moved(lambda at: np.kron(at, np.ones(y.shape, int)))
    right: Tensor = y.moved(lambda at: np.kron(np.ones(x.shape, int), at))
    return left * right


def _cross(a: Any, b: Any) -> Tensor:
    x, y = as_tensor(a), as_tensor(b)
    if x.shape[-1:] != (3,) or y.shape[-1:] != (3,):
        raise TypeError("abound traces np.cross of vectors of three elements")
    return x[..., [1, 2, 0]] * y[..., [2, 0, 1]] - x[..., [2, 0, 1]] * y[..., [1, 2, 0]]


def _convolve(a: Any, v: Any, mode: str = "full") -> Tensor:
    short, long = sorted((as_tensor(a).flatten(), as_tensor(v).flatten()), key=len)
    n, m = len(long), len(short)
    rows = {
        "full": slice(None),
        "same": slice((m - 1) // 2, (m - 1) // 2 + n),
        "valid": slice(m - 1, n),
    }
    if mode not in rows:
        raise ValueError(f"mode must be full, same or valid, not {mode!r}")
    windows = np.lib.stride_tricks.sliding_window_view
    return matmul(
        rearranged(lambda at: windows(np.pad(at, m - 1), m)[rows[mode]], [long]), short[::-1]
    )


def _correlate(a: Any, v: Any, mode: str = "valid") -> Tensor:
    x, y = as_tensor(a), as_tensor(v)
    return _convolve(x, y[::-1], mode) if len(x) >= len(y) else _convolve(y, x[::-1], mode)[::-1]


FUNCTIONS.update(
    einsum=_einsum,
    tensordot=_tensordot,
    dot=_dot,
    inner=_inner,
    vdot=lambda a, b: matmul(as_tensor(a).flatten(), as_tensor(b).flatten()),
    outer=lambda a, b: as_tensor(a).reshape(-1, 1) * as_tensor(b).flatten(),
    kron=_kron,
    cross=_cross,
    convolve=_convolve,
    correlate=_correlate,
)
