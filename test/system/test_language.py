"""Expressions mean what they mean in exact arithmetic and in NumPy, however they are spelled."""

import json
from fractions import Fraction

import numpy as np
import pytest


def printed(abound, program):
    return [result["values"] for result in abound.results(program, "--engine", "interp")]


def test_scalars_have_their_exact_values(abound):
    cases = {
        "0.1 + 0.2 - 0.3": 0,
        "1/3": Fraction(1, 3),
        "0x1.8p-3 + .5 + 2. + 1_000 + 25e-1": Fraction(3, 16) + 1005,
        "-2^2": -4,
        "2^3^2": 512,
        "2**-2": Fraction(1, 4),
        "8/4/2 - 3 - 1": -3,
        "2*-3 - -+1": -5,
        "(-2)^(6/2)": -8,
        "min(3, 1, 2) + max(3, 1, 7)": 8,
        "sum(i*j for i in 1:4 for j in i:4)": 25,
        "prod(i for i in 1:6) + prod(i for i in 0:0) + sum(i for i in 3:1)": 121,
        "mean(i for i in -1:3) + max(i*(5 - i) for i in 0:6)": Fraction(13, 2),
        "{ let a = 2; let a = a*a; { let a = a + 1; a } * a }": 20,
        "minus(b=1, a=5)": 4,
        "range + at + len([1, 2, 3])": 6,
        "gelu(2)": 3,
        "alias - u": 0,
        "u - u + same(u) - u": 0,
    }
    prelude = """
        def minus(a, b) = a - b
        def gelu(e) = e + 1
        def same(x) = x
        let range = 1; let at = 2
        let u = interval(1, 2); let alias = u
    """
    results = printed(abound, prelude + "".join(f"print {text}\n" for text in cases))
    for (text, value), [(lo, hi)] in zip(cases.items(), results, strict=True):
        assert Fraction(lo) <= value <= Fraction(hi) and hi <= np.nextafter(lo, np.inf), text


def test_each_evaluation_of_an_interval_is_another_unknown(abound):
    program = "def noise() = interval(0, 1)\nprint noise() - noise()"
    assert printed(abound, program) == [[[-1, 1]]]


def logsumexp(x, **options):
    return np.log(np.sum(np.exp(x), **options))


def softmax(x, axis=None):
    return np.exp(x) / np.sum(np.exp(x), axis=axis, keepdims=True)


def windows(x, height, width, stride):
    view = np.lib.stride_tricks.sliding_window_view(x, (height, width), axis=(1, 2))
    return view[:, ::stride, ::stride]


def avgpool2d(x, size=2, stride=None):
    return windows(x, size, size, stride or size).mean(axis=(4, 5))


def conv2d(x, k, stride=1, padding="valid"):
    if padding == "same":
        sizes = zip(x.shape[1:3], k.shape[:2], strict=True)
        extra = [max((-(-n // stride) - 1) * stride + m - n, 0) for n, m in sizes]
        x = np.pad(x, [(0, 0), *((e // 2, e - e // 2) for e in extra), (0, 0)])
    return np.einsum("nhwcij,ijco->nhwo", windows(x, *k.shape[:2], stride), k)


NUMPY = {
    **{f.__name__: f for f in (logsumexp, softmax, avgpool2d, conv2d)},
    **{
        name: getattr(np, name)
        for name in ["sum", "mean", "dot", "transpose", "reshape", "zeros", "ones", "sin"]
    },
    "concat": np.concatenate,
    "max": np.maximum,
    "true": True,
}
SHAPES = {
    "v": [3],
    "c": [2, 1],
    "A": [2, 3],
    "B": [3, 4],
    "T": [2, 3, 4],
    "U": [5, 1, 4, 2],
    "X": [2, 5, 4, 2],
    "K": [2, 3, 2, 3],
}
TENSOR_EXPRESSIONS = """
    A + v; c * v; c - A / (2 + v); max(c, v); T * reshape(v, [3, 1]); sin(A)**2; zeros([2, 3]) + 1
    A[1]; A[-1, -2]; A[:, 1]; T[1, 1:, :-1]; T[::-1, ::2, 3:0:-2]; T[0][1:][0]; v[-9:9]; v[5::-7]
    transpose(T); transpose(T, [1, -1, 0]); transpose(v); reshape(T, [4, -1]); reshape(A, -1)
    concat([A, c], axis=1); concat([v, v[:1], A[0]]); concat([T, T[:, :1], T], axis=-2)
    [v, A[1], ones(3)]; [[v[0], 1], [0.5, A[1, 2]]]; [A[:, i] * i for i in 0:3]
    sum(T); sum(T, axis=1); sum(T, 0, keepdims=true); mean(T); mean(T, axis=-1); sum(c, axis=1)
    logsumexp(A); logsumexp(T, axis=1); logsumexp(c, axis=1); softmax(A); softmax(T, axis=0)
    v @ v; v @ A[0]; A @ v; v @ B; A @ B; A @ T; v @ T; T @ B[0]; T @ U; T @ transpose(B)
    dot(v, v); dot(A, B); dot(2, A)
    avgpool2d(X); avgpool2d(X, size=3, stride=1); conv2d(X, K); conv2d(X, K, stride=2)
    conv2d(X, K, padding="same"); conv2d(X, K, 2, "same"); conv2d(X, K[:1, :1], 3, "same")
"""


def test_tensor_operations_agree_with_numpy(abound):
    random = np.random.default_rng(1)
    values = {name: random.integers(-8, 9, shape) / 8 for name, shape in SHAPES.items()}
    texts = [
        each.strip() for line in TENSOR_EXPRESSIONS.strip().split("\n") for each in line.split(";")
    ]
    # As constants they may be folded. As variables on a region of one point they cannot be.
    lets = "".join(f"let {name} = {value.tolist()}\n" for name, value in values.items())
    region = ", ".join(f"{name} in [{name}, {name}]" for name in values)
    queries = "".join(f"print {text}\nbound {text} for {region} with degree=0\n" for text in texts)
    results = abound.results(lets + queries, "--engine", "interp")
    for text, constant, varying in zip(texts, results[::2], results[1::2], strict=True):
        expected = np.array(eval(text.replace("0:3]", "range(3)]"), NUMPY | values))
        for result in constant, varying:
            assert result["shape"] == list(expected.shape) and result["defined"], text
            bounds = result.get("values") or [output["range"] for output in result["outputs"]]
            assert np.abs(np.array(bounds) - expected.reshape(-1, 1)).max() < 1e-13, text


def test_softmax_and_logsumexp_do_not_overflow(abound):
    [[total], shares] = printed(abound, "print logsumexp([1e4, 0])\nprint softmax([1e4, 1e4])")
    assert total[0] <= 1e4 < total[1] < 1e4 + 1e-10
    assert shares == [[0.5, 0.5]] * 2


PLAIN = """# Größe
let θ = 2*pi
def f(x) = {
    let y = -x^2
    y*θ - 1e-3/x^-1
}
bound f(x) for x in [1, 2]
prove f(x) <= 0 for x in [1, 2]
prove 0 >= f(x) for x in [1, 2]
"""
SPELLINGS = {
    "bom": PLAIN.encode("utf-8-sig"),
    "crlf": PLAIN.replace("\n", "\r\n").encode(),
    "cr": PLAIN.replace("\n", "\r").encode(),
    "tabs": PLAIN.replace(" ", "\t").encode(),
    "no last newline": PLAIN.rstrip().encode(),
    "utf-16": PLAIN.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "windows-1252": PLAIN.replace("θ", "é").replace("*", "×").encode("cp1252"),
    "shift-jis": PLAIN.replace("θ", "t").replace("Größe", "表示能").encode("shift-jis"),
    "pasted": PLAIN.translate({ord("-"): "−", ord("*"): "·", ord(" "): "\u00a0"}).encode(),
    "symbols": PLAIN.replace("pi", "π").replace("<=", "≤").replace(">=", "≥").encode(),
    "raised": PLAIN.replace("^2", "²").replace("^-1", "⁻¹").replace(" in ", "∈").encode(),
    "astral": PLAIN.replace("θ", "𝜃").encode("utf-16"),
}


def run_file(abound, path, contents):
    path.write_bytes(contents)
    done = abound("run", "--json", "--threads", 1, path)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) | {"seconds": 0} for line in done.stdout.splitlines()]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_file_means_the_same_however_it_was_saved(abound, tmp_path, spelling):
    expected = run_file(abound, tmp_path / "program.ab", PLAIN.encode())
    assert [result["line"] for result in expected] == [7, 8, 9]
    assert run_file(abound, tmp_path / "program.ab", SPELLINGS[spelling]) == expected


def test_diagnostics_are_short_and_cannot_steer_a_terminal(abound):
    done = abound("check", "-", input="print " + "1 + " * 5000 + "\x1b[2J\u202e" + " + 1" * 5000)
    message, line, caret = done.stderr.splitlines()
    assert ":1:20007: error: the character '␛' (U+001B)" in message
    assert line[caret.index("^") :].startswith("␛[2J\ufffd") and len(line) < 120
