"""Times `abound.kernel` and a compiled library's C function, and prints JSON.

python_table.py runs this with a problem's name and the library. One call of `k_batch` does all the
regions, so it costs through ctypes what it costs a C program, and the two sides can take turns.
"""

import ctypes
import functools
import json
import math
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from enclosure_problems import Array, Problem, load
from numpy_functions import function

import abound

REGIONS = 1_000_000
DISTINCT_REGIONS = 10_000  # They repeat, since drawing a million takes longer than bounding them.
LEAST_ROUNDS = 3  # Whichever side runs first pays for memory that the machine has not used yet.
SECONDS = 1.2  # No further round starts after this.


def python_call(problem: Problem, boxes: list[Array]) -> Callable[..., Any]:
    """Each parameter has arrays of its own, with the regions along the first axis."""
    names = problem.variables.partition("[")[0].split(", ")
    shapes = [(problem.dimension,)] if problem.is_vector else None
    f = function(problem.function, names, exact=True)
    # By default it would compile once that pays, which may be in the middle of a timed round.
    kernel = abound.kernel(
        f, shapes=shapes, degree=problem.degree, method="fast", engine="jit", threads=1
    )
    center, lo, hi = ([part.T.copy()] if problem.is_vector else list(part) for part in boxes)
    regions = list(zip(lo, hi, strict=True))
    return functools.partial(kernel, *regions, center=center[0] if len(names) == 1 else center)


def seconds_for(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> None:
    problem, batch = load()[sys.argv[1]], ctypes.CDLL(sys.argv[2]).k_batch
    batch.argtypes, batch.restype = [ctypes.c_size_t] + [ctypes.c_void_p] * 7, None
    boxes = [
        np.tile(part.T.copy(), REGIONS // DISTINCT_REGIONS)
        for part in problem.boxes(DISTINCT_REGIONS)
    ]
    terms = math.comb(problem.dimension + problem.degree, problem.degree)
    status = np.empty(REGIONS, np.uint8)

    def from_c(out: Array) -> Array:
        inputs = [part.ctypes.data for part in boxes]
        batch(REGIONS, *inputs, None, out[0].ctypes.data, out[1].ctypes.data, status.ctypes.data)
        return out

    from_python = python_call(problem, boxes)
    ours, out = from_python(), from_c(np.empty((2, terms, REGIONS)))
    if status.any() or not ours.defined.all():
        sys.exit(f"{problem.name}: a region has no value")
    for python_end, c_end in zip(ours.terms.ends, out, strict=True):
        if not np.allclose(python_end[::101], c_end.T[::101], rtol=1e-9, atol=1e-9):
            sys.exit(f"{problem.name}: Python and C give different coefficients")

    sides: dict[str, Callable[[], Any]] = {
        "python fresh": from_python,
        "python reused": lambda: from_python(out=ours),
        "fresh": lambda: from_c(np.empty_like(out)),
        "reused": lambda: from_c(out),
    }
    rounds: list[dict[str, float]] = []
    end = time.perf_counter() + SECONDS
    while len(rounds) < LEAST_ROUNDS or time.perf_counter() < end:
        rounds.append({side: seconds_for(work) for side, work in sides.items()})
    print(json.dumps({side: min(each[side] for each in rounds) for side in sides}))


if __name__ == "__main__":
    main()
