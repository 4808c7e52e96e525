"""Times a package's first `taylor_bounds` result, and prints the seconds as JSON.

python_table.py runs this with `abound` or `autobound`, and the names of problems. Each gets a
forked process that has imported JAX and done nothing else. The call is under `jit`, without which
autobound takes several times as long.
"""

import importlib
import json
import os
import sys
import time

import jax
import jax.numpy as jnp
import numpy as np
from enclosure_problems import Problem, load

TOLERANCE = 1e-9  # autobound rounds to nearest.


def first_result(package: str, problem: Problem) -> float:
    jax.config.update("jax_enable_x64", True)
    jax.config.update("jax_cpu_enable_async_dispatch", False)
    shape = () if problem.dimension == 1 else (problem.dimension,)
    box = [jnp.asarray(part.reshape(shape)) for part in problem.boxes(1)]
    jax.block_until_ready(jax.jit(jnp.exp)(box[0]))  # Starting JAX is not counted.

    start = time.perf_counter()
    # Both packages run the code that was written for autobound.
    sys.modules["autobound.jax"] = importlib.import_module(f"{package}.jax")
    from jax_worker import FUNCTIONS, bracket, enclosure_of

    coefficients = jax.block_until_ready(jax.jit(enclosure_of(problem))(*box))
    seconds = time.perf_counter() - start

    point = problem.points()[0]
    batch = jax.tree.map(lambda end: np.asarray(end)[None], coefficients)
    lo, hi = bracket(batch, 0, point.reshape(shape) - np.asarray(box[0]))
    value = float(problem.evaluate([point] if problem.is_vector else list(point), FUNCTIONS))
    slack = TOLERANCE * max(1, abs(value))
    if not lo - slack <= value <= hi + slack:
        sys.exit(f"{problem.name}: {package} has [{lo}, {hi}] for {value}")
    return seconds


def main() -> None:
    problems = load()
    for name in sys.argv[2:]:
        if os.fork() == 0:
            print(json.dumps(first_result(sys.argv[1], problems[name])), flush=True)
            os._exit(0)
        if os.wait()[1] != 0:
            sys.exit(1)


if __name__ == "__main__":
    main()
