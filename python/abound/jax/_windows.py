"""Products, convolutions and pooling, as gathers before one matrix product or reduction."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from abound._arrays import Array
from abound._positions import grouped, sliding
from abound.jax._indexing import scatter_add, taken
from abound.jax._infinities import compute, moved
from abound.jax._operations import neutral
from abound.jax._terms import Term, constant


def _dot_general(p: Any, a: Term, b: Term) -> Term:
    if a.size == 0:
        return constant(np.zeros(p["result_shape"]))
    (a_inner, b_inner), (a_batch, b_batch) = p["dimension_numbers"]
    rows = [i for i in range(len(a.shape)) if i not in (*a_inner, *a_batch)]
    columns = [i for i in range(len(b.shape)) if i not in (*b_inner, *b_batch)]
    left = taken(a, grouped(a.positions, a_batch, rows, a_inner))
    right = taken(b, grouped(b.positions, b_batch, b_inner, columns))
    product = compute("matmul" if left.shape[2] > 1 else "mul", left, right)
    return taken(product, product.positions.reshape(p["result_shape"]))


def _convolution(p: Any, images: Term, filters: Term) -> Term:
    image_axes, filter_axes, result_axes = p["dimension_numbers"]
    by_feature, by_batch = p["feature_group_count"], p["batch_group_count"]
    groups = by_feature * by_batch
    weights = filters.positions.transpose(filter_axes)
    batch, features, *space = (p["result_shape"][axis] for axis in result_axes)

    def patches(at: Array, zero: Array) -> Array:
        geometry = p["window_strides"], p["padding"], p["lhs_dilation"], p["rhs_dilation"]
        views = sliding(at.transpose(image_axes), zero, weights.shape[2:], *geometry)
        views = views.reshape(by_batch, batch, by_feature, weights.shape[1], math.prod(space), -1)
        return grouped(views, (0, 2), (1, 4), (3, 5))

    product = compute(
        "matmul",
        moved(patches, images, constant(np.zeros((), p["dtype"]))),
        taken(filters, weights.reshape(groups, features // groups, -1).transpose(0, 2, 1)),
    )
    at = product.positions.reshape(groups, batch, -1, features // groups).transpose(1, 0, 3, 2)
    return taken(product, at.reshape(batch, features, *space).transpose(np.argsort(result_axes)))


def _pools(p: Any, at: Array, fill: Any) -> Array:
    ones = [1] * at.ndim
    dilations = (p.get(name, ones) for name in ("base_dilation", "window_dilation"))
    return sliding(at, fill, p["window_dimensions"], p["window_strides"], p["padding"], *dilations)


def _pooling(reduction: str) -> Callable[..., Term]:
    def pool(p: Any, x: Term) -> Term:
        fill = constant(neutral(reduction, p["dtype"]))
        windows = moved(lambda at, outside: _pools(p, at, outside), x, fill)
        return compute(reduction, windows, axis=(len(x.shape),))

    return pool


def _winners(p: Any, x: Term) -> tuple[Array, Term]:
    """A row of positions for each window, -1 in the padding, and which is its first extreme."""
    at = _pools(p, x.positions, -1)
    at = at.reshape(-1, at.shape[-1])
    own, rival = taken(x, at.clip(0)[:, :, None]), taken(x, at.clip(0)[:, None, :])
    weak, strict = {"ge": ("ge", "gt"), "le": ("le", "lt")}[p["select_prim"].name]
    is_earlier = constant(np.tri(at.shape[1], k=-1, dtype=bool))
    beats = compute("where", is_earlier, compute(strict, own, rival), compute(weak, own, rival))
    is_no_rival = constant(np.eye(at.shape[1], dtype=bool) | (at < 0)[:, None, :])
    wins = compute("reduce_and", compute("or", is_no_rival, beats), axis=(2,))
    return at, compute("and", constant(at >= 0), wins)


def _to_winners(p: Any, source: Term, x: Term) -> Term:
    at, wins = _winners(p, x)
    shares = compute("where", wins, taken(source, source.positions.reshape(-1, 1)), constant(0.0))
    return scatter_add(taken(shares, shares.positions[at >= 0]), at[at >= 0], x.shape)


def _from_winners(p: Any, source: Term, x: Term) -> Term:
    at, wins = _winners(p, x)
    shares = compute("where", wins, taken(source, at.clip(0)), constant(0.0))
    total = compute("reduce_sum", shares, axis=(1,))
    return taken(total, total.positions.reshape(p["result_shape"]))


RULES: dict[str, Callable[..., Any]] = {
    "dot_general": _dot_general,
    "conv_general_dilated": _convolution,
    "reduce_window_sum": _pooling("reduce_sum"),
    "reduce_window_max": _pooling("reduce_max"),
    "reduce_window_min": _pooling("reduce_min"),
    "select_and_scatter_add": _to_winners,
    "select_and_gather_add": _from_winners,
}
