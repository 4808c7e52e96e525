"""`minimize` beside Ibex's ibexopt, and on two threads beside one."""

import dataclasses
import math
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import Options, Row, Skipped, Table, WrongAnswer, pinned, run_abound
from problems.minima import LONG_PROBLEMS, PROBLEMS, Problem

TOLERANCE = 1e-8
IBEX_TIMEOUT = 20
NAMES = {name: getattr(math, name) for name in ("sin", "cos", "exp", "log", "sqrt", "pi")}


@dataclasses.dataclass(frozen=True)
class Answer:
    seconds: float
    lo: float
    hi: float
    boxes: int
    finished: bool = True


def program(problem: Problem) -> str:
    region = ", ".join(f"x{i} in [{lo}, {hi}]" for i, (lo, hi) in enumerate(problem.region, 1))
    constraints = ", ".join(f"{each} <= 0" for each in problem.constraints)
    subject = f" subject to {constraints}" if constraints else ""
    return f"minimize {problem.objective} for {region}{subject} with tol={TOLERANCE}\n"


def minibex(problem: Problem) -> str:
    lines = ["variables"]
    lines += [f"x{i} in [{lo}, {hi}];" for i, (lo, hi) in enumerate(problem.region, 1)]
    lines.append(f"minimize {problem.objective};")
    if problem.constraints:
        lines += ["constraints", *(f"{each} <= 0;" for each in problem.constraints), "end"]
    return "\n".join(lines).replace("log(", "ln(") + "\n"


def value_at(expression: str, point: list[float]) -> float:
    variables = {f"x{i}": x for i, x in enumerate(point, 1)}
    return float(eval(expression.replace("^", "**"), NAMES | variables))


def check(problem: Problem, who: str, lo: float, hi: float, value: float, error: float) -> None:
    slack = error * max(1, abs(value))
    if not lo - slack <= value <= hi + slack:
        raise WrongAnswer(f"{problem.name}: {who} [{lo}, {hi}] misses {value}")


def ask_abound(build: Path, problem: Problem, threads: int = 1) -> Answer:
    (result,) = run_abound(build, program(problem), threads=threads)
    lo, hi = map(float, result["value"])
    if result["status"] != "ok" or hi - lo > TOLERANCE * max(1, abs(hi)):
        raise WrongAnswer(f"{problem.name}: abound ended {result['status']} at [{lo}, {hi}]")
    check(problem, "abound's", lo, hi, problem.minimum, 1e-6)
    check(problem, "abound's", lo, hi, value_at(problem.objective, result["point"]), 1e-11)
    if any(value_at(each, result["point"]) > 1e-11 for each in problem.constraints):
        raise WrongAnswer(f"{problem.name}: abound's point is not feasible")
    return Answer(result["seconds"], lo, hi, result["boxes"])


def ask_ibex(ibex: Path, problem: Problem) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "problem.bch"
        source.write_text(minibex(problem))
        flags = [f"-r{TOLERANCE}", f"-a{TOLERANCE}", f"-t{IBEX_TIMEOUT}"]
        report = pinned([ibex, *flags, source]).stdout
    fields = re.search(r"f\* in\s*\[(.*?),(.*?)\].*used:\s*(\S+)s.*cells:\s*(\d+)", report, re.S)
    if not fields:
        raise WrongAnswer(f"{problem.name}: Ibex gave no bracket:\n{report}")
    lo, hi, seconds = (float(fields[i].replace("oo", "inf")) for i in (1, 2, 3))
    check(problem, "Ibex's", lo, hi, problem.minimum, 1e-6)
    return Answer(seconds, lo, hi, int(fields[4]), "optimization successful" in report)


def fastest(ask: Callable[[], Answer], runs: int, within: float) -> Answer:
    """Each run is a fresh process. Repeats only while the total stays within so many seconds."""
    answers = [ask()]
    while len(answers) < runs and (len(answers) + 1) * answers[0].seconds < within:
        answers.append(ask())
    return min(answers, key=lambda answer: answer.seconds)


def beside_ibex(build: Path, ibex: Path, problem: Problem) -> Row:
    ours = fastest(lambda: ask_abound(build, problem), runs=5, within=1)
    peer = fastest(lambda: ask_ibex(ibex, problem), runs=5, within=1)
    # Ibex prints twelve digits.
    check(problem, "Ibex's", peer.lo, peer.hi + (ours.hi - ours.lo), ours.hi, 1e-11)
    note = f"{ours.boxes} boxes" + ("" if peer.finished else "; Ibex did not finish")
    return Row(problem.name, ours.seconds, peer.seconds, note)


def beside_one_thread(build: Path, problem: Problem) -> Row:
    two = fastest(lambda: ask_abound(build, problem, threads=2), runs=3, within=10)
    one = fastest(lambda: ask_abound(build, problem), runs=3, within=10)
    return Row(problem.name, two.seconds, one.seconds, f"{two.boxes} and {one.boxes} boxes")


def run(build: Path, options: Options) -> list[Table]:
    tables = []
    try:
        rows = [beside_one_thread(build, p) for p in LONG_PROBLEMS if options.only in p.name]
        tables.append(Table("minimize on two threads", "one thread", 1.7, rows))
    except Skipped as reason:
        print(f"Skipped minimize on two threads: {reason}\n")
    if options.ibex:
        rows = [beside_ibex(build, options.ibex, p) for p in PROBLEMS if options.only in p.name]
        tables.insert(0, Table("minimize to 1e-8, compiling counted", "Ibex", 10, rows))
    else:
        print("Skipped minimize beside Ibex: give the path of ibexopt with --ibex\n")
    return [table for table in tables if table.rows]
