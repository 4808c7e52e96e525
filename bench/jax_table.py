"""Compiled kernels beside the autobound package, which runs on JAX in float64."""

import itertools
import json
import math
import statistics
import sys
import tempfile
import time
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import mpmath
import numpy as np
from enclosure_problems import BATCH_SIZES, Array, Problem, load
from harness import Options, Row, Skipped, Table, WrongAnswer, pinned, run_abound

FUNCTIONS = {
    "exp": np.frompyfunc(mpmath.exp, 1, 1),
    "log": mpmath.log,
    "sqrt": mpmath.sqrt,
    "sum": sum,
    "sigmoid": lambda x: 1 / (1 + mpmath.exp(-x)),
    "softplus": lambda x: mpmath.log1p(mpmath.exp(x)),
}
# The package rounds to nearest. Python reads a literal such as 2.1 as a double.
PEER_TOLERANCE = 1e-9
LITERAL_TOLERANCE = 1e-14


def output_of(command: Sequence[str | Path]) -> str:
    done = pinned(command)
    if done.returncode != 0:
        raise WrongAnswer(done.stderr)
    return done.stdout


def bracket(problem: Problem, lo: Array, hi: Array, offset: list[Fraction]) -> tuple[float, float]:
    """The least and greatest value of a kernel's polynomial at center + offset."""
    powers = [
        math.prod(factors, start=Fraction(1))
        for degree in range(problem.degree + 1)
        for factors in itertools.combinations_with_replacement(offset, degree)
    ]
    terms = [(Fraction(a) * p, Fraction(b) * p) for a, b, p in zip(lo, hi, powers, strict=True)]
    return float(sum(map(min, terms))), float(sum(map(max, terms)))


def time_first_result(build: Path, problem: Problem) -> float:
    """The whole process: it starts, reads the source, compiles, evaluates and prints."""
    center, lo, hi = (part[0].tolist() for part in problem.boxes(1))
    if problem.is_vector:
        region = f"{problem.variables} in [{lo}, {hi}] at {center}"
    else:
        parts = zip(problem.variables.split(", "), lo, hi, center, strict=True)
        region = ", ".join(f"{name} in [{a}, {b}] at {c}" for name, a, b, c in parts)
    program = f"bound {problem.function} for {region} with degree={problem.degree}"
    times = []
    for _ in range(5):
        start = time.perf_counter()
        run_abound(build, program, "--engine", "jit")
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def measure_kernel(build: Path, problem: Problem, folder: Path) -> dict[str, Any]:
    source, library, inputs, outputs = (folder / name for name in ("k.ab", "k.so", "in", "out"))
    source.write_text(
        f"kernel k = bound {problem.function} for {problem.variables} with degree={problem.degree}"
    )
    output_of([build / "bin" / "abound", "compile", source, "-o", library, "--cpu", "native"])
    terms = math.comb(problem.dimension + problem.degree, problem.degree)
    times = []
    for count in BATCH_SIZES:
        np.array([part.T for part in problem.boxes(count)]).tofile(inputs)
        sizes = map(str, (count, problem.dimension, terms))
        command = [build / "bin" / "time_kernel", library, *sizes, inputs, outputs]
        times.append(json.loads(output_of(command)))

    lo, hi = np.fromfile(outputs).reshape(2, terms, -1)
    if not (np.isfinite(lo).all() and np.isfinite(hi).all()):
        raise WrongAnswer(f"{problem.name}: abound gave an infinite coefficient")
    centers = problem.boxes(BATCH_SIZES[-1])[0]
    brackets = []
    for i, point in enumerate(problem.points()):
        offset = [Fraction(x) - Fraction(c) for x, c in zip(point, centers[i], strict=True)]
        brackets.append(bracket(problem, lo[:, i], hi[:, i], offset))
    return {
        "batch": min(each["batch"] for each in times),
        "single": min(each["single"] for each in times),
        "first": time_first_result(build, problem),
        "brackets": brackets,
    }


def check(problem: Problem, side: str, brackets: list[Any], tolerance: float) -> None:
    with mpmath.workdps(40):
        for point, (lo, hi) in zip(problem.points(), brackets, strict=True):
            exact = [mpmath.mpf(x) for x in point]
            value = problem.evaluate([np.array(exact)] if problem.is_vector else exact, FUNCTIONS)
            slack = tolerance * max(1, abs(value))
            if not lo - slack <= value <= hi + slack:
                raise WrongAnswer(f"{problem.name}: {side} has [{lo}, {hi}] for {value}")


def compare_widths(ours: list[Any], theirs: list[Any]) -> str:
    ours_width, their_width = (statistics.median(b - a for a, b in side) for side in (ours, theirs))
    if not math.isfinite(their_width):
        return "the peer's bounds are infinite"
    if ours_width < PEER_TOLERANCE:
        return "exact"
    return f"the peer's bounds are {their_width / ours_width:.2g} times as wide"


def run(build: Path, options: Options) -> list[Table]:
    python = options.jax_python or Path(sys.executable)
    if not python.exists() or pinned([python, "-c", "import autobound.jax"]).returncode != 0:
        raise Skipped("install bench/requirements-jax.txt, and pass that Python as --jax-python")
    tables = {
        "batch": Table("Enclosures in a batch, for each", "JAX", 2, []),
        "single": Table("One call of a compiled kernel", "JAX", 50, []),
        "first": Table("From source to the first compiled result", "JAX", 5, []),
    }
    worker = Path(__file__).with_name("jax_worker.py")
    for name, problem in load().items():
        if options.only not in name:
            continue
        with tempfile.TemporaryDirectory() as folder:
            ours = measure_kernel(build, problem, Path(folder))
        theirs = json.loads(output_of([python, "-B", worker, name]))
        check(problem, "abound", ours["brackets"], LITERAL_TOLERANCE)
        check(problem, "JAX", theirs["brackets"], PEER_TOLERANCE)
        label = f"{name} (d = {problem.dimension}, degree {problem.degree})"
        for kind, table in tables.items():
            note = compare_widths(ours["brackets"], theirs["brackets"]) if kind == "batch" else ""
            table.rows.append(Row(label, ours[kind], theirs[kind], note))
    return list(tables.values())
