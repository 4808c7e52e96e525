"""Times the autobound package on one problem and prints JSON. jax_table.py runs this."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from autobound.jax import taylor_bounds
from enclosure_problems import BATCH_SIZES, Problem, load

FUNCTIONS = {
    "exp": jnp.exp,
    "log": jnp.log,
    "sqrt": jnp.sqrt,
    "sum": jnp.sum,
    "sigmoid": jax.nn.sigmoid,
    "softplus": jax.nn.softplus,
}


def enclosure_of(problem: Problem) -> Callable[..., Any]:
    def function(x: Any) -> Any:
        if problem.is_vector or problem.dimension == 1:
            return problem.evaluate([x], FUNCTIONS)
        # The package has no rule for indexing.
        return problem.evaluate([jnp.sum(x * row) for row in np.eye(len(x))], FUNCTIONS)

    bound = taylor_bounds(function, problem.degree)
    return lambda center, lo, hi: bound(center, (lo, hi)).coefficients


def best_time(function: Callable[..., Any], arguments: list[Any]) -> float:
    """Seconds for one call whose result is awaited, in the best of several rounds."""
    jax.block_until_ready(function(*arguments))
    rounds = []
    for _ in range(7):
        calls, start = 0, time.perf_counter()
        while (elapsed := time.perf_counter() - start) < 0.02:
            jax.block_until_ready(function(*arguments))
            calls += 1
        rounds.append(elapsed / calls)
    return min(rounds)


def bracket(coefficients: Any, box: int, offset: Any) -> tuple[float, float]:
    """The least and greatest value of a box's polynomial at center + offset."""
    lo, hi, power = 0.0, 0.0, np.float64(1)
    for coefficient in coefficients:
        ends = coefficient if isinstance(coefficient, tuple) else (coefficient, coefficient)
        first, second = (np.asarray(end)[box] * power for end in ends)
        lo += np.minimum(first, second).sum()
        hi += np.maximum(first, second).sum()
        power = np.multiply.outer(power, offset)
    return float(lo), float(hi)


def main() -> None:
    jax.config.update("jax_enable_x64", True)
    # On one core, handing the work to another thread only costs time.
    jax.config.update("jax_cpu_enable_async_dispatch", False)
    problem = load()[sys.argv[1]]
    shape = () if problem.dimension == 1 else (problem.dimension,)

    def boxes(count: int) -> list[Any]:
        return [jnp.asarray(part.reshape(count, *shape)) for part in problem.boxes(count)]

    box = [part[0] for part in boxes(1)]
    jax.block_until_ready(jax.jit(jnp.exp)(box[0]))  # Starting JAX is not counted.
    start = time.perf_counter()
    single = jax.jit(enclosure_of(problem))
    jax.block_until_ready(single(*box))
    first = time.perf_counter() - start

    batched = jax.jit(jax.vmap(enclosure_of(problem)))
    batch = min(best_time(batched, boxes(count)) / count for count in BATCH_SIZES)
    some = boxes(BATCH_SIZES[0])
    coefficients = batched(*some)
    brackets = [
        bracket(coefficients, i, point.reshape(shape) - np.asarray(some[0])[i])
        for i, point in enumerate(problem.points())
    ]
    times = {"first": first, "single": best_time(single, box), "batch": batch}
    print(json.dumps(times | {"brackets": brackets}))


if __name__ == "__main__":
    main()
