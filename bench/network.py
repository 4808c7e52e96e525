"""A 784-256-256-10 softplus network, and its squared loss along a direction in weight space.

`network.py numpy|jax FOLDER` times that side on the data in FOLDER, and prints JSON.
"""

import itertools
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

WIDTHS = (784, 256, 256, 10)
REACH = 0.125
PROGRAM = f"""
let X = load("X.npy"); let Y = load("Y.npy")
def layer(input, t, W, V) = input @ (W + t*V)
def loss(t) = {{
  let first = softplus(layer(X, t, load("W0.npy"), load("V0.npy")))
  let second = softplus(layer(first, t, load("W1.npy"), load("V1.npy")))
  mean((layer(second, t, load("W2.npy"), load("V2.npy")) - Y)^2)
}}
bound loss(t) for t in [0, {REACH}] at 0 with degree=2"""


def write_data(folder: Path, samples: int) -> None:
    random = np.random.default_rng(1)
    np.save(folder / "X.npy", random.random((samples, WIDTHS[0])))
    np.save(folder / "Y.npy", np.eye(WIDTHS[-1])[random.integers(WIDTHS[-1], size=samples)])
    for layer, shape in enumerate(itertools.pairwise(WIDTHS)):
        weights, direction = random.normal(size=(2, *shape)) / np.sqrt(shape[0])
        np.save(folder / f"W{layer}.npy", weights)
        np.save(folder / f"V{layer}.npy", direction / 10)


def loss(data: dict[str, Any], weights: list[Any], softplus: Callable[[Any], Any]) -> Any:
    values = data["X"]
    for matrix in weights[:-1]:
        values = softplus(values @ matrix)
    return ((values @ weights[-1] - data["Y"]) ** 2).sum() * (1 / data["Y"].size)


def weights_at(data: dict[str, Any], t: Any) -> list[Any]:
    return [data[f"W{layer}"] + t * data[f"V{layer}"] for layer in range(len(WIDTHS) - 1)]


def best_time(work: Callable[[], Any]) -> float:
    times = []
    for _ in range(5):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def time_numpy(data: dict[str, Any]) -> dict[str, Any]:
    def forward(weights: list[Any]) -> float:
        return float(loss(data, weights, lambda x: np.log1p(np.exp(x))))

    start = weights_at(data, 0)
    return {"seconds": best_time(lambda: forward(start)), "end": forward(weights_at(data, REACH))}


def time_jax(data: dict[str, Any]) -> dict[str, Any]:
    import jax
    from autobound.jax import taylor_bounds

    jax.config.update("jax_enable_x64", True)

    def bound(arrays: dict[str, Any], reach: Any) -> Any:
        along = taylor_bounds(lambda t: loss(arrays, weights_at(arrays, t), jax.nn.softplus), 2)
        return along(0 * reach, (0 * reach, reach)).coefficients

    compiled = jax.jit(bound)
    arguments = jax.device_put((data, np.float64(REACH)))
    value, slope, last = compiled(*arguments)
    return {
        "seconds": best_time(lambda: jax.block_until_ready(compiled(*arguments))),
        "coefficients": [[float(value)] * 2, [float(slope)] * 2, [float(end) for end in last]],
    }


if __name__ == "__main__":
    arrays = {path.stem: np.load(path) for path in Path(sys.argv[2]).glob("*.npy")}
    print(json.dumps(time_jax(arrays) if sys.argv[1] == "jax" else time_numpy(arrays)))
