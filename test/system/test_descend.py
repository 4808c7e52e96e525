import itertools

import pytest
from mpmath import mp

METHODS = [
    "saferate",
    "safecombination",
    "direct",
    "saferate, direction=momentum",
    "saferate, direction=adam",
    "safecombination, direction=adam",
]
DIRECTIONS = ["gradient", "momentum", "adam"]


def descend(abound, query, *flags):
    result = abound.results(query, *flags)[0]
    losses = [[mp.mpf(end) for end in pair] for pair in result["losses"]]
    assert all(after[1] <= before[1] for before, after in itertools.pairwise(losses))
    return result, losses


@pytest.mark.parametrize("engine", ["interp", "jit"])
@pytest.mark.parametrize("method", METHODS)
def test_each_method_finds_a_smooth_minimum(abound, method, engine):
    query = "descend cosh(x - 2) + (y + x)^2 for x from 0, y from 1 with steps=300, method="
    result, losses = descend(abound, query + method, "--engine", engine)
    assert result["point"] == pytest.approx([2, -2], abs=1e-5)
    with mp.workprec(200):
        x, y = map(mp.mpf, result["point"])
        assert losses[-1][0] <= mp.cosh(x - 2) + (y + x) ** 2 <= losses[-1][1] < 1 + 1e-10


@pytest.mark.parametrize("scale", ["1e-200", "1e-12", "1", "1e12", "1e200"])
@pytest.mark.parametrize("direction", DIRECTIONS)
def test_the_scale_of_the_loss_needs_no_tuning(abound, scale, direction):
    query = f"descend {scale}*(exp(x) - 3*x) for x from 0 with steps=300, direction={direction}"
    result, _ = descend(abound, query)
    assert result["point"] == pytest.approx([float(mp.log(3))], abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_iterates_stay_in_the_domain(abound, method):
    query = f"descend 100*x - log(x) for x from 5 with steps=200, method={method}"
    assert descend(abound, query)[0]["point"] == pytest.approx([0.01], rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_a_kink_is_approached(abound, method):
    query = f"descend abs(x - 0.3) + x^2/2 for x from 2 with steps=200, method={method}"
    assert descend(abound, query)[0]["point"] == pytest.approx([0.3], abs=1e-6)


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_an_unbounded_loss_stays_finite(abound, direction):
    query = f"descend -exp(x) for x from 0 with steps=3000, direction={direction}"
    _, losses = descend(abound, query)
    assert mp.isfinite(losses[-1][0]) and losses[-1][1] < -1e100


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_high_precision_gets_closer(abound, direction):
    query = f"descend (x^2 - 2)^2 for x from 1 with steps=200, precision=200, direction={direction}"
    assert descend(abound, query)[1][-1][1] < 1e-100


@pytest.mark.parametrize("direction", ["momentum", "adam"])
def test_memory_of_earlier_gradients_helps_in_a_narrow_valley(abound, direction):
    query = "descend sum([1, 10, 100, 1000]*w^2) for w[4] from 1 with steps=300, direction="
    plain, steered = (descend(abound, query + each)[1][-1][1] for each in ("gradient", direction))
    assert steered < plain / 100


def test_the_direct_method_has_no_direction(abound):
    done = abound("-e", "descend x^2 for x from 1 with method=direct, direction=adam")
    assert done.returncode == 1 and ":1:56: error: method=direct" in done.stderr


def test_a_stationary_start_ends_at_once(abound):
    result, losses = descend(abound, "descend x^2 for x from 0")
    assert (result["status"], losses) == ("ok", [[0, 0]])


def test_a_start_outside_the_domain_is_an_error(abound):
    done = abound("-e", "descend 1 + log(x) for x from -1")
    assert done.returncode == 1 and ":1:13: error: " in done.stderr and "log" in done.stderr


@pytest.mark.parametrize(
    ("example", "goal"), [("logistic_regression", 0.2), ("perceptron", 0.1), ("convolution", 0.01)]
)
def test_the_examples_learn(abound, example, goal):
    _, losses = descend(abound, (abound.root / "examples" / f"{example}.ab").read_text())
    assert losses[0][0] > 0.5 and losses[-1][1] < goal
