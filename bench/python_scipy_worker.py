"""Gives abound and SciPy the same NumPy functions, and prints a line of JSON for each problem.

python_table.py runs this with `integrate` or `minimize`, and a text that the names must hold.
"""

import functools
import json
import math
import signal
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import arb_table
import ibex_table
import numpy as np
from numpy_functions import function, number
from problems import minima
from scipy import integrate, optimize

import abound

PEER_TIMEOUT = 4  # Seconds.
MINIMUM_TOLERANCE = 1e-4  # Of a peer's value, relative above 1, and of its constraints.
QUAD_SETTINGS: dict[str, dict[str, Any]] = {
    "quad": {},
    "quad to 1e-10": {"epsabs": arb_table.TOLERANCE, "epsrel": arb_table.TOLERANCE, "limit": 1000},
}


class TimeIsUp(BaseException):
    """No Exception, because SciPy catches some of those."""


def give_up(*_: Any) -> None:
    raise TimeIsUp


def fastest(work: Callable[[], Any]) -> tuple[float, Any]:
    """The best time of as many runs as start within a tenth of a second, and the answer."""
    times: list[float] = []
    while sum(times) < 0.1:
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def distance(value: float, bracket: Any) -> float:
    return float(max(bracket.lo - value, value - bracket.hi, 0) if value == value else math.inf)


def compare_integrals(problem: arb_table.Problem) -> dict[str, Any]:
    f, ends = function(problem.integrand, ["x"]), (number(problem.lo), number(problem.hi))
    seconds, ours = fastest(lambda: abound.integrate(f, ends, tol=arb_table.TOLERANCE, threads=1))
    if ours.status != "ok":
        sys.exit(f"{problem.name}: {ours}")
    peers = {}
    for name, settings in QUAD_SETTINGS.items():
        quad = functools.partial(integrate.quad, f, *ends, **settings)
        peer_seconds, (value, error) = fastest(quad)
        off = distance(value, ours.value)
        peers[name] = {
            "seconds": peer_seconds,
            "wrong": f"off by {off:.2g}, with an error of {error:.2g}" if off > error else "",
            "warned": len(quad(full_output=True)) > 3,
        }
    return {"name": problem.name, "seconds": seconds, "peers": peers}


def compare_minima(problem: minima.Problem) -> dict[str, Any]:
    names = [f"x{i}" for i in minima.upto(len(problem.region))]
    f = function(problem.objective, names)
    excesses = function(f"[{', '.join(problem.constraints)}]", names)
    options: dict[str, Any] = {"tol": ibex_table.TOLERANCE, "threads": 1}
    settings = {}
    if problem.constraints:
        options["subject_to"] = lambda *x: [excess <= 0 for excess in excesses(*x)]
        settings["constraints"] = optimize.NonlinearConstraint(lambda x: excesses(*x), -np.inf, 0)
    seconds, ours = fastest(lambda: abound.minimize(f, *problem.region, **options))
    if ours.status != "ok":
        sys.exit(f"{problem.name}: {ours}")
    ibex_table.check(problem, "abound's", ours.value.lo, ours.value.hi, problem.minimum, 1e-6)

    def ask(solver: Callable[..., Any], **seed: int) -> dict[str, Any]:
        signal.setitimer(signal.ITIMER_REAL, PEER_TIMEOUT)
        try:
            peer_seconds, answer = fastest(
                lambda: solver(lambda x: f(*x), problem.region, **settings, **seed)
            )
        except TimeIsUp:
            return {"seconds": PEER_TIMEOUT, "stopped": True}
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
        wrong = ""
        if answer.x is None:
            wrong = "no point"
        elif max(excesses(*answer.x), default=0) > MINIMUM_TOLERANCE:
            wrong = "an infeasible point"
        elif distance(answer.fun, ours.value) > MINIMUM_TOLERANCE * max(1, abs(ours.value.hi)):
            wrong = f"{answer.fun:.6g} for {problem.minimum:.6g}"
        return {"seconds": peer_seconds, "wrong": wrong, "warned": not answer.success}

    peers = {
        "shgo": ask(optimize.shgo),
        "differential_evolution": ask(optimize.differential_evolution, rng=0),
    }
    return {"name": problem.name, "seconds": seconds, "peers": peers}


def main() -> None:
    query, only = sys.argv[1:]
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGALRM, give_up)
    if query == "integrate":
        rows = map(compare_integrals, arb_table.read_problems(only))
    else:
        compare_minima(minima.PROBLEMS[0])  # SciPy imports some modules at their first use.
        rows = map(compare_minima, (each for each in minima.PROBLEMS if only in each.name))
    for row in rows:
        print(json.dumps(row), flush=True)


if __name__ == "__main__":
    main()
