"""The affine and diagonal methods on a 784-H-H-10 ReLU network, beside floating point in NumPy."""

import itertools
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from harness import Options, Row, Table, WrongAnswer, format_seconds, json_lines, quickest_run

SAMPLES = 1000
WEIGHTS = ("W0", "b0", "W1", "b1", "W2", "b2")
NETWORK = f"def net(x, {', '.join(WEIGHTS)}) = relu(relu(x @ W0 + b0) @ W1 + b1) @ W2 + b2\n"
LOSS = f'mean((net(load("X.npy"), {", ".join(WEIGHTS)}) - load("Y.npy"))^2)'


def write_data(folder: Path, hidden: int) -> int:
    """Returns the number of weights."""
    random = np.random.default_rng(1)
    images = random.random((SAMPLES, 784))
    data = {"X": images, "Y": np.eye(10)[random.integers(10, size=SAMPLES)]}
    data |= {"lo": images[0] - 0.002, "hi": images[0] + 0.002}
    for layer, (m, n) in enumerate(itertools.pairwise((784, hidden, hidden, 10))):
        data[f"W{layer}"] = random.normal(size=(m, n)) * (2 / m) ** 0.5
        data[f"b{layer}"] = random.normal(size=n) / 10
    for name in WEIGHTS:
        data |= {f"{name}_lo": data[name] - 1e-4, f"{name}_hi": data[name] + 1e-4}
    for name, array in data.items():
        np.save(folder / name, array)
    return sum(data[name].size for name in WEIGHTS)


def measure(build: Path, folder: Path, query: str, runs: int) -> tuple[dict[str, Any], float]:
    source = folder / "query.ab"
    source.write_text(NETWORK + query)
    return quickest_run(build, source, runs, "--sparse")


def in_numpy(build: Path, work: str, folder: Path) -> Any:
    worker = Path(__file__).with_name("relaxations_worker.py")
    return json_lines([build / "venv/bin/python", "-B", worker, work, folder], 1)[0]


def affine_row(build: Path, folder: Path, name: str) -> Row:
    weights = ", ".join(f'load("{each}.npy")' for each in WEIGHTS)
    query = f'bound net(x, {weights}) for x in [load("lo.npy"), load("hi.npy")] with method=affine'
    result, peer = measure(build, folder, query, 5)[0], in_numpy(build, "affine", folder)
    width = np.mean([np.ptp(output["range"]) for output in result["outputs"]])
    return Row(
        name, result["seconds"], peer["seconds"], f"width {width / peer['value']:.4f} of NumPy's"
    )


def diagonal_row(build: Path, folder: Path, name: str) -> Row:
    regions = (f'{w} in [load("{w}_lo.npy"), load("{w}_hi.npy")]' for w in WEIGHTS)
    query = f"bound {LOSS} for {', '.join(regions)} with method=diagonal"
    result, memory = measure(build, folder, query, 2)
    starts = ", ".join(f'{w} from load("{w}.npy")' for w in WEIGHTS)
    gradient = measure(build, folder, f"descend {LOSS} for {starts} with steps=0", 2)[0]
    peer = in_numpy(build, "gradient", folder)
    slopes = np.array(
        [t["coefficient"] for t in result["outputs"][0]["terms"] if len(t["factors"]) == 1]
    )
    if (
        not np.linalg.norm(np.median([*slopes.T, 0 * slopes[:, 0]], 0))
        <= peer["value"] * (1 + 1e-9)
        <= np.linalg.norm(abs(slopes).max(1)) * (1 + 2e-9)
    ):
        raise WrongAnswer("the slopes do not hold the gradient")
    note = f"{memory:.0f} MiB; NumPy's gradient {format_seconds(peer['seconds'])}"
    return Row(name, result["seconds"], gradient["seconds"], note)


def run(build: Path, options: Options) -> list[Table]:
    affine = Table("An affine bound over the inputs", "NumPy, not rigorous", None, [])
    diagonal = Table("A diagonal bound over the weights", "one proven gradient", 1 / 10, [])
    for hidden in (64, 128, 256):
        with tempfile.TemporaryDirectory() as folder:
            name = f"784-{hidden}-{hidden}-10, {write_data(Path(folder), hidden):,} weights"
            if options.only in name:
                affine.rows.append(affine_row(build, Path(folder), name))
                diagonal.rows.append(diagonal_row(build, Path(folder), name))
    return [affine, diagonal]
