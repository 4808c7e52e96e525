"""prove: true claims are proved, false ones refuted with a true point, and neither the reverse."""

import math
import random
from fractions import Fraction

import pytest


def prove(abound, claim, options=""):
    (result,) = abound.results(f"prove {claim}{options}")
    # A search that the clock ended would pass for one that gave up.
    assert result.get("reason") != "timeout"
    return result


TRUE = [
    # With room to spare.
    "cos(x) + x^2 > 0.9 for x in [-50, 50]",
    "x^2 + y^2 + 1e-12 > 2*x*y for x in [-1, 1], y in [-1, 1]",
    "exp(x) + cos(y) + z^2 > -1 for x in [-5, 5], y in [0, 9], z in [-1, 1]",
    "exp(x) - 1 - x + 1e-40 > 0 for x in [-1, 1]",
    # Touching inside the region, at a point that bisection would miss.
    "log(x) <= x - 1 for x in [0.3, 5]",
    "x*log(x) >= x - 1 for x in [0.1, 7]",
    "x + 9/x >= 6 for x in [0.7, 11]",
    "9*x^2 + 1 >= 6*x for x in [-1, 2]",
    "x^2 + 0.01 >= 0.2*x for x in [-3, 7]",
    "x^x >= x for x in [0.2, 3]",
    # Touching at ends, and at several points.
    "tanh(x) <= x for x in [0, 4]",
    "x^2 <= x for x in [0, 1]",
    "x^4 + 1 >= 2*x^2 for x in [-3, 2.2]",
    "sqrt(x) >= x for x in [0, 1]",
    # High orders of contact, with coefficients that are not doubles.
    "sin(x) >= x - x^3/6 for x in [0, 3]",
    "2^x >= x^2 for x in [4, 20]",
    "cos(x) <= 1 - x^2/2 + x^4/24 for x in [-2, 3]",
    "atan(x) <= x - x^3/3 + x^5/5 for x in [0, 2]",
    "tan(x) + 2*sin(x) >= 3*x for x in [0, 1.5]",
    "log(x) >= 2*(x - 1)/(x + 1) for x in [1, 9]",
    "cosh(x) <= exp(x^2/2) for x in [-2, 3]",
    "exp(x) >= 1 + sum(x^(k + 1)/prod(j + 1 for j in 0:k + 1) for k in 0:11) for x in [-1, 2]",
    # Irrational values that cancel.
    "exp(x) >= e*x for x in [0, 3]",
    "log(x) <= log(2) + x/2 - 1 for x in [0.1, 9]",
    "sin(pi*x) <= 4*x*(1 - x) for x in [0, 1]",
    # Kinks.
    "abs(sin(x)) <= abs(x) for x in [-2, 3]",
    "relu(x) >= x for x in [-1, 2]",
    # Several variables.
    "exp(x) + exp(y) >= 2 + x + y for x in [-1, 2], y in [-2, 1]",
    "exp(x) - x + cos(y)/3 + y^2 >= 4/3 for x in [-1, 2], y in [-2, 1]",
    "x + y + 1/(x*y) >= 3 for x in [0.3, 4], y in [0.2, 5]",
    "x^2 + y^2 >= 2*x*y for x in [-1, 2], y in [0.3, 5]",
    "x^2 + y^4 >= 1.9*x*y^2 for x in [-1, 2], y in [-2, 1]",
    "x^4 + y^4 >= 1.7*x^3*y for x in [-1, 2], y in [-2, 1]",
    "x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2 for x in [-2, 2], y in [-2, 2]",
    "x*y*(1 - x - y) <= 1/27 for x in [0, 1], y in [0, 1]",
    "y*exp(x) >= y + x*y for x in [-1, 1], y in [1, 2]",
    # Tensors and infinite regions.
    "exp(w) >= 1 + w for w[3] in [-1, 2]",
    "exp(x) >= 1 + x for x in [-inf, inf]",
    "x^4 + 27 >= 4*x^3 for x in [-inf, inf]",
]


@pytest.mark.parametrize("claim", TRUE)
def test_proves(abound, claim):
    result = prove(abound, claim)
    assert (result["status"], result["defined"]) == ("proved", True)
    assert result["boxes"] < 1000


@pytest.mark.parametrize(
    ("claim", "is_counterexample"),
    [
        ("x^2 >= x for x in [-3, 3]", lambda x: x * x < x),
        ("exp(x) > 1 + x for x in [-1, 2]", lambda x: x == 0),
        ("x/10 + 0.1/x > 0.2 for x in [0.3, 5]", lambda x: x == 1),
        ("exp(x) >= 1 + x + 1e-30 for x in [-1, 2]", lambda x: abs(x) < 1.4e-15),
        ("(x - 0.7)^2 >= 1e-20 for x in [-9, 9]", lambda x: abs(x - Fraction("0.7")) < 1e-10),
        ("sqrt(x) >= 1 for x in [-9, 2]", lambda x: 0 <= x < 1),
        ("x^2 + y^2 >= 2.001*x*y for x in [1, 2], y in [0, 3]",
         lambda x, y: x * x + y * y < Fraction("2.001") * x * y),
        ("w^2 <= [4, 3.9, 4] for w[3] in [0, 2]", lambda a, b, c: b * b > Fraction("3.9")),
    ],
)  # fmt: skip
def test_refutes(abound, claim, is_counterexample):
    result = prove(abound, claim)
    assert result["status"] == "refuted"
    assert is_counterexample(*map(Fraction, result["point"]))


@pytest.mark.parametrize(
    "claim",
    [
        "9*x^2 + 1 > 6*x for x in [0, 1]",  # False at 1/3 alone.
        "x > 0.1 for x in [0.1, 1]",
        "sin(x) >= x - x^3/6 + 1e-30*x^3 for x in [0, 1]",
        "cos(x) <= 1 - x^2/2 + x^4/24 + 1e-40*x^3 for x in [-1, 1]",
        "x^2 + y^2 >= (2 + 1e-30)*x*y for x in [-1, 1], y in [-1, 1]",
        "x^2 >= 1e-30*abs(x) for x in [-1, 1]",
        "x^2 + y^4 >= 1e-20*x*y for x in [-1, 1], y in [-1, 1]",
    ],
)
def test_never_proves_what_fails_by_less_than_a_rounding_error(abound, claim):
    (result,) = abound.parse(abound.search(f"prove {claim} with precision=53", 100_000))
    assert result["status"] in ("refuted", "unknown")


@pytest.mark.parametrize("claim", ["x >= 0.1 for x in [0.1, 1]", "sin(x) >= 0 for x in [0, pi]"])
def test_never_refutes_with_a_point_just_outside(abound, claim):
    assert prove(abound, claim)["status"] in ("proved", "unknown")


def test_gives_up_on_contact_along_a_curve(abound):
    result = prove(abound, "exp(x - y^2) >= 1 + x - y^2 for x in [0, 3], y in [0, 3]")
    assert result["status"] == "unknown"
    assert result["boxes"] < 100_000


def test_precision_settles_a_narrow_margin(abound):
    claim = "exp(x) + x^2 > 0.8271840261275243184188206152 for x in [-1, 1]"
    assert prove(abound, claim, " with precision=53")["status"] == "unknown"
    assert prove(abound, claim)["status"] == "proved"
    assert prove(abound, claim, " with precision=150")["status"] == "proved"


def test_a_claim_holds_where_it_has_a_value(abound):
    result = prove(abound, "log(x) <= x - 1 for x in [-1, 3]")
    assert (result["status"], result["defined"]) == ("proved", False)
    done = abound("-e", "prove sqrt(-1 - x^2) >= 0 for x in [0, 1]")
    assert done.returncode == 1 and "no value" in done.stderr


def test_random_polynomials_that_touch(abound):
    """(x - a)^m times a positive factor, multiplied out: true for even m, or to the right of a."""
    rng = random.Random(5)
    claims, expected = [], []
    for _ in range(30):
        a, order = Fraction(rng.randrange(-6, 7), rng.choice([1, 2, 4])), rng.randrange(1, 8)
        terms = (f"({math.comb(order, k) * (-a) ** (order - k)})*x^{k}" for k in range(order + 1))
        lo = rng.choice([a, a - Fraction(7, 10)])
        factor = rng.choice(["1/3", "(2 + sin(x))", "exp(x)"])
        claims.append(f"prove ({' + '.join(terms)})*{factor} >= 0 for x in [{lo}, {a} + 1.3]")
        expected.append("proved" if order % 2 == 0 or lo == a else "refuted")
    statuses = [result["status"] for result in abound.results("\n".join(claims))]
    assert dict(zip(claims, statuses, strict=True)) == dict(zip(claims, expected, strict=True))
