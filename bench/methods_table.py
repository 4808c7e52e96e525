"""What each method costs beside `fast`, and how wide its bounds are."""

import math
import statistics
from pathlib import Path
from typing import Any

from enclosure_problems import Problem, load
from harness import Options, Row, Table, run_abound
from kernel_timing import measure_kernel

BOXES = 20
# Below this a gap is rounding, and a ratio of two says nothing.
EXACT = 1e-9


def mean_gap(result: dict[str, Any]) -> float:
    """The mean distance between the two bounds over the region."""
    gap = 0.0
    for term in result["outputs"][0]["terms"]:
        lo, hi = map(float, term["coefficient"])
        sides = zip(result["region"], result["center"], term["powers"], strict=True)
        gap += (hi - lo) * math.prod(
            ((c - a) ** (p + 1) + (b - c) ** (p + 1)) / ((p + 1) * (b - a))
            for (a, b), c, p in sides
        )
    return gap


def query(build: Path, problem: Problem, method: str) -> tuple[float, float]:
    """The geometric mean of the gaps on some boxes, and the median seconds for a whole query."""
    options = f"with degree={problem.degree}, method={method}"
    lines = [f"bound {problem.function} for {problem.region(i)} {options}" for i in range(BOXES)]
    results = run_abound(build, "\n".join(lines))
    gap = statistics.geometric_mean(mean_gap(result) + EXACT for result in results)
    return gap, statistics.median(result["seconds"] for result in results)


def run(build: Path, options: Options) -> list[Table]:
    tables = []
    problems = {name: each for name, each in load().items() if options.only in name}
    fast_queries = {name: query(build, each, "fast") for name, each in problems.items()}
    fast_kernels = {name: measure_kernel(build, each)["batch"] for name, each in problems.items()}
    for method, target in (("tight", 1 / 15), ("lagrange", None), ("sharp", None)):
        for is_single in (True, False)[: 1 if method == "sharp" else 2]:
            rows, widths = [], []
            for name, problem in problems.items():
                if (problem.dimension == 1) != is_single:
                    continue
                (gap, seconds), (fast_gap, fast_seconds) = (
                    query(build, problem, method),
                    fast_queries[name],
                )
                if method != "sharp":
                    seconds = measure_kernel(build, problem, method)["batch"]
                    fast_seconds = fast_kernels[name]
                rows.append(Row(name, seconds, fast_seconds, f"width {gap / fast_gap:.3g}"))
                if fast_gap > 2 * EXACT:
                    widths.append(gap / fast_gap)
            if widths:
                work = "a whole query" if method == "sharp" else "a kernel's box"
                variables = "one variable" if is_single else "several variables"
                title = (
                    f"{method}, {variables}, {work}: width {statistics.geometric_mean(widths):.3g}"
                )
                tables.append(Table(title, "fast", target, rows))
    return tables
