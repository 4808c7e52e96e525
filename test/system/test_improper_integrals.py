"""Improper integrals and expectations, many of them drawn from a seed."""

import os
import random
from fractions import Fraction

import pytest
from brackets import assert_holds, exact, number
from mpmath import mp

SEED = int(os.environ.get("ABOUND_SEED", 1))
CASES = int(os.environ.get("ABOUND_CASES", 150)) // 3


def draw_scale(rng, is_at_infinity, converges):
    """A term in the distance d from an end, and its integral from there to d = 1."""
    rate = Fraction(rng.choice([1, 2, 5, 10, 15, 30]), 10) * (
        1 if converges else rng.choice([0, -1])
    )
    logs, factor = Fraction(rng.choice([0, 0, 1, 2, 3, 4]), 2), rng.choice([1, 2, -3])
    power = -1 - rate if is_at_infinity else rate - 1
    text = f"{factor}*{{d}}^({power})*log({'{d}' if is_at_infinity else '1/{d}'})^({logs})"
    return text, factor * mp.gamma(1 + number(logs)) / number(rate) ** (
        1 + number(logs)
    ) if converges else None


# Each is 1, in a way that the simplifier does not see.
DISGUISES = [
    "1",
    "(sin({d})^2 + cos({d})^2)",
    "((1 + {d})/(2 + {d}) + 1/(2 + {d}))",
    "sqrt({d}^2)/{d}",
]
ENDS = [
    ("x", "[0, 1]"),
    ("(1 - x)", "[0, 1]"),
    ("(x - 0.1)", "[0.1, 1.1]"),
    ("(pi - x)", "[pi - 1, pi]"),
    ("x", "[1, inf]"),
    ("(-x)", "[-inf, -1]"),
]


def draw_integral(rng, converges):
    distance, region = rng.choice(ENDS)
    terms = [
        draw_scale(rng, "inf" in region, each) for each in [converges] + [True] * rng.randrange(3)
    ]
    text = f"({' + '.join(term for term, _ in terms)})*{rng.choice(DISGUISES)}".format(d=distance)
    return f"integrate {text} for x in {region} with tol=1e-8, timeout=20", [
        value for _, value in terms
    ]


def test_sums_of_scales_have_their_known_integrals(abound):
    rng = random.Random(SEED)
    cases = [draw_integral(rng, True) for _ in range(CASES)]
    results = abound.results("\n".join(query for query, _ in cases))
    for (query, values), result in zip(cases, results, strict=True):
        assert_holds(result["value"], sum(values), 1e-8, query)


def test_divergent_scales_are_said_to_diverge(abound):
    rng = random.Random(SEED)
    queries = [draw_integral(rng, False)[0] for _ in range(CASES)]
    for query, result in zip(queries, abound.results("\n".join(queries)), strict=True):
        assert not mp.isfinite(mp.mpf(result["value"][1]) - mp.mpf(result["value"][0])), query
        assert "diverges" in result["message"], query


def test_waves_and_exponentials_have_their_known_integrals(abound):
    rng, cases = random.Random(SEED), []
    for _ in range(CASES // 2):
        s, c = Fraction(rng.randint(1, 9), 10), Fraction(rng.choice([1, 3, 10, 25]), 5)
        wave, p = rng.choice(["sin", "cos"]), Fraction(rng.choice([1, 2, 4]), 2)
        # In u = x^p these are Mellin transforms.
        mellin = mp.gamma(number(s)) / number(c) ** number(s) / number(p)
        power = f"x^({s * p - 1})"
        cases.append((f"{power}*exp(-{c}*x^({p}))", mellin))
        cases.append(
            (
                f"{power}*{wave}({c}*x^({p}) + 1)",
                mellin * getattr(mp, wave)(number(s) * mp.pi / 2 + 1),
            )
        )
    queries = [f"integrate {text} for x in [0, inf] with tol=1e-8, timeout=20" for text, _ in cases]
    for (text, value), result in zip(cases, abound.results("\n".join(queries)), strict=True):
        assert_holds(result["value"], value, 1e-8, text)


PLANE = "x in [-inf, inf], y in [-inf, inf]"


@pytest.mark.parametrize(
    "query, value",
    [
        ("sin(x)^2/x^2 for x in [-inf, inf]", "pi"),
        ("sin(x)*cos(3*x)/x for x in [0, inf]", "0"),
        ("sin(x + x^2)*(1 + 2*x)/(x + x^2) for x in [0, inf]", "pi/2"),
        ("1/(x*(1 + log(x)^2)) for x in [0, inf]", "pi"),
        ("log(abs(sin(x))) for x in [0, 3*pi]", "-3*pi*log(2)"),
        ("abs(x^2 - 2)^-0.5 for x in [0, 2]", "pi/2 + acosh(sqrt(2))"),
        ("log(log(1/x)) for x in [0, 1]", "-euler"),
        ("exp(-x - exp(-x)) for x in [-inf, inf]", "1"),
        ("exp(-x^2) + exp(-(x - 1e6)^2) for x in [-inf, inf]", "2*sqrt(pi)"),
        ("1/sqrt(x) for x in [-1, 1]", "2"),
        (f"1/(1 + x^2 + y^2)^2 for {PLANE}", "pi"),
        (f"exp(-x^2 - x*y - y^2) for {PLANE}", "2*pi/sqrt(3)"),
        (f"1/((1 + x^2)*(1 + y^2)) for {PLANE}", "pi^2"),
        ("exp(-x*y) for x in [0, inf], y in [1, 2]", "log(2)"),
        ("1/hypot(x, y) for x in [-1, 1], y in [-1, 1]", "8*asinh(1)"),
        ("1/(1 - x*y) for x in [0, 1], y in [0, 1]", "pi^2/6"),
        ("exp(x^2) for x in [0, 1], y in [0, x]", "(e - 1)/2"),
        ("1 for x in [0, 1], y in [0, 1 - x], z in [0, 1 - x - y]", "1/mpf(6)"),
        ("1 for x in [0, 2], y in [x, 1]", "0.5"),
        ("exp(-y) for x in [0, inf], y in [x, inf]", "1"),
    ],
)
def test_known_integrals(abound, query, value):
    (result,) = abound.results(f"integrate {query} with tol=1e-7, timeout=20")
    assert_holds(result["value"], exact(value), 1e-7)


@pytest.mark.parametrize(
    "query",
    [
        "1/x for x in [-1, 1]",
        "tan(x) for x in [0, pi]",
        "x for x in [-inf, inf]",
        "sin(x) for x in [0, inf]",
        "sin(x)^2/x for x in [1, inf]",
        "exp(-x) + 1e-300/(1 + x) for x in [0, inf]",
        "x*exp(-x^2) for x in [-1, 1], y in [0, inf]",
        "(x - y)/(x + y)^3 for x in [0, 1], y in [0, 1]",
    ],
)
def test_no_principal_value_is_taken(abound, query):
    (result,) = abound.results(f"integrate {query} with timeout=1")
    assert result["status"] == "budget" and {"inf", "-inf"} & set(result["value"])


def test_an_end_too_large_for_a_double_is_not_infinite(abound):
    (result,) = abound.results("integrate 1/(x*log(x)^2) for x in [e, exp(1000)] with timeout=2")
    assert_holds(result["value"], 1 - mp.mpf(1) / 1000)


@pytest.mark.parametrize(
    "query, expectation, at_mean",
    [
        ("log(x) for x ~ uniform(1, 10)", "10*log(10)/9 - 1", "log(5.5)"),
        ("log(x) for x ~ exponential(2)", "-euler - log(2)", "-log(2)"),
        ("cos(x) for x ~ normal(1, 2)", "cos(1)*exp(-2)", "cos(1)"),
        ("sqrt(x) for x ~ beta(0.5, 0.5)", "2/pi", "sqrt(0.5)"),
        (
            "abs(x) for x ~ truncnormal(0, 1, -1, 1)",
            "(1 - exp(-0.5))*sqrt(2/pi)/erf(sqrt(0.5))",
            "0",
        ),
        ("abs(x) for x ~ samples([-1, 0, 4])", "mpf(5)/3", "1"),
    ],
)
def test_jensen_meets_a_tolerance(abound, query, expectation, at_mean):
    (result,) = abound.results(f"jensen {query} with tol=1e-10")
    assert result["status"] == "ok"
    assert_holds(result["expectation"], exact(expectation), 1e-10)
    assert_holds(result["gap"], exact(expectation) - exact(at_mean), 1e-10)


@pytest.mark.parametrize("options", ["", " with precision=100"])
def test_the_largest_integer_exponent_takes_a_negative_base(abound, options):
    query = f"integrate where(x < 1000, 0.5, -1)^(2^53)/x^2 for x in [1, inf]{options}"
    (result,) = abound.results(query)
    assert_holds(result["value"], mp.mpf(1) / 1000, 1e-9)


@pytest.mark.parametrize("sign, region", [("+", "[5e307, 2e308]"), ("-", "[-2e308, -5e307]")])
def test_an_end_too_large_for_a_double_stays_where_it_is_in_software_floats(abound, sign, region):
    """The derivatives underflow, so the search starts again, with the ends of doubles."""
    query = f"integrate (2 {sign} sin(x/1e306))*1e-300 for x in {region} with timeout=10"
    (result,) = abound.results(query)
    assert_holds(result["value"], 3e8 + 1e6 * (mp.cos(50) - mp.cos(200)))
    assert float(result["value"][0]) > 1e8


@pytest.mark.parametrize(
    "factor, value",
    [
        ("(exp(1000) - exp(999.5))", lambda: mp.exp(1000) - mp.exp(999.5)),
        ("interval(-0x1.fffffffffffffp1023, 1)", lambda: 1),
    ],
)
def test_a_constant_that_reaches_an_infinite_end_is_no_singular_point(abound, factor, value):
    query = f"integrate {factor}*exp(-x^2)/sqrt(abs(x - sin(1))) for x in [-inf, inf]"
    (result,) = abound.results(f"{query} with timeout=2")
    # With x = sin(1) + u |u|.
    truth = 2 * mp.quad(lambda u: mp.exp(-((mp.sin(1) + u * abs(u)) ** 2)), [-5, -1, 0, 1, 5])
    assert_holds(result["value"], value() * truth)


def test_an_end_may_be_a_huge_power_of_e(abound):
    (result,) = abound.results("integrate 1/x for x in [exp(-1e30), 1] with timeout=1")
    assert_holds(result["value"], mp.mpf(10) ** 30)
    assert float(result["value"][0]) > 10
