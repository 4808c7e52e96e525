"""Compiles a problem's kernel to a shared library, times it from C, and checks its answers."""

import itertools
import json
import math
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

import mpmath
import numpy as np
from enclosure_problems import BATCH_SIZES, Array, Problem
from harness import WrongAnswer, output_of

FUNCTIONS = {
    "exp": np.frompyfunc(mpmath.exp, 1, 1),
    "log": mpmath.log,
    "sqrt": mpmath.sqrt,
    "sum": sum,
    "sigmoid": lambda x: 1 / (1 + mpmath.exp(-x)),
    "softplus": lambda x: mpmath.log1p(mpmath.exp(x)),
}
# Python reads a literal such as 2.1 as a double.
LITERAL_TOLERANCE = 1e-14


def bracket(problem: Problem, lo: Array, hi: Array, offset: list[Fraction]) -> tuple[float, float]:
    """The least and greatest value of a kernel's polynomial at center + offset."""
    powers = [
        math.prod(factors, start=Fraction(1))
        for degree in range(problem.degree + 1)
        for factors in itertools.combinations_with_replacement(offset, degree)
    ]
    terms = [(Fraction(a) * p, Fraction(b) * p) for a, b, p in zip(lo, hi, powers, strict=True)]
    return float(sum(map(min, terms))), float(sum(map(max, terms)))


def compile_kernel(folder: Path, build: Path, problem: Problem, method: str) -> Path:
    """A shared library with the kernel `k`."""
    source, library = folder / "k.ab", folder / "k.so"
    source.write_text(
        f"kernel k = bound {problem.function} for {problem.variables}"
        f" with degree={problem.degree}, method={method}"
    )
    output_of([build / "bin" / "abound", "compile", source, "-o", library, "--cpu", "native"])
    return library


def time_in(folder: Path, build: Path, problem: Problem, method: str) -> dict[str, Any]:
    library = compile_kernel(folder, build, problem, method)
    inputs, outputs = folder / "in", folder / "out"
    terms = math.comb(problem.dimension + problem.degree, problem.degree)
    times = []
    for count in BATCH_SIZES:
        np.array([part.T for part in problem.boxes(count)]).tofile(inputs)
        sizes = map(str, (count, problem.dimension, terms))
        timer = build / "bin" / "time_kernel"
        times.append(json.loads(output_of([timer, library, *sizes, inputs, outputs])))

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


def measure_kernel(build: Path, problem: Problem, method: str = "fast") -> dict[str, Any]:
    """Seconds for a box of a `batch` and for a `single` call, and `brackets` at the points."""
    with tempfile.TemporaryDirectory() as folder:
        result = time_in(Path(folder), build, problem, method)
    check(problem, "abound", result["brackets"], LITERAL_TOLERANCE)
    return result
