"""Brackets of expectations and Jensen gaps against mpmath: they hold, and they are narrow."""

import random

import mpmath
import pytest
from mpmath import mp, mpf

mp.dps = 60


def assert_brackets(bracket, truth, width=mpmath.inf):
    lo, hi = map(mpf, bracket)
    assert lo <= truth <= hi, (bracket, truth)
    assert hi - lo <= width, bracket


def with_density(density, a, b):
    """The expectation operator of a density that need not integrate to 1."""
    mass = mpmath.quad(density, [a, b])
    return lambda f: mpmath.quad(lambda x: f(x) * density(x), [a, b]) / mass


def normal(mu, sigma, a, b):
    top = (min(max(mu, a), b) - mu) ** 2
    return with_density(lambda x: mpmath.exp((top - (x - mu) ** 2) / (2 * sigma**2)), a, b)


def on_points(*points):
    return lambda f: sum(f(mpf(point)) for point in points) / len(points)


DISTRIBUTIONS = {
    "uniform(0.1, pi/3)": lambda: with_density(lambda x: 1, mpf("0.1"), mpmath.pi / 3),
    "beta(2, 5)": lambda: with_density(lambda x: x * (1 - x) ** 4, 0, 1),
    "beta(7.5, 1.5)": lambda: with_density(lambda x: x**6.5 * (1 - x) ** 0.5, 0, 1),
    "truncnormal(0.25, 0.5, 0, 1)": lambda: normal(0.25, 0.5, 0, 1),
    "truncnormal(-20, 1, 0, 1)": lambda: normal(-20, 1, 0, 1),
    "truncnormal(30, 0.5, 0.5, 1)": lambda: normal(30, 0.5, 0.5, 1),
    "truncnormal(0, 1e9, 0, 1)": lambda: normal(0, mpf(10) ** 9, 0, 1),
    "samples([0.1, 0.2, 0.2, 0.9])": lambda: on_points("0.1", "0.2", "0.2", "0.9"),
}


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_each_distribution_at_each_degree(abound, name):
    with mp.workdps(55):
        expect = DISTRIBUTIONS[name]()
        mean = expect(lambda x: x)
        functions = {
            "exp(x)": mpmath.exp,
            "sin(3*x)/(3 + x)": lambda x: mpmath.sin(3 * x) / (3 + x),
        }
        truths = {text: (expect(f), f(mean)) for text, f in functions.items()}
    widths = {f"degree={degree}": mpmath.inf for degree in range(8)}
    widths |= {"degree=23": 1e-13, "degree=45, precision=128": 1e-24}
    for text, (expectation, at_mean) in truths.items():
        program = "".join(f"jensen {text} for x ~ {name} with {options}\n" for options in widths)
        for width, result in zip(widths.values(), abound.results(program), strict=True):
            assert result["status"] == "ok" and result["defined"]
            assert_brackets(result["expectation"], expectation, width)
            assert_brackets(result["gap"], expectation - at_mean, width)


@pytest.mark.parametrize(
    ("name", "mean", "below"),
    [
        ("uniform(0, 1)", "1/2", lambda: mpf(1) / 8),
        ("beta(2, 1)", "2/3", lambda: mpf(8) / 81),
        ("beta(0.5, 0.5)", "1/2", lambda: 1 / (2 * mpmath.pi)),
        ("samples([0, 0, 3])", "1", lambda: mpf(2) / 3),
        (
            "truncnormal(0, 1, -2, 2)",
            "0",
            lambda: (mpmath.npdf(0) - mpmath.npdf(2)) / mpmath.erf(mpmath.sqrt(2)),
        ),
    ],
)
def test_half_moments_are_exact(abound, name, mean, below):
    # |x - mean| takes the upper end of its coefficient [-1, 1] on one side and the lower on the
    # other, so it attains the theorem's upper bound: twice the half moment.
    (result,) = abound.results(f"jensen abs(x - {mean}) for x ~ {name} with degree=1")
    assert 0 <= mpf(result["gap"][1]) - 2 * below() < 1e-14


def test_the_papers_quadratic_bracket(abound):
    (result,) = abound.results("jensen exp(x) for x ~ uniform(-1, 1)")
    lo, hi = map(mpf, result["gap"])
    assert 0 <= 1 / (3 * mpmath.e) - lo < 1e-14
    assert 0 <= hi - (mpmath.e - 2) / 3 < 1e-14


def test_a_tiny_gap_keeps_its_digits(abound):
    (result,) = abound.results("jensen exp(x) for x ~ uniform(0.3 - 1e-12, 0.3 + 1e-12)")
    radius = mpf("1e-12")
    gap = mpmath.exp(mpf("0.3")) * (mpmath.sinh(radius) / radius - 1)
    assert_brackets(result["gap"], gap, 1e-10 * gap)


def test_a_far_tail_is_an_exponential_distribution(abound):
    (result,) = abound.results("jensen x^2 for x ~ truncnormal(-1e30, 1, 0, 1) with degree=8")
    lo, hi = result["gap"]
    assert 0.999999e-60 < lo <= hi < 1.000001e-60


def test_a_timeout_leaves_a_true_bracket(abound):
    query = "jensen x^3 for x ~ truncnormal(1e300, 1e-300, 0, 1) with degree=64, timeout=1e-4"
    (result,) = abound.results(query)
    assert result["status"] == "budget"
    assert result["expectation"][0] < 1 <= result["expectation"][1]


def test_a_concentrated_beta(abound):
    (result,) = abound.results("jensen x^2 for x ~ beta(1e12, 3e12) with degree=3")
    variance = mpf(3) / 16 / (4 * 10**12 + 1)
    assert_brackets(result["gap"], variance, 1e-14 * variance)


@pytest.mark.parametrize("seed", range(6))
def test_moments_cover_every_distribution_that_has_them(abound, seed):
    rng = random.Random(seed)
    points = [rng.choice([-8, 8, rng.randint(-8, 8)]) / 8 for _ in range(rng.choice([2, 4]))]
    expect = on_points(*points)
    mean = expect(lambda x: x)
    variance = expect(lambda x: (x - mean) ** 2)
    functions = {"exp(2*x)": lambda x: mpmath.exp(2 * x), "x^5": lambda x: x**5, "abs(x)": abs}
    for text, f in functions.items():
        query = f"jensen {text} for x ~ moments({mean}, {variance}, -1, 1) with degree="
        results = abound.results("\n".join(f"{query}{degree}" for degree in range(8)))
        for result in results:
            assert_brackets(result["expectation"], expect(f))
        lo, hi = results[2]["gap"]
        for result in results[2:]:
            assert_brackets(result["gap"], expect(f) - f(mean), 1.000001 * (hi - lo))


def test_a_support_that_leaves_the_domain_is_flagged(abound):
    inside, outside = abound.results(
        "jensen sqrt(x) for x ~ beta(2, 1)\njensen log(x) for x ~ uniform(0, 1)"
    )
    assert inside["defined"] and not outside["defined"]
    assert_brackets(inside["expectation"], mpf(4) / 5, 0.1)
    assert_brackets(outside["expectation"], -1)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("x for x ~ uniform(1, 1)", "a < b"),
        ("x for x ~ beta(3 - pi, 1)", "p > 0"),
        ("x for x ~ truncnormal(0, -pi, -1, 1)", "sigma > 0"),
        ("x for x ~ truncnormal(0, 1, pi, 3)", "a < b"),
        ("x for x ~ moments(pi, 0, -1, 1)", "a <= mean <= b"),
        ("x for x ~ moments(0, 1.001, -1, 1)", "variance"),
        ("x for x ~ moments(0, -0.1, -1, 1)", "variance"),
        ("x for x ~ uniform(log(-1), 1)", "log"),
        ("1/x for x ~ uniform(-1, 1)", "no value at the mean"),
    ],
)
def test_errors(abound, query, message):
    done = abound("-e", f"jensen {query}")
    assert done.returncode == 1
    assert ":1:" in done.stderr and message in done.stderr


def test_an_uncertain_argument_calls_for_no_more_bits(abound):
    (result,) = abound.results("jensen exp(x) for x ~ truncnormal(interval(0, 0.001), 1, -1, 2)")
    for mu in (0, mpf(1) / 1000):
        assert_brackets(result["expectation"], normal(mu, 1, -1, 2)(mpmath.exp), 1)
