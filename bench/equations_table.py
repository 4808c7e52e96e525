"""Published constrained problems and square systems, beside ibexopt, ibexsolve and SCIP."""

import json
import re
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from harness import Options, Row, Skipped, Table, WrongAnswer, pinned, run_abound

OPTIMUM_SECONDS, SYSTEM_SECONDS = 3, 5
SHORT_SECONDS = 0.1
TOLERANCE, WITHIN = 1e-6, 1e-8
Problem = dict[str, Any]
# The seconds that a tool took, or None if it did not solve the problem in time.
Tool = Callable[[Problem], float | None]
Times = list[float | None]


def conditions_of(problem: Problem) -> list[str]:
    return list(problem.get("equations") or map(" ".join, problem["constraints"]))


def program(problem: Problem) -> str:
    lets = "".join(f"let {name} = {value}\n" for name, value in problem["lets"])
    region = ", ".join(f"{name} in [{lo}, {hi}]" for name, lo, hi in problem["vars"])
    conditions = ", ".join(conditions_of(problem))
    if "equations" in problem:
        return f"{lets}solve {conditions} for {region} with timeout={SYSTEM_SECONDS}"
    options = f"tol={TOLERANCE}, within={WITHIN}, timeout={OPTIMUM_SECONDS}"
    return (
        f"{lets}minimize {problem['objective']} for {region} subject to {conditions} with {options}"
    )


def minibex(problem: Problem) -> str:
    lines = ["constants"] * bool(problem["lets"])
    lines += [f"{name} = {value};" for name, value in problem["lets"]]
    lines += ["variables", *(f"{name} in [{lo}, {hi}];" for name, lo, hi in problem["vars"])]
    lines += [f"minimize {problem['objective']};"] if "objective" in problem else []
    lines += ["constraints", *(f"{each};" for each in conditions_of(problem)), "end\n"]
    return re.sub(r"\binf\b", "oo", "\n".join(lines).replace("log(", "ln(").replace("==", "="))


def ask_abound(build: Path, problem: Problem) -> float | None:
    (result,) = run_abound(build, program(problem))
    if result["status"] == "budget":
        return None
    if "roots" in problem:
        is_right = len(result["solutions"]) == len(problem["roots"])
    else:
        lo, hi = map(float, result.get("value", ["inf", "inf"]))
        is_right = lo <= float(problem["relaxed"][1]) and float(problem["relaxed"][0]) <= hi
    if not is_right:
        raise WrongAnswer(f"{problem['id']}: {result}")
    return float(result["seconds"])


def ask_ibex(command: list[str | Path], seconds: int, problem: Problem) -> float | None:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "problem.bch"
        source.write_text(minibex(problem))
        try:
            report = pinned([*command, f"-t{seconds}", source], timeout=seconds + 2).stdout
        except subprocess.TimeoutExpired:
            return None
    used = re.search(r"used:\s*(\S+)s", report)
    is_solved = re.search("optimization successful|solving successful|infeasible problem", report)
    return float(used[1]) if used and is_solved else None


def ask_scip(build: Path, problems: list[Problem]) -> Times:
    worker = Path(__file__).with_name("equations_worker.py")
    command: list[str | Path] = [build / "venv/bin/python", "-B", worker]
    command += [str(OPTIMUM_SECONDS), str(TOLERANCE)]
    done = pinned(command, stdin=json.dumps(problems), timeout=3600)
    if "No module named" in done.stderr:
        raise Skipped("install PySCIPOpt in build/venv")
    if done.returncode != 0:
        raise WrongAnswer(done.stderr)
    seconds: dict[str, float | None] = json.loads(done.stdout.splitlines()[-1])
    return [seconds[each["id"]] for each in problems]


def median_time(tool: Tool, problem: Problem) -> float | None:
    """Of three runs, if they are short."""
    first = tool(problem)
    if first is None or first > SHORT_SECONDS:
        return first
    return statistics.median(each or first for each in (first, tool(problem), tool(problem)))


def take_turns(ours: Tool, peer: Tool, problems: list[Problem]) -> tuple[Times, Times]:
    """A slow spell of the machine then hits both."""
    pairs = [(median_time(ours, each), median_time(peer, each)) for each in problems]
    return [pair[0] for pair in pairs], [pair[1] for pair in pairs]


def compare(
    name: str, target: float | None, problems: list[Problem], ours: Times, theirs: Times
) -> Table:
    """The rows are the problems that both solve."""
    rows = [Row(p["id"], a, b) for p, a, b in zip(problems, ours, theirs, strict=True) if a and b]
    solved = [sum(seconds is not None for seconds in each) for each in (ours, theirs)]
    return Table(
        f"Of {len(problems)}, abound solves {solved[0]} and {name} {solved[1]}", name, target, rows
    )


def run(build: Path, options: Options) -> list[Table]:
    if not options.published or not options.ibex:
        raise Skipped("pass --ibex, and --published with constrained.jsonl and systems.jsonl in it")
    folder, ibexopt = options.published, options.ibex

    def read(name: str) -> list[Problem]:
        lines = (folder / name).read_text().splitlines()
        return [each for each in map(json.loads, lines) if options.only in each["id"]]

    # A few systems are in words that Ibex's language lacks.
    systems = [
        each for each in read("systems.jsonl") if not re.search(r"where|prod", program(each))
    ]
    solve: list[str | Path] = [ibexopt.with_name("ibexsolve"), "--eps-min=1e-9"]
    abound = partial(ask_abound, build)
    times = take_turns(abound, partial(ask_ibex, solve, SYSTEM_SECONDS), systems)
    tables = [compare("ibexsolve", 10, systems, *times)]

    problems = read("constrained.jsonl")
    optimize: list[str | Path] = [ibexopt, f"-r{TOLERANCE}", f"-a{TOLERANCE}", f"--eps-h={WITHIN}"]
    ours, theirs = take_turns(abound, partial(ask_ibex, optimize, OPTIMUM_SECONDS), problems)
    tables.append(compare("ibexopt", 30, problems, ours, theirs))
    try:
        tables.append(compare("SCIP", None, problems, ours, ask_scip(build, problems)))
    except Skipped as reason:
        print(f"Skipped SCIP: {reason}\n")
    return tables
