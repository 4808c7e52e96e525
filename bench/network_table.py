"""The bound on a network's loss, beside one plain forward pass and beside the autobound package."""

import sys
import tempfile
from pathlib import Path

import network
from harness import Options, Row, Table, WrongAnswer, json_lines, quickest_run


def checked_width(side: str, coefficients: list[list[float]], end: float) -> float:
    """The last coefficient's width, if the bound holds the loss at the region's end."""
    lo, hi = (sum(c[i] * network.REACH**j for j, c in enumerate(coefficients)) for i in (0, 1))
    if not lo <= end <= hi:
        raise WrongAnswer(f"{side} has [{lo}, {hi}] for {end}")
    return coefficients[-1][1] - coefficients[-1][0]


def measure(build: Path, folder: Path, threads: int, options: str, end: float) -> tuple[float, str]:
    source = folder / "network.ab"
    source.write_text(network.PROGRAM + options)
    result, memory = quickest_run(build, source, 3, threads=threads)
    width = checked_width("abound", [t["coefficient"] for t in result["outputs"][0]["terms"]], end)
    return result["seconds"], f"{memory:.0f} MiB, width {width:.3g}"


def run(build: Path, options: Options) -> list[Table]:
    forward = Table("The network bound beside one forward pass", "OpenBLAS", 1 / 25, [])
    rules = Table("The network bound by each bilinear rule", "the default", None, [])
    package = Table("The network bound beside the autobound package", "JAX", 2, [])
    worker = Path(network.__file__)
    for samples, threads in ((1000, 1), (1000, 2), (10_000, 1)):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            network.write_data(folder, samples)
            (plain,) = json_lines([sys.executable, "-B", worker, "numpy", folder], threads)
            seconds, note = measure(build, folder, threads, "", plain["end"])
            label = f"{samples} samples, {threads} thread{'s' * (threads > 1)}"
            forward.rows.append(Row(label, seconds, plain["seconds"], note))
            if (samples, threads) != (1000, 1):
                continue
            for rule in ("exact", "midrad", "split"):
                by_rule, note = measure(build, folder, threads, f", bilinear={rule}", plain["end"])
                rules.rows.append(Row(rule, by_rule, seconds, note))
            if not options.jax_python:
                print("Skipped the network bound beside JAX: pass --jax-python\n")
                continue
            (peer,) = json_lines([options.jax_python, "-B", worker, "jax", folder], threads)
            width = checked_width("JAX", peer["coefficients"], plain["end"])
            package.rows.append(Row(label, seconds, peer["seconds"], f"JAX's width {width:.3g}"))
    return [table for table in (forward, rules, package) if table.rows]
