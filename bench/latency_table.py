"""How long a user waits for a small query and for large ones, beside the budget for each."""

import random
import tempfile
from pathlib import Path

import numpy as np
from harness import Options, Row, Table, process_seconds


def long_function(operations: int, variables: int) -> str:
    """Definitions that mix all the variables, so that every polynomial is soon dense."""
    rng = random.Random(1)
    names = [f"w[{i}]" for i in range(variables)]
    lines = []
    for i in range(operations // 4):
        a, b, c = names[-1], rng.choice(names), names[i % variables]
        lines.append(f"let v{i} = {rng.choice(['sin', 'tanh', 'softplus'])}({a}*{b} + {c})/3")
        names.append(f"v{i}")
    return "def f(w) = {\n" + "\n".join([*lines, names[-1]]) + "\n}\n"


def run(build: Path, options: Options) -> list[Table]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        layer = Path(folder) / "layer.npy"
        np.save(layer, np.random.default_rng(1).normal(size=(100, 100)) / 10)
        example = "bound exp(x)/(x + 2) for x in [-1, 1] at 0"
        wave = "bound exp(sin(x))/(2 + cos(x)) for x in [-0.5, 0.5] with degree=12"
        long = long_function(200, 10) + "bound f(w) for w[10] in [0, 0.1] with degree=3"
        wide = f'bound sum(softplus(load("{layer}") @ w)^2) for w[100] in [-0.1, 0.1]'
        for name, program, engine, budget in (
            ("exp(x)/(x + 2)", example, "interp", 0.02),
            ("exp(sin(x))/(2 + cos(x)), degree 12", wave, "jit", 1),
            ("200 operations, 10 variables, degree 3", long, "jit", 1),
            ("a 100×100 layer, 100 variables, degree 2", wide, "auto", 5),
        ):
            if options.only in name:
                rows.append(Row(name, process_seconds(build, program, engine, 9), budget, engine))
    return [Table("A whole process", "budget", None, rows)]
