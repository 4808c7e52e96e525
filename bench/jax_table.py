"""Compiled kernels beside the autobound package, which runs on JAX in float64."""

import json
import math
import statistics
import sys
from pathlib import Path
from typing import Any

from enclosure_problems import Problem, load
from harness import Options, Row, Skipped, Table, output_of, pinned, process_seconds
from kernel_timing import check, measure_kernel

PEER_TOLERANCE = 1e-9  # The package rounds to nearest.


def time_first_result(build: Path, problem: Problem) -> float:
    program = f"bound {problem.function} for {problem.region(0)} with degree={problem.degree}"
    return process_seconds(build, program, "jit", 5)


def compare_widths(ours: list[Any], theirs: list[Any]) -> str:
    ours_width, their_width = (statistics.median(b - a for a, b in side) for side in (ours, theirs))
    if not math.isfinite(their_width):
        return "the peer's bounds are infinite"
    if ours_width < PEER_TOLERANCE:
        return "exact"
    return f"the peer's bounds are {their_width / ours_width:.2f} times as wide"


def run(build: Path, options: Options) -> list[Table]:
    python = options.jax_python or Path(sys.executable)
    if not python.exists() or pinned([python, "-c", "import autobound.jax"]).returncode != 0:
        raise Skipped("install bench/requirements-jax.txt, and pass that Python as --jax-python")
    tables = {
        "batch": Table("Enclosures in a batch, for each", "JAX", 8, []),
        "single": Table("One call of a compiled kernel", "JAX", 50, []),
        "first": Table("From source to the first compiled result", "JAX", 25, []),
    }
    worker = Path(__file__).with_name("jax_worker.py")
    for name, problem in load().items():
        if options.only not in name:
            continue
        ours = measure_kernel(build, problem) | {"first": time_first_result(build, problem)}
        theirs = json.loads(output_of([python, "-B", worker, name]))
        check(problem, "JAX", theirs["brackets"], PEER_TOLERANCE)
        label = f"{name} (d = {problem.dimension}, degree {problem.degree})"
        for kind, table in tables.items():
            note = compare_widths(ours["brackets"], theirs["brackets"]) if kind == "batch" else ""
            table.rows.append(Row(label, ours[kind], theirs[kind], note))
    return list(tables.values())
