"""Draws the losses of examples/perceptron.ab beside those of gradient descent at fixed rates.

Usage: descent_curves.py BUILD PICTURE.svg. It needs Matplotlib, and prints the last losses.
"""

import sys
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from harness import run_abound

EXAMPLE = Path(__file__).parents[1] / "examples" / "perceptron.ab"
RATES = (0.001, 0.01, 0.03, 0.1, 0.3)


def gradient_descent(tensors: list[Any], rate: float, steps: int) -> list[float]:
    inputs, targets, weights, readout = tensors
    bias, offset = np.zeros(len(readout)), 0.0
    losses = []
    for _ in range(steps + 1):
        sums = inputs @ weights + bias
        hidden = np.logaddexp(0, sums)
        errors = hidden @ readout + offset - targets
        losses.append(float(np.mean(errors**2)))
        pull = 2 * rate * errors / len(errors)
        hidden_pull = np.outer(pull, readout) * np.exp(sums - hidden)
        weights, bias = weights - inputs.T @ hidden_pull, bias - hidden_pull.sum(axis=0)
        readout, offset = readout - hidden.T @ pull, offset - pull.sum()
    return losses


def main() -> None:
    program = EXAMPLE.read_text() + "print X; print y; print W_start; print v_start"
    saferate, combination, *printed = run_abound(Path(sys.argv[1]), program)
    tensors = [np.mean(each["values"], axis=1).reshape(each["shape"]) for each in printed]
    curves = {
        "SafeRate": [hi for _, hi in saferate["losses"]],
        "SafeCombination": [hi for _, hi in combination["losses"]],
    }
    with np.errstate(all="ignore"):
        for rate in RATES:
            curves[f"rate {rate}"] = gradient_descent(tensors, rate, len(saferate["losses"]) - 1)

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "abound"})
    figure, axes = plt.subplots(figsize=(7.2, 4), layout="constrained")
    for name, losses in curves.items():
        print(f"{name}: {losses[-1]:.3g}")
        axes.semilogy(np.minimum(losses, 1e3), label=name, lw=2.5 if "Safe" in name else 1)
    axes.set(xlabel="step", ylabel="loss", ylim=(None, 10))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.savefig(sys.argv[2], metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
