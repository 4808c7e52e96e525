"""Runs NumPy code on values that JAX may be tracing, and rounds its results outward."""

import concurrent.futures
import functools
from collections.abc import Callable, Sequence
from typing import Any

import jax
import numpy as np

from abound._arrays import Array


def is_traced(value: Any) -> bool:
    return isinstance(value, jax.core.Tracer)


@functools.cache
def _worker() -> concurrent.futures.Executor:
    """XLA's threads flush subnormal numbers to 0, and so would any thread that they started."""
    worker = concurrent.futures.ThreadPoolExecutor(1, "abound")
    worker.submit(int).result()
    return worker


def on_host(function: Callable[..., Any], results: Any, arguments: Sequence[Any]) -> Any:
    """Calls `function` with arrays: at once if none is traced, and otherwise when they are known.

    Each `vmap` puts an axis before those of the traced arguments, of length 1 where it does not
    map. `results` has the shapes and types of the results without those axes.
    """
    traced = [i for i, value in enumerate(arguments) if is_traced(value)]
    arrays = {i: np.asarray(value) for i, value in enumerate(arguments) if i not in traced}
    if not traced:
        return function(*arrays.values())
    worker = _worker()

    def callback(*values: Any) -> Any:
        every = arrays | {i: np.asarray(value) for i, value in zip(traced, values, strict=True)}
        return worker.submit(function, *(every[i] for i in range(len(every)))).result()

    def call(*values: Any) -> Any:
        return jax.pure_callback(callback, results, *values, vmap_method="expand_dims")

    def refuse(primals: Any, tangents: Any) -> Any:
        raise TypeError(
            "the results of taylor_bounds cannot be differentiated: use jax.grad inside f, or "
            "jax.lax.stop_gradient on what the bounds depend on"
        )

    guarded = jax.custom_jvp(call)
    guarded.defjvp(refuse)
    return guarded(*(arguments[i] for i in traced))


def rounded_up(x: Array, dtype: Any) -> Array:
    """The least number of the type that is not below a double, and that XLA would not flush."""
    with np.errstate(over="ignore", under="ignore"):
        near = x.astype(dtype)
        up = np.where(near < x, np.nextafter(near, np.array(np.inf, dtype)), near)
    tiny = np.array(np.finfo(dtype).tiny, dtype)
    # XLA's threads read a subnormal number as 0, so the sign comes from the bits.
    is_positive = np.asarray(x, float).view(np.int64) > 0
    return np.where(np.abs(up) < tiny, tiny * is_positive, up)


def rounded_down(x: Array, dtype: Any) -> Array:
    return np.asarray(0 - rounded_up(np.asarray(-x), dtype))
