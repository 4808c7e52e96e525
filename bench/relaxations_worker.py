"""The plain floating-point side of relaxations_table.py: `affine|gradient FOLDER` prints JSON."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from network import best_time

LAYERS = 3


def zonotope_width(data: dict[str, Any]) -> float:
    center = (data["lo"] + data["hi"]) / 2 @ data["W0"] + data["b0"]
    symbols = (data["hi"] - data["lo"])[:, None] / 2 * data["W0"]
    for layer in range(1, LAYERS):
        radius = np.abs(symbols).sum(0)
        slope = np.clip((center + radius) / (2 * radius), 0, 1)
        error = np.maximum(slope * (radius - center), 0) / 2
        matrix = data[f"W{layer}"]
        center = (slope * center + error) @ matrix + data[f"b{layer}"]
        fresh = error[error > 0, None] * matrix[error > 0]
        symbols = np.vstack([symbols @ (slope[:, None] * matrix), fresh])
    return float(2 * np.abs(symbols).sum(0).mean())


def gradient_norm(data: dict[str, Any]) -> float:
    values = [data["X"]]
    for layer in range(LAYERS):
        sums = values[-1] @ data[f"W{layer}"] + data[f"b{layer}"]
        values.append(np.maximum(sums, 0) if layer < LAYERS - 1 else sums)
    pull, squares = 2 * (values.pop() - data["Y"]) / data["Y"].size, 0.0
    for layer in reversed(range(LAYERS)):
        squares += np.sum((values[layer].T @ pull) ** 2) + np.sum(pull.sum(0) ** 2)
        if layer:
            pull = pull @ data[f"W{layer}"].T * (values[layer] > 0)
    return float(np.sqrt(squares))


if __name__ == "__main__":
    arrays = {path.stem: np.load(path) for path in Path(sys.argv[2]).glob("*.npy")}
    work = zonotope_width if sys.argv[1] == "affine" else gradient_norm
    print(json.dumps({"seconds": best_time(lambda: work(arrays)), "value": work(arrays)}))
