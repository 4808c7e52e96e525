"""Enclosures of tensor programs, against the same functions written out in scalars by NumPy."""

import numpy as np
import pytest
from expressions import FUNCTIONS, bracket, enclosure_at, meet
from mpmath import iv

softplus, sin, exp, log = (np.vectorize(FUNCTIONS[f]) for f in ("softplus", "sin", "exp", "log"))


def convolve(x, k):
    patches = np.lib.stride_tricks.sliding_window_view(x, k.shape[:2], axis=(1, 2))
    return np.tensordot(patches, k, axes=([4, 5, 3], [0, 1, 2]))


# All but the first are too large to be spelled out as scalars.
CASES = {
    "A[0:3] @ sin(w)": lambda a, w: a[0:3] @ sin(w),
    "mean(softplus(A @ w)^2)": lambda a, w: (softplus(a @ w) ** 2).sum() / len(a),
    "transpose(sin(A*w)) @ (A + w[0])": lambda a, w: sin(a * w).T @ (a + w[0]),
    "logsumexp(100*(A @ w))": lambda a, w: log(exp((a @ w) * 100).sum()),
    "sum(1/(3 + sin(A*w)), axis=0)": lambda a, w: (1 / (sin(a * w) + 3)).sum(axis=0),
    "mean(conv2d(reshape(A*w, [1, 20, 20, 3]), reshape(A[0:4] + w, [2, 2, 3, 1])))": lambda a, w: (
        convolve((a * w).reshape(1, 20, 20, 3), (a[0:4] + w).reshape(2, 2, 3, 1)).sum() / 19**2
    ),
}


@pytest.mark.parametrize("text", CASES)
def test_bounds_hold_and_are_narrow_under_every_rule(abound, tmp_path, text):
    matrix = np.random.default_rng(1).uniform(-1, 1, (400, 3))
    np.save(tmp_path / "A.npy", matrix)
    exact = np.vectorize(lambda x: iv.mpf(float(x)), otypes=[object])
    points = [exact(p) for p in ([0.25, 0.25, 0.25], [0.25, 0.2509765625, 0.2505])]
    values = [np.ravel(CASES[text](exact(matrix), point)) for point in points]

    options = [f"bilinear={rule}" for rule in ("exact", "midrad", "split")]
    options += ["method=tight", "method=lagrange", "precision=80", "degree=3"]
    query = f"bound {text} for w[3] in [0.25, 0.25 + 2^-10] with "
    program = 'let A = load("A.npy")\n' + "\n".join(query + each for each in options)
    interpreted = abound.results(program, "--engine", "interp", cwd=tmp_path)
    compiled = abound.results(program, "--engine", "jit", cwd=tmp_path)
    for option, result, twin in zip(options, interpreted, compiled, strict=True):
        assert result["defined"] and result["outputs"] == twin["outputs"], option
        for point, expected in zip(points, values, strict=True):
            for output, value in enumerate(expected):
                bound = enclosure_at(result, point, output)
                assert meet(value, bound) and bound.delta < 1e-3 * (1 + abs(value)), option
                assert meet(value, bracket(result["outputs"][output]["range"])), option
