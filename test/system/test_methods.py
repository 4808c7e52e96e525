"""The methods without mixed terms, on tensors: against NumPy, and against their closed forms."""

from fractions import Fraction

import numpy as np
import pytest

METHODS = ["affine", "backward", "diagonal"]
LONG = np.longdouble  # Its rounding is far inside the outward rounding of doubles.


def relu(x):
    return np.maximum(x, 0)


def softmax(x):
    return np.exp(x) / np.exp(x).sum(-1, keepdims=True)


def patches(image, size):
    return np.lib.stride_tricks.sliding_window_view(image, (size, size))


PICKS = [5, 0, 5, 47, 13, 2]
# Each has x[48], A[40, 48], B[6, 40], C[8, 7] and K[3, 3]. All are too large to be spelled out.
PROGRAMS = {
    "layers": ("B @ relu(A @ x)", lambda x, d: d["B"] @ relu(d["A"] @ x)),
    "row": ("tanh(x @ transpose(A)) @ transpose(B)", lambda x, d: d["B"] @ np.tanh(d["A"] @ x)),
    "residual": (
        "B @ (abs(A @ x) - 0.5*(A @ x) + x[:40])",
        lambda x, d: d["B"] @ (abs(d["A"] @ x) - d["A"] @ x / 2 + x[:40]),
    ),
    "matrices": (
        "sum(sin(reshape(A @ x, [5, 8]) @ C), axis=0)",
        lambda x, d: np.sin((d["A"] @ x).reshape(5, 8) @ d["C"]).sum(0),
    ),
    "bilinear": (
        "reshape(exp(x[:16]), [2, 8]) @ reshape(A @ x, [8, 5])",
        lambda x, d: np.exp(x[:16]).reshape(2, 8) @ (d["A"] @ x).reshape(8, 5),
    ),
    "softmax": (
        "softmax(B @ gelu(A @ x)*0 + B @ (A @ x))",
        lambda x, d: softmax(d["B"] @ d["A"] @ x),
    ),
    "extremes": (
        "B @ (max(A @ x, x[8:]) - min(A @ x, x[3]))",
        lambda x, d: d["B"] @ (np.maximum(d["A"] @ x, x[8:]) - np.minimum(d["A"] @ x, x[3])),
    ),
    "branches": (
        "B @ where(A @ x > 0, sqrt(A @ x + 1), exp(A @ x))",
        lambda x, d: d["B"]
        @ np.where(d["A"] @ x > 0, abs(d["A"] @ x + 1) ** 0.5, np.exp(d["A"] @ x)),
    ),
    "quotient": (
        "B @ ((A @ x)/(2 + x[:40]^2)) + hypot(x[0], B @ (A @ x))",
        lambda x, d: d["B"] @ (d["A"] @ x / (2 + x[:40] ** 2))
        + np.hypot(x[0], d["B"] @ d["A"] @ x),
    ),
    "picks": (
        f"x[{PICKS}]*(B @ softplus(A @ x)) + exp(x)[{PICKS}]",
        lambda x, d: x[PICKS] * (d["B"] @ np.logaddexp(0, d["A"] @ x)) + np.exp(x)[PICKS],
    ),
    "convolution": (
        "maxpool2d(relu(conv2d(reshape(x[:36] + (A @ x)[:36], [1, 6, 6, 1]), "
        "reshape(K, [3, 3, 1, 1]))))",
        lambda x, d: (
            relu((patches((x[:36] + (d["A"] @ x)[:36]).reshape(6, 6), 3) * d["K"]).sum((2, 3)))
            .reshape(2, 2, 2, 2)
            .max((1, 3))
        ),
    ),
}


def bound(abound, folder, arrays, query):
    np.savez(folder / "data.npz", **arrays)
    lets = "".join(f'let {name} = load("data.npz", "{name}")\n' for name in arrays)
    (result,) = abound.results(lets + query, "--sparse", cwd=folder)
    return result


def ranges(result):
    return np.array([output["range"] for output in result["outputs"]], float).T


def coefficients(output, degree):
    return np.array([t["coefficient"] for t in output["terms"] if len(t["factors"]) == degree])


def ends_at(result, points):
    """The lower and upper bound of each output at each point."""
    z = points.astype(LONG) - np.array(result["center"])
    ends = np.zeros((2, len(points), len(result["outputs"])), LONG)
    for o, output in enumerate(result["outputs"]):
        for term in output["terms"]:
            products = np.outer(term["coefficient"], z[:, term["factors"]].prod(1))
            ends[:, :, o] += np.sort(products, 0)
    return ends


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", PROGRAMS)
def test_tensor_bounds_hold_and_close_in(abound, tmp_path, name, method):
    text, function = PROGRAMS[name]
    rng = np.random.default_rng(1)
    shapes = {"A": (40, 48), "B": (6, 40), "C": (8, 7), "K": (3, 3)}
    data = {key: rng.normal(size=shape) / shape[1] ** 0.5 for key, shape in shapes.items()}
    center = rng.uniform(-1, 1, 48)
    for radius in (0.3, 1e-2, 1e-5):
        lo, hi = center - radius, center + radius
        query = f"bound {text} for x in [lo, hi] with method={method}"
        result = bound(abound, tmp_path, data | {"lo": lo, "hi": hi}, query)
        points = np.vstack(
            [np.where(rng.random((30, 48)) < 0.5, lo, hi), rng.uniform(lo, hi, (9, 48))]
        )
        exact = {key: value.astype(LONG) for key, value in data.items()}
        values = np.array([function(x.astype(LONG), exact).ravel() for x in points])
        below, above = ends_at(result, points)
        assert (below <= values).all() and (values <= above).all()
        assert (ranges(result)[0] <= values).all() and (values <= ranges(result)[1]).all()
    # Of second order, once no kink is in the way.
    assert (above - below).max() < 1e4 * radius**2


def deep_network(rng, depth, activation, width=30):
    data = {f"W{i}": rng.normal(size=(width, width)) * (2 / width) ** 0.5 for i in range(depth)}
    text = "x"
    for name in data:
        text = f"{name} @ {activation}({text})"
    return data, text


@pytest.mark.parametrize("method", ["affine", "backward"])
def test_rounding_does_not_build_up_in_a_deep_network(abound, tmp_path, method):
    data, text = deep_network(np.random.default_rng(2), 60, "relu")
    query = f"bound {text} for x[30] in [1 - 1e-9, 1 + 1e-9] with method={method}"
    result = bound(abound, tmp_path, data, query)
    slopes = np.array([abs(coefficients(output, 1)).sum(0)[1] for output in result["outputs"]])
    assert (np.ptp(ranges(result), axis=0) < 2.1e-9 * slopes).all()


def test_symbols_cancel_where_intervals_do_not(abound, tmp_path):
    data, text = deep_network(np.random.default_rng(3), 6, "relu")
    width = {}
    for method in ("fast", "affine", "backward"):
        query = f"bound {text} for x[30] in [0.95, 1.05] with degree=1, method={method}"
        width[method] = np.ptp(ranges(bound(abound, tmp_path, data, query)), axis=0)
    assert width["affine"].mean() < width["fast"].mean() / 5
    assert (width["backward"] <= width["affine"]).all()
    assert width["backward"].mean() < 0.95 * width["affine"].mean()


def test_affine_takes_the_chord(abound):
    (result,) = abound.results("bound x^2 for x in [1, 3] with method=affine")
    constant, slope = (term["coefficient"] for term in result["outputs"][0]["terms"])
    assert slope == [4, 4] and constant == [4, 5]


def test_a_long_scalar_recurrence_stays_narrow(abound):
    steps = "".join(
        f"let x{i + 1} = 0.6*x{i} - 0.8*y{i}\nlet y{i + 1} = 0.8*x{i} + 0.6*y{i} + 1e-9*sin(x{i})\n"
        for i in range(400)
    )
    program = f"def f(x0, y0) = {{\n{steps}x400\n}}\n"
    query = "bound f(x, y) for x in [0.9, 1.1], y in [-0.1, 0.1] with method=affine"
    (result,) = abound.results(program + query)
    assert 0.2 <= np.ptp(ranges(result)) < 0.3


@pytest.mark.parametrize("size", [4, 60])
def test_diagonal_of_least_squares_has_the_closed_form(abound, tmp_path, size):
    rng = np.random.default_rng(4)
    data = {"A": rng.normal(size=(2 * size, size)), "b": rng.normal(size=2 * size)}
    query = f"bound sum((A @ x - b)^2) for x[{size}] in [-0.5, 0.5] with method=diagonal"
    (output,) = bound(abound, tmp_path, data, query)["outputs"]
    assert np.allclose(coefficients(output, 1).T, -2 * data["A"].T @ data["b"], rtol=1e-10, atol=0)
    lo, hi = coefficients(output, 2).T
    assert (lo >= 0).all()
    assert (hi <= abs(data["A"]).T @ abs(data["A"]).sum(1) * (1 + 1e-12)).all()


@pytest.mark.parametrize("size", [3, 400])
def test_diagonal_of_a_separable_sum_is_as_narrow_as_fast(abound, size):
    def curvatures(size, method):
        (result,) = abound.results(
            "bound sum(exp(x)*sin(x + x^2)/(2 + x)) + sum(x[1:]^3*log(2 + x[1:])) + cos(t - t^2)"
            f" for x[{size}] in [-0.5, 1], t in [0, 1] with method={method}",
            "--sparse",
        )
        return np.ptp(coefficients(result["outputs"][0], 2), axis=1)[[0, 1, -2, -1]]

    assert (curvatures(size, "diagonal") <= curvatures(3, "fast") * (1 + 1e-12)).all()


def test_diagonal_takes_more_variables_than_a_polynomial_has_terms(abound):
    (result,) = abound.results(
        "bound mean(x)^2 for x[120000] in [0, 1] with method=diagonal", "--sparse"
    )
    assert np.allclose(coefficients(result["outputs"][0], 2), [0, 1 / 120000], atol=1e-15, rtol=0)
    assert len(result["outputs"][0]["terms"]) == 240001


@pytest.mark.parametrize("method", METHODS)
def test_a_kernel_gives_the_same_bound(abound, method):
    subject, region = "relu(x*y - a) + exp(x)", "x in [0, 1], y in [1, 2]"
    _, called, direct = abound.results(
        f"kernel k = bound {subject} for x, y given a with method={method}\n"
        f"call k for {region} given a = 1\n"
        f"let a = 1\nbound {subject} for {region} with method={method}"
    )
    assert called["outputs"] == direct["outputs"]


def test_another_degree_is_refused(abound):
    done = abound("run", "-", input="bound x for x in [0, 1] with method=affine, degree=2")
    assert done.returncode == 1 and ":1:" in done.stderr and "degree 1 only" in done.stderr


@pytest.mark.parametrize("activation", ["relu", "tanh"])
def test_searches_choose_a_method_for_a_network(abound, tmp_path, activation):
    rng = np.random.default_rng(5)
    data, text = deep_network(rng, 4, activation)
    data["V"] = rng.normal(size=(30, 2))
    text = f"({text.replace('(x)', '(V @ x)')})[0]"
    grid = np.stack(np.meshgrid(*[np.linspace(0.5, 1, 101)] * 2)).reshape(2, -1)
    values = data["V"] @ grid
    for i in range(4):
        values = data[f"W{i}"] @ {"relu": relu, "tanh": np.tanh}[activation](values)
    found = bound(abound, tmp_path, data, f"minimize {text} for x[2] in [0.5, 1] with tol=1e-7")
    assert found["status"] == "ok" and found["boxes"] < 2000
    assert values[0].min() - 0.02 < found["value"][0] <= values[0].min()
    claim = f"prove {text} > {found['value'][0] - 1e-3} for x[2] in [0.5, 1]"
    assert bound(abound, tmp_path, data, claim)["status"] == "proved"


def test_a_claim_in_many_variables_takes_one_bound(abound, tmp_path):
    rng = np.random.default_rng(6)
    data = {"A": rng.normal(size=(64, 600)) / 25, "B": rng.normal(size=(64, 64)) / 8}
    text, region = "sum(B @ relu(B @ relu(A @ x)))", "x[600] in [0.49, 0.51]"
    ((_, hi),) = ranges(
        bound(abound, tmp_path, data, f"bound {text} for {region} with method=affine")
    ).T
    proof = bound(
        abound, tmp_path, data, f"prove {text} <= {hi + 1e-9} for {region} with timeout=5"
    )
    assert proof["status"] == "proved" and proof["boxes"] == 1


TWO_LAYERS = "sum(ones([50, 50]) @ ({}*x) - ones([50, 50]) @ ({}*x)) for x[50] in [-1, 1]"


@pytest.mark.parametrize("method", ["affine", "backward"])
def test_unknowns_with_the_same_ends_do_not_cancel(abound, method):
    layers = TWO_LAYERS.format("interval(1, 2)", "interval(1, 2)")
    (result,) = abound.results(f"bound {layers} with method={method}")
    lo, hi = result["outputs"][0]["range"]
    assert -2501 < lo <= -2500 and 2500 <= hi < 2501


@pytest.mark.parametrize("method", ["affine", "backward"])
def test_data_between_the_same_doubles_do_not_cancel(abound, tmp_path, method):
    table = tmp_path / "table.csv"
    table.write_text("0.1000000000000000001\n" + "0.1\n" * 20_000)
    layers = TWO_LAYERS.format("t[0]", "t[1]")
    (result,) = abound.results(f'let t = load("{table}")\nbound {layers} with method={method}')
    lo, hi = result["outputs"][0]["range"]
    most = Fraction(2500, 10**19)
    assert -1e-9 < lo <= -most and most <= hi < 1e-9


@pytest.mark.parametrize("method", ["affine", "backward"])
def test_slices_of_a_tensor_of_unknowns_do_not_cancel(abound, method):
    (result,) = abound.results(
        "let U = interval(zeros([2, 40, 40]), 1)\n"
        f"bound (U[0] @ x - U[1] @ x)[0] for x[40] in [-1, 1] with method={method}"
    )
    lo, hi = result["outputs"][0]["range"]
    assert -81 < lo <= -40 and 40 <= hi < 81


def test_the_oldest_symbols_of_a_long_sum_keep_their_range(abound):
    """With more than 256 sets of symbols, a form merges some. Every term is 1 at 0."""
    (result,) = abound.results(
        "bound exp(sum(cos(k*x) for k in 1:401)/400) for x in [-4, 4] with method=affine",
        "--sparse",
    )
    below, above = ends_at(result, np.zeros((1, 1))).ravel()
    assert below <= np.e <= above < below + 3
