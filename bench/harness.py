"""What the side-by-side benchmarks share: options, pinned runs and tables of ratios.

A benchmark is a module NAME_table.py with `run(build: Path, options: Options) -> list[Table]`.
"""

import dataclasses
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

PROBLEMS = Path(__file__).parent / "problems"
# Runs a command, then prints its peak memory in KiB as one more line.
WITH_PEAK_MEMORY = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


class Skipped(Exception):
    """A peer is not there. The message says how to provide it."""


class WrongAnswer(Exception):
    """One side's answer failed its check, so its time means nothing."""


@dataclasses.dataclass(frozen=True)
class Options:
    ibex: Path | None = None  # The ibexopt executable.
    jax_python: Path | None = None  # An interpreter that has requirements-jax.txt installed.
    only: str = ""  # Run the problems whose name holds this text.
    published: Path | None = None  # The folder that docs/performance.md describes.


@dataclasses.dataclass(frozen=True)
class Row:
    name: str
    ours: float  # Seconds.
    peer: float  # Seconds.
    note: str = ""

    @property
    def speedup(self) -> float:
        return self.peer / self.ours


def format_seconds(seconds: float) -> str:
    for unit, scale in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= 0.9995 * scale:
            return f"{seconds / scale:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


@dataclasses.dataclass(frozen=True)
class Table:
    title: str
    peer: str
    target: float | None  # For the geometric mean of peer / ours.
    rows: list[Row]

    def to_markdown(self) -> str:
        lines = [
            f"### {self.title}",
            "",
            f"| problem | abound | {self.peer} | ratio | |",
            "|---|--:|--:|--:|---|",
        ]
        lines += [
            f"| {row.name} | {format_seconds(row.ours)} | {format_seconds(row.peer)} "
            f"| {row.speedup:.3g} | {row.note} |"
            for row in self.rows
        ]
        if self.rows:
            mean = statistics.geometric_mean(row.speedup for row in self.rows)
            verdict = ""
            if self.target is not None:
                verdict = f"target {self.target:.3g}: {'met' if mean >= self.target else 'missed'}"
            lines.append(f"| **geometric mean** | | | **{mean:.3g}** | {verdict} |")
        return "\n".join(lines) + "\n"


def pinned(
    command: Sequence[str | Path],
    *,
    cores: int = 1,
    stdin: str = "",
    timeout: float = 600,
    env: dict[str, str] | None = None,
) -> subprocess.CompletedProcess[str]:
    """Runs a command on the first `cores` processors, which are the same for every caller."""
    allowed = sorted(os.sched_getaffinity(0))
    if len(allowed) < cores:
        raise Skipped(f"this needs {cores} processors")
    return subprocess.run(
        ["taskset", "--cpu-list", ",".join(map(str, allowed[:cores])), *map(str, command)],
        input=stdin,
        capture_output=True,
        text=True,
        timeout=timeout,
        env=os.environ | (env or {}),
    )


def output_of(command: Sequence[str | Path], **how: Any) -> str:
    """Of a command that has to succeed. It takes the keywords of `pinned`."""
    done = pinned(command, **how)
    if done.returncode != 0:
        raise WrongAnswer(done.stderr)
    return done.stdout


def json_lines(command: list[str | Path], threads: int, timeout: float = 600) -> list[Any]:
    env = {"OPENBLAS_NUM_THREADS": str(threads)}
    output = output_of(command, cores=threads, timeout=timeout, env=env)
    return [json.loads(line) for line in output.splitlines()]


def run_abound(
    build: Path, program: str, *flags: str, threads: int = 1, timeout: float = 600
) -> list[dict[str, Any]]:
    """Runs a program, pinned, and returns one JSON object for each query."""
    command = [str(build / "bin" / "abound"), "run", "--json", "--threads", str(threads)]
    done = pinned([*command, *flags, "-"], cores=threads, stdin=program, timeout=timeout)
    if done.returncode not in (0, 3):
        raise WrongAnswer(done.stderr)
    return [json.loads(line) for line in done.stdout.splitlines()]


def process_seconds(build: Path, program: str, engine: str, runs: int) -> float:
    """The median for a whole process, which starts, reads the program, runs it and prints."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        run_abound(build, program, "--engine", engine)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def quickest_run(
    build: Path, source: Path, runs: int, *flags: str, threads: int = 1
) -> tuple[dict[str, Any], float]:
    """The result of a file's one query, and the peak memory of that run in MiB."""
    command: list[str | Path] = [sys.executable, "-c", WITH_PEAK_MEMORY, build / "bin" / "abound"]
    command += ["run", "--json", *flags, "--threads", str(threads), source]
    every = (json_lines(command, threads) for _ in range(runs))
    result, memory = min(every, key=lambda run: run[0]["seconds"])
    return result, memory / 1024
