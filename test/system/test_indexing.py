"""Tensors of indices, and reductions that pick an element, against NumPy."""

import numpy as np
import pytest

RNG = np.random.default_rng(5)
ARRAYS = {
    "T": RNG.integers(-99, 99, (3, 4, 5)).astype(float),
    # Too large to be spelled out as scalars.
    "Big": RNG.integers(-99, 99, (700, 9)).astype(float),
    "images": RNG.integers(-99, 99, (2, 7, 6, 3)).astype(float),
    "labels": RNG.integers(0, 9, 700),
    "rows": np.arange(700),
}
LETS = "".join(f'let {name} = load("arrays.npz", "{name}")\n' for name in ARRAYS)


@pytest.fixture
def run(abound, tmp_path):
    np.savez(tmp_path / "arrays.npz", **ARRAYS)
    return lambda query, *flags: abound.results(LETS + query, *flags, cwd=tmp_path)[0]


def pooled(x, size, stride):
    windows = np.lib.stride_tricks.sliding_window_view(x, (size, size), axis=(1, 2))
    return windows[:, ::stride, ::stride].max(axis=(4, 5))


NUMPY = ARRAYS | {
    "max": np.max,
    "min": np.min,
    "where": np.where,
    "clip": np.clip,
    "true": True,
    "maxpool2d": lambda x, size=2, stride=None: pooled(x, size, stride or size),
}


@pytest.mark.parametrize("options", ["", " with precision=80"])
@pytest.mark.parametrize(
    "expression",
    [
        "T[[2, 0, 2]]",
        "T[[1]]",
        "T[:, [3, -1]]",
        "T[[0, 2], [1, 3]]",
        "T[[[0], [2]], [1, 3], 1:4]",
        "T[1:, [1, 3], [0, 4]]",
        "T[[0, 1], ::-2, [4, 2]]",
        "T[1, :, [4, 2, 0]]",
        "Big[rows, labels]",
        "Big[rows[::-1], 8 - labels] + Big[-rows, 2]",
        "Big[2*labels + 1]",
        "max(T)",
        "min(T, axis=1)",
        "max(T, axis=-1, keepdims=true)",
        "max(Big, axis=0) - min(Big)",
        "min(Big, axis=1, keepdims=true)",
        "maxpool2d(images)",
        "maxpool2d(images, size=3, stride=2)",
        "where(Big > Big[0], Big, -Big[:, :1])",
        "clip(T, T[0, 0], 50)",
    ],
)
def test_as_in_numpy(run, expression, options):
    expected = np.asarray(eval(expression, dict(NUMPY)))
    result = run(f"print {expression}{options}")
    assert result["shape"] == list(expected.shape)
    assert [list(map(float, each)) for each in result["values"]] == [[x, x] for x in expected.flat]


def test_norms(run):
    result = run(
        "print concat([norm([[3, 4], [5, 12]], axis=1), [norm([[1, 2], [2, 4]]), norm(-2)]])"
    )
    assert result["values"] == [[5, 5], [13, 13], [5, 5], [2, 2]]


@pytest.mark.parametrize("engine", ["interp", "jit"])
def test_a_cross_entropy_takes_its_labels_from_a_file(run, engine):
    loss = "mean(logsumexp(Big*w/50, axis=1) - {})"
    picked, masked = (
        run(f"descend {loss.format(term)} for w[9] from 1 with steps=5", "--engine", engine)
        for term in (
            "(Big*w/50)[rows, labels]",
            "sum(where(reshape(labels, [700, 1]) == [i for i in 0:9], Big*w/50, 0), axis=1)",
        )
    )
    assert picked["losses"][-1][1] < 0.9 * picked["losses"][0][0]
    assert np.allclose(picked["losses"], masked["losses"], rtol=1e-9, atol=0)


def test_a_repeated_index_adds_up_in_the_gradient(run):
    result = run("descend mean((w[labels] - Big[:, 0])^2) for w[9] from 0 with steps=60")
    means = [ARRAYS["Big"][ARRAYS["labels"] == k, 0].mean() for k in range(9)]
    assert np.allclose(result["point"], means, atol=1e-3)


def test_an_element_is_found_behind_a_long_chain_of_gathers(abound):
    lines = ["def f0(x) = transpose(x)"]
    lines += [f"def f{i + 1}(x) = f{i}(f{i}(x))" for i in range(18)]
    (result,) = abound.results(
        "\n".join([*lines, "bound f18([[1, 2], [3, 4]])[0, 1]*x for x in [0, 1]"])
    )
    assert result["outputs"][0]["range"] == [0, 2]


def test_listed_integer_exponents_allow_a_negative_base(abound):
    (result,) = abound.results("bound x^[2, 3, 4][[2, 0, 1]] for x in [-2, -2] with degree=0")
    assert result["defined"]
    assert [output["range"] for output in result["outputs"]] == [[16, 16], [4, 4], [-8, -8]]
