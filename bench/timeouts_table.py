"""How closely long work keeps its timeout, beside what is promised: a tenth more, and 0.25 s."""

import tempfile
from pathlib import Path

import numpy as np
from harness import Options, Row, Table, run_abound

WAVES = "sum(sin(k*x)*exp(x/k) for k in 1:400)"
WIDE = "precision=16384"
QUERIES = {
    "prove, 784 inputs and 9 outputs": "prove net(x) <= 1 for x[784] in [0, 1] with",
    "minimize, 784 inputs": "minimize sum(net(x)^2) for x[784] in [0, 1] with",
    "minimize, 300 variables": "minimize sum(sin(A[:, :300] @ x)) for x[300] in [0, 1] with",
    "bound, network, 200 bits": "bound net(x) for x[784] in [0, 1] with degree=1, precision=200,",
    "bound, 16,384 bits": f"bound {WAVES} for x in [0, 1] with degree=64, {WIDE},",
    "sharp, 16,384 bits": f"bound {WAVES} for x in [0, 1] with method=sharp, degree=20, {WIDE},",
    "range, 16,384 bits": f"range {WAVES} for x in [0, 9] with tol=1e-4000, {WIDE},",
    "integrate, 16,384 bits": f"integrate {WAVES} for x in [0, 1] with tol=1e-4000, {WIDE},",
    "integrate, 12 variables": "integrate cos(sum(x^2)) for x[12] in [0, 2] with",
    "jensen, 16,384 bits": f"jensen {WAVES} for x ~ uniform(0, 1) with degree=64, {WIDE},",
    "descend, 16,384 bits": f"descend sum(net(x)^2) for x[784] from 0.5 with {WIDE},",
}
TIMEOUTS = (0.1, 0.5, 2)


def run(build: Path, options: Options) -> list[Table]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        random = np.random.default_rng(1)
        network = ""
        for name, shape in {"A": (256, 784), "B": (256, 256), "C": (9, 256)}.items():
            np.save(Path(folder) / name, random.normal(size=shape) / 16)
            network += f'let {name} = load("{folder}/{name}.npy")\n'
        network += "def net(x) = C @ tanh(B @ tanh(A @ x))\n"
        for name, query in QUERIES.items():
            if options.only not in name:
                continue
            runs = []
            for timeout in TIMEOUTS:
                (result,) = run_abound(build, f"{network}{query} timeout={timeout}")
                runs.append(Row(name, result["seconds"], 1.1 * timeout + 0.25, f"{timeout=}"))
            rows.append(min(runs, key=lambda row: row.peer - row.ours))
    return [Table("The closest that each query came to its limit", "limit", None, rows)]
