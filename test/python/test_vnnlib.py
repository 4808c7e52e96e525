"""abound.vnnlib on a network small enough to know by heart."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import abound
from abound.vnnlib import verify

onnx = pytest.importorskip("onnx")

DECLARED = "".join(f"(declare-const {name} Real)\n" for name in ("X_0", "X_1", "Y_0", "Y_1"))
SQUARE = "(assert (<= -1 X_0 1))\n(assert (>= X_1 -1.0)) (assert (<= X_1 1e0)) ; both ends\n"


@pytest.fixture(name="files")
def write_files(tmp_path):
    """The network is Y_0 = |X_0 - X_1| and Y_1 = X_0 - X_1."""
    node, value = onnx.helper.make_node, onnx.helper.make_tensor_value_info
    weights = {"A": [[1, -1], [-1, 1]], "B": [[1, 1], [1, -1]]}
    graph = onnx.helper.make_graph(
        [
            node("MatMul", ["x", "A"], ["h"]),
            node("Relu", ["h"], ["r"]),
            node("MatMul", ["r", "B"], ["y"]),
        ],
        "distance",
        [value("x", onnx.TensorProto.FLOAT, ["batch", 2])],
        [value("y", onnx.TensorProto.FLOAT, None)],
        [onnx.numpy_helper.from_array(np.float32(w), name) for name, w in weights.items()],
    )
    onnx.save(onnx.helper.make_model(graph), tmp_path / "net.onnx")

    def with_property(text):
        (tmp_path / "p.vnnlib").write_text(text)
        return str(tmp_path / "net.onnx"), str(tmp_path / "p.vnnlib")

    return with_property


@pytest.mark.parametrize(
    "formula",
    [
        "(>= Y_0 2.001)",
        "(or (<= Y_0 -0.001) (>= Y_1 2.001))",
        "(and (>= Y_0 1) (<= -0.9 Y_1 0.9))",
        "(not (<= (- Y_1 Y_0) 0.001))",
        "(or (and (<= X_0 0) (>= X_1 0) (>= Y_1 0.1)) (and (>= X_0 2) (>= Y_0 0)))",
        "(>= (* Y_0 Y_1) (+ 4 0.01))",
    ],
)
def test_true_properties_are_unsat(files, formula):
    assert verify(*files(f"{DECLARED}{SQUARE}(assert {formula})"), timeout=20).status == "unsat"


@pytest.mark.parametrize(
    "formula, holds",
    [
        ("(>= Y_0 1.999)", lambda d: abs(d) >= Fraction("1.999")),
        ("(or (>= Y_0 3) (<= Y_1 -1.5))", lambda d: d <= -1.5),
        ("(<= 0.3 Y_1 0.3001)", lambda d: Fraction("0.3") <= d <= Fraction("0.3001")),
        ("(>= X_0 0.5)", lambda d: d >= -0.5),
        ("(or (>= X_0 0.5) ; \f)) (assert (or\n(>= Y_0 3))", lambda d: d >= -0.5),
    ],
)
def test_a_counterexample_meets_the_assertions_exactly(files, formula, holds):
    verdict = verify(*files(f"{DECLARED}{SQUARE}(assert {formula})"), timeout=20)
    a, b = map(Fraction, verdict.inputs)
    assert verdict.status == "sat" and max(abs(a), abs(b)) <= 1 and holds(a - b)
    assert verdict.outputs == pytest.approx((abs(a - b), a - b))


@pytest.mark.parametrize(
    "text, message",
    [
        (f"{DECLARED}{SQUARE}(assert (<= Y_0 1)", r"p.vnnlib:7: this '\(' is never closed"),
        (f"{DECLARED}{SQUARE}(assert (<= Y_2 1))", "p.vnnlib:7: Y_2 is not declared"),
        (f"{DECLARED}(assert (<= Y_0 (/ 1 2)))", "p.vnnlib:5: expected a number"),
        (f"{DECLARED}(assert (<= -1 X_0 1))", "X_1 has no lower bound"),
        (f"{DECLARED}(declare-const Y_2 Real){SQUARE}", "Y_2 is past the network's 2 elements"),
        (DECLARED, "there is no assertion"),
        ("(" * 1000, "nest deeper"),
    ],
)
def test_mistakes_are_located(files, text, message):
    with pytest.raises(abound.Error, match=message):
        verify(*files(text))


def test_the_command_prints_the_verdict_first(files):
    def run(formula):
        paths = files(f"{DECLARED}{SQUARE}(assert {formula})")
        command = [sys.executable, "-m", "abound.vnnlib", *paths, "--timeout", "20"]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    assert run("(>= Y_0 3)").stdout == "unsat\n"
    found = run("(>= Y_0 1)")
    assert found.returncode == 0 and found.stdout.startswith("sat\n((X_0 ")
    refused = run("Y_0")
    assert (refused.returncode, refused.stdout) == (1, "") and "p.vnnlib:7" in refused.stderr
