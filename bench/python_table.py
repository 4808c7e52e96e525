"""The Python package: its import, its kernels beside C, and beside autobound and SciPy."""

import dataclasses
import json
import shutil
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from enclosure_problems import Problem, load
from harness import Options, Row, Skipped, Table, output_of, pinned
from kernel_timing import compile_kernel

IMPORT_TARGET = 0.1  # Seconds.
KERNEL_TARGET = 1 / 1.2
IMPORTS = """
import time
start = time.perf_counter()
import numpy
middle = time.perf_counter()
import abound
print([time.perf_counter() - middle, middle - start])
"""


@dataclasses.dataclass(frozen=True)
class Python:
    executable: Path
    env: dict[str, str]

    def has(self, modules: str) -> bool:
        command = [str(self.executable), "-B", "-c", f"import {modules}"]
        return self.executable.exists() and pinned(command, env=self.env).returncode == 0

    def ask(self, *arguments: str | Path) -> list[Any]:
        """Runs pinned, and reads each line of the output as JSON."""
        output = output_of([self.executable, "-B", *arguments], env=self.env)
        return [json.loads(line) for line in output.splitlines()]


def install(build: Path, folder: Path) -> Python:
    """Copies the package and compiles its bytecode, as pip would."""
    package, executable = build / "python" / "abound", build / "venv" / "bin" / "python"
    python = Python(executable, {"PYTHONPATH": str(folder)})
    if not (package.exists() and python.has("scipy")):
        raise Skipped("the build has no Python package, or its environment has no SciPy")
    shutil.copytree(package, folder / "abound")
    output_of([executable, "-m", "compileall", "-q", folder / "abound"])
    return python


def worker(name: str) -> Path:
    return Path(__file__).with_name(f"python_{name}_worker.py")


def importing(python: Python) -> Table:
    runs = [python.ask("-c", IMPORTS)[0] for _ in range(7)]
    ours, numpy = map(statistics.median, zip(*runs, strict=True))
    note = f"target {IMPORT_TARGET * 1e3:.0f} ms: {'met' if ours < IMPORT_TARGET else 'missed'}"
    return Table("Importing, after NumPy", "NumPy", None, [Row("import", ours, numpy, note)])


def beside_c(build: Path, python: Python, problems: list[Problem], folder: Path) -> list[Table]:
    title = "A million regions through a kernel"
    tables = {
        "fresh": Table(f"{title}, both into new arrays", "C", KERNEL_TARGET, []),
        "reused": Table(f"{title}, both into reused arrays", "C", KERNEL_TARGET, []),
    }
    for problem in problems:
        library = compile_kernel(folder, build, problem, "fast")
        (times,) = python.ask(worker("kernel"), problem.name, library)
        for outputs, table in tables.items():
            table.rows.append(Row(problem.name, times[f"python {outputs}"], times[outputs]))
    return list(tables.values())


def beside_autobound(python: Python, peer: Python, problems: list[Problem]) -> list[Table]:
    if not (peer.has("autobound.jax") and python.has("abound.jax")):
        print("Skipped taylor_bounds: give a Python with requirements-jax.txt as --jax-python\n")
        return []
    names = [problem.name for problem in problems]
    ours = python.ask(worker("jax"), "abound", *names)
    theirs = peer.ask(worker("jax"), "autobound", *names)
    rows = [Row(*fields) for fields in zip(names, ours, theirs, strict=True)]
    return [Table("The first taylor_bounds result, its import counted", "autobound", 5, rows)]


def verdict(answer: dict[str, Any]) -> str:
    if answer.get("stopped"):
        return "stopped"
    if answer["wrong"]:
        return f"{'wrong, and warns' if answer['warned'] else 'wrong'}: {answer['wrong']}"
    return "warns" if answer["warned"] else ""


def beside_scipy(python: Python, query: str, only: str) -> list[Table]:
    results = python.ask(worker("scipy"), query, only)
    tables = []
    for peer in results[0]["peers"] if results else ():
        answers = [result["peers"][peer] for result in results]
        wrong = [answer for answer in answers if answer.get("wrong")]
        title = (
            f"{query}, tracing counted, beside {peer}: wrong on {len(wrong)} of {len(answers)}"
            f" ({sum(not answer['warned'] for answer in wrong)} without a warning)"
        )
        if stopped := sum("stopped" in answer for answer in answers):
            title += f", stopped on {stopped}"
        rows = [
            Row(result["name"], result["seconds"], answer["seconds"], verdict(answer))
            for result, answer in zip(results, answers, strict=True)
        ]
        tables.append(Table(title, peer, None, rows))
    return tables


def run(build: Path, options: Options) -> list[Table]:
    problems = [problem for name, problem in load().items() if options.only in name]
    with tempfile.TemporaryDirectory() as folder:
        python = install(build, Path(folder))
        tables = [importing(python)]
        if problems:
            tables += beside_c(build, python, problems, Path(folder))
            peer = Python(options.jax_python or Path(sys.executable), {})
            tables += beside_autobound(python, peer, problems)
        for query in ("integrate", "minimize"):
            tables += beside_scipy(python, query, options.only)
    return tables
