"""Trains a 784-32-10 classifier along each direction, and with Adam at fixed rates.

Usage: descent_directions.py BUILD DIGITS.csv. A row of the table has 784 pixels from 0 to 255, and
then the digit. It prints the last losses.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from harness import run_abound

SAMPLES, HIDDEN, STEPS = 1000, 32, 300
RATES = (0.001, 0.003, 0.01, 0.03, 0.1)
PROGRAM = """
let X = load("{path}", "X"); let Y = load("{path}", "Y")
def loss(s) = mean(logsumexp(s, axis=1) - sum(Y*s, axis=1))
descend loss(softplus(X @ W + b) @ V + c)
  for W[784, {hidden}] from load("{path}", "W"), b[{hidden}] from 0,
      V[{hidden}, 10] from load("{path}", "V"), c[10] from 0
  with steps={steps}, timeout=600, direction={direction}
"""


def loss_and_gradient(images: Any, labels: Any, weights: list[Any]) -> tuple[float, list[Any]]:
    first, bias, second, offset = weights
    sums = images @ first + bias
    hidden = np.logaddexp(0, sums)
    scores = hidden @ second + offset
    logs = scores - np.logaddexp.reduce(scores, 1, keepdims=True)
    pull = (np.exp(logs) - labels) / len(images)
    inner = pull @ second.T * np.exp(sums - hidden)
    gradient = [images.T @ inner, inner.sum(0), hidden.T @ pull, pull.sum(0)]
    return float(-np.sum(labels * logs) / len(images)), gradient


def adam(images: Any, labels: Any, start: list[Any], rate: float) -> float:
    weights = [each.copy() for each in start]
    means, squares = ([np.zeros_like(each) for each in start] for _ in range(2))
    for step in range(1, STEPS + 1):
        gradient = loss_and_gradient(images, labels, weights)[1]
        for w, g, mean, square in zip(weights, gradient, means, squares, strict=True):
            mean += 0.1 * (g - mean)
            square += 0.001 * (g**2 - square)
            w -= rate * mean / (1 - 0.9**step) / (np.sqrt(square / (1 - 0.999**step)) + 1e-8)
    return loss_and_gradient(images, labels, weights)[0]


def main() -> None:
    random = np.random.default_rng(0)
    rows = random.permutation(np.loadtxt(sys.argv[2], delimiter=","))[:SAMPLES]
    images, labels = rows[:, :-1] / 255, np.eye(10)[rows[:, -1].astype(int)]
    first, second = (random.normal(size=(m, n)) / m**0.5 for m, n in ((784, HIDDEN), (HIDDEN, 10)))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "digits.npz"
        np.savez(path, X=images, Y=labels, W=first, V=second)
        for direction in ("adam", "momentum", "gradient"):
            program = PROGRAM.format(path=path, hidden=HIDDEN, steps=STEPS, direction=direction)
            (result,) = run_abound(Path(sys.argv[1]), program)
            last = result["losses"][-1][1]
            print(f"direction={direction}: {last:.3g} in {result['seconds']:.3g} s", flush=True)
    start = [first, np.zeros(HIDDEN), second, np.zeros(10)]
    for rate in RATES:
        print(f"Adam at the rate {rate}: {adam(images, labels, start, rate):.3g}")


if __name__ == "__main__":
    main()
