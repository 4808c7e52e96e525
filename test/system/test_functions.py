"""The inverse hyperbolic, gamma and step functions and their kin, through whole queries."""

import pytest
from mpmath import mp, mpf

mp.prec = 400
TROUGH = mp.findroot(mp.digamma, 1.46)


def check(pair, truth, relative):
    lo, hi = map(mpf, pair)
    assert lo <= truth <= hi
    assert hi - lo <= relative * abs(truth)


def value_at(abound, function, x, engine):
    query = f"bound {function}(x) for x in [{x.hex()}, {x.hex()}] with degree=0"
    (result,) = abound.results(query, "--engine", engine)
    return result["outputs"][0]["range"]


@pytest.mark.parametrize("engine", ["interp", "jit"])
@pytest.mark.parametrize(
    ("function", "x", "truth", "relative"),
    [
        ("erfc", 20.0, mp.erfc(20), 2e-15),
        ("asinh", 1e-30, mp.asinh(1e-30), 2e-15),
        ("asinh", 1e300, mp.asinh(1e300), 2e-15),
        ("acosh", 1 + 1e-15, mp.acosh(1 + 1e-15), 2e-15),
        ("atanh", 1e-30, mp.atanh(1e-30), 2e-15),
        ("lgamma", 1 + 1e-15, mp.loggamma(1 + 1e-15), 5e-15),
        ("gamma", -170.5, mp.gamma(-170.5), 3e-15),
        ("log2", 8.0, 3, 0),
        ("log10", 1000.0, 3, 0),
        ("gamma", 11.0, 3628800, 0),
        ("floor", -0.5, -1, 0),
    ],
    ids=lambda each: str(each)[:8],
)
def test_values_keep_their_digits(abound, function, x, truth, relative, engine):
    check(value_at(abound, function, x, engine), truth, relative)


SEARCHES = [
    ("minimize gamma(x) for x in [0.1, 150]", mp.gamma(TROUGH)),
    ("minimize lgamma(x) + lgamma(5 - x) for x in [0.1, 4]", 2 * mp.loggamma(2.5)),
    ("maximize gamma(x) for x in [-0.9, -0.1]", mp.gamma(mp.findroot(mp.digamma, -0.5))),
    ("integrate lgamma(x) for x in [1, 2]", mp.log(2 * mp.pi) / 2 - 1),
    ("integrate gamma(x) for x in [-1.75, -1.25]", mp.quad(mp.gamma, [-1.75, -1.25])),
    ("integrate asinh(x) for x in [0, 1]", mp.asinh(1) + 1 - mp.sqrt(2)),
]


@pytest.mark.parametrize(("query", "truth"), SEARCHES, ids=range(len(SEARCHES)))
@pytest.mark.parametrize(("relative", "options"), [(1e-12, ""), (1e-40, ", precision=200")])
def test_searches_converge(abound, query, truth, relative, options):
    (result,) = abound.results(f"{query} with rtol={relative}{options}")
    assert result["status"] == "ok"
    assert result.get("boxes", result.get("cells")) < 1000
    check(result["value"], truth, relative)


@pytest.mark.parametrize(
    "claim",
    [
        "asinh(x) <= x for x in [0, 2]",
        "atanh(x) >= x + x^3/3 for x in [0, 0.9]",
        "log2(x) >= 3 + (x - 8)/8 for x in [8, 16]",
        "erfc(x) <= 1 for x in [0, 5]",
        "lgamma(x) <= 0 for x in [1, 2]",
        "floor(x) + sin(x - 0.5)^2 <= (x - 0.5)^2 for x in [0.25, 0.75]",
    ],
)
def test_sides_that_touch_are_proved(abound, claim):
    (result,) = abound.results(f"prove {claim}")
    assert result["status"] == "proved"


@pytest.mark.parametrize(
    ("query", "truth"),
    [
        ("minimize floor(x) - 2*x for x in [0, 1.25]", -2),
        ("minimize x^2 + sign(x)^2 + 1 for x in [-1, 1]", 1),
        ("maximize ceil(x) - 2*x for x in [0, 1]", 1),
    ],
)
def test_no_slope_is_followed_across_a_jump(abound, query, truth):
    (result,) = abound.results(f"{query} with timeout=2")
    assert mpf(result["value"][0]) <= truth <= mpf(result["value"][1])


def test_a_program_may_take_the_name_of_a_function(abound):
    program = """
        let gamma = 2
        def sign(x) = x + 1
        minimize gamma*sign(floor) for floor in [3, 4]
    """
    (result,) = abound.results(program)
    check(result["value"], 8, 0)
