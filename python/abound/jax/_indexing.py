"""The primitives that move elements. Each runs in NumPy on the elements' positions."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from abound._arrays import Array, Shape
from abound._positions import padded
from abound.jax._infinities import compute, moved
from abound.jax._terms import Term, Unsupported, constant, known


def _broadcast_in_dim(p: Any, x: Term) -> Term:
    extents = dict(zip(p["broadcast_dimensions"], x.shape, strict=True))
    shape = [extents.get(axis, 1) for axis in range(len(p["shape"]))]
    order = np.argsort(p["broadcast_dimensions"])
    return moved(lambda at: np.broadcast_to(at.transpose(order).reshape(shape), p["shape"]), x)


def _reshape(p: Any, x: Term) -> Term:
    order = range(len(x.shape)) if p["dimensions"] is None else p["dimensions"]
    return moved(lambda at: at.transpose(order).reshape(p["new_sizes"]), x)


def _slice(p: Any, x: Term) -> Term:
    steps = p["strides"] or [1] * len(x.shape)
    return moved(lambda at: at[tuple(map(slice, p["start_indices"], p["limit_indices"], steps))], x)


def _split(p: Any, x: Term) -> list[Term]:
    parts = np.split(x.positions, np.cumsum(p["sizes"])[:-1], p["axis"])
    return [taken(x, part) for part in parts]


def taken(x: Term, positions: Array) -> Term:
    return moved(lambda _: positions, x)


def _box(shape: Shape, starts: Sequence[Term], sizes: Shape) -> tuple[slice, ...]:
    """As in XLA, it is pushed back inside the array."""
    firsts = [
        min(max(int(known(start, "an index")), 0), extent - size)
        for start, extent, size in zip(starts, shape, sizes, strict=True)
    ]
    return tuple(slice(first, first + size) for first, size in zip(firsts, sizes, strict=True))


def _replaced(x: Term, index: Any, update: Term) -> Term:
    def move(at: Array, fresh: Array) -> Array:
        at[index] = fresh
        return at

    return moved(move, x, update)


def _boxes(
    shape: Shape,
    indices: Term,
    sizes: Sequence[int],
    indexed: Sequence[int],
    window_axes: Sequence[int],
    dropped: Sequence[int],
    batched: dict[int, int],
) -> tuple[Array, Array]:
    """The flat positions of a gather's or a scatter's boxes, and whether each lay inside.

    `indexed` has the array's axis for each component of an index. The result has the boxes' axes
    at `window_axes`, but for those in `dropped` and `batched`. The latter maps axes of the array
    to axes of the indices.
    """
    starts = known(indices, "an index")
    batch = starts.shape[:-1]
    first, is_inside = np.zeros(batch, np.int64), np.ones(batch, bool)
    offsets = np.zeros((), np.int64)
    for axis, (extent, size) in enumerate(zip(shape, sizes, strict=True)):
        first, offsets = first * extent, offsets * extent
        if axis in indexed:
            start = starts[..., list(indexed).index(axis)]
            is_inside &= (start >= 0) & (start <= extent - size)
            first += np.where(start > extent - size, extent - size, start.astype(np.int64).clip(0))
        if axis in batched:
            first += np.indices(batch)[batched[axis]]
        elif axis not in dropped:
            offsets = np.add.outer(offsets, np.arange(size))

    def arranged(array: Array) -> Array:
        return np.moveaxis(array, range(len(batch), array.ndim), window_axes)

    inside = np.logical_and.outer(is_inside, np.ones(offsets.shape, bool))
    return arranged(np.asarray(np.add.outer(first, offsets))), arranged(np.asarray(inside))


def _gather(p: Any, x: Term, indices: Term) -> Term:
    d = p["dimension_numbers"]
    batched = dict(zip(d.operand_batching_dims, d.start_indices_batching_dims, strict=True))
    at, is_inside = _boxes(
        x.shape,
        indices,
        p["slice_sizes"],
        d.start_index_map,
        d.offset_dims,
        d.collapsed_slice_dims,
        batched,
    )
    if p["mode"].name != "FILL_OR_DROP" or is_inside.all():
        return taken(x, at)
    fill = constant(np.asarray(p["fill_value"], p["dtype"]))
    return moved(lambda _, outside: np.where(is_inside, at, outside), x, fill)


def _scattered(p: Any, x: Term, indices: Term, updates: Term) -> tuple[Array, Term]:
    """The flat positions that are updated, and the update for each."""
    d = p["dimension_numbers"]
    batched = dict(zip(d.operand_batching_dims, d.scatter_indices_batching_dims, strict=True))
    extents = (updates.shape[axis] for axis in d.update_window_dims)
    flat = (*d.inserted_window_dims, *batched)
    sizes = [1 if axis in flat else next(extents) for axis in range(len(x.shape))]
    at, is_inside = _boxes(
        x.shape,
        indices,
        sizes,
        d.scatter_dims_to_operand_dims,
        d.update_window_dims,
        d.inserted_window_dims,
        batched,
    )
    is_used = is_inside | (p["mode"].name == "CLIP")
    return at[is_used], taken(updates, updates.positions[is_used])


def _put(x: Term, at: Array, values: Term) -> Term:
    return taken(_replaced(taken(x, x.positions.ravel()), at, values), x.positions)


def _scatter(p: Any, x: Term, indices: Term, updates: Term) -> Term:
    if p["update_jaxpr"] is not None:
        raise Unsupported("it applies a function")
    at, values = _scattered(p, x, indices, updates)
    if len(np.unique(at)) < len(at):
        raise Unsupported("it sets an element twice, and JAX does not say which value stays")
    return _put(x, at, values)


def scatter_add(values: Term, at: Array, shape: Shape) -> Term:
    return compute("scatter_add", values, at=at, shape=shape)


def _scatter_with(operation: str) -> Callable[..., Term]:
    def scatter(p: Any, x: Term, indices: Term, updates: Term) -> Term:
        at, values = _scattered(p, x, indices, updates)
        if at.size and operation in ("add", "sub") and p["dtype"] != np.dtype(bool):
            return compute(operation, x, scatter_add(values, at, x.shape))
        left = np.arange(at.size)
        while left.size:
            targets, firsts = np.unique(at[left], return_index=True)
            x = _put(x, targets, compute(operation, taken(x, targets), taken(values, left[firsts])))
            left = np.delete(left, firsts)
        return x

    return scatter


def _iota(p: Any) -> Term:
    return constant(np.indices(p["shape"], sparse=True)[p["dimension"]] + np.zeros(p["shape"], int))


RULES: dict[str, Callable[..., Any]] = {
    "broadcast_in_dim": _broadcast_in_dim,
    "reshape": _reshape,
    "squeeze": lambda p, x: moved(lambda at: at.squeeze(tuple(p["dimensions"])), x),
    "transpose": lambda p, x: moved(lambda at: at.transpose(p["permutation"]), x),
    "rev": lambda p, x: moved(lambda at: np.flip(at, p["dimensions"]), x),
    "tile": lambda p, x: moved(lambda at: np.tile(at, p["reps"]), x),
    "slice": _slice,
    "split": _split,
    "unstack": lambda p, x: [taken(x, at) for at in np.moveaxis(x.positions, p["axis"], 0)],
    "stack": lambda p, *parts: moved(lambda *at: np.stack(at, p["axis"]), *parts),
    "concatenate": lambda p, *parts: moved(lambda *at: np.concatenate(at, p["dimension"]), *parts),
    "pad": lambda p, x, fill: moved(lambda at, f: padded(at, f, p["padding_config"]), x, fill),
    "dynamic_slice": lambda p, x, *at: taken(x, x.positions[_box(x.shape, at, p["slice_sizes"])]),
    "dynamic_update_slice": lambda p, x, new, *at: _replaced(x, _box(x.shape, at, new.shape), new),
    "gather": _gather,
    "scatter": _scatter,
    **{
        f"scatter{dash}{name}": _scatter_with(name)
        for name in ("add", "sub", "mul", "min", "max")
        for dash in "-_"
    },
    "iota": _iota,
}
