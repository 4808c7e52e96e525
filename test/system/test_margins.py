"""Small margins: errors of approximations, and claims whose sides touch along a curve."""

import os
import random
import re
from fractions import Fraction
from math import factorial
from pathlib import Path

import pytest
from mpmath import mp

mp.prec = 400
SEED = int(os.environ.get("ABOUND_SEED", 1))
ROOT = Path(__file__).parents[2]
EXP = "def p(x) = sum(x^k/prod(j for j in 1:k + 1) for k in 0:{})\n"


def number(x):
    return mp.mpf(x.numerator) / x.denominator


def tail_of_exp(x, terms):
    return mp.exp(number(x)) - number(sum(x**k / factorial(k) for k in range(terms)))


def assert_holds(result, truth, rtol):
    lo, hi = map(mp.mpf, result["value"])
    assert result["status"] == "ok" and lo <= truth <= hi and hi - lo <= 1.001 * rtol * abs(truth)


@pytest.mark.parametrize("terms", [7, 12, 18, 26])
@pytest.mark.parametrize("options, rtol", [("", 1e-6), (" with precision=200, rtol=1e-25", 1e-25)])
def test_an_error_of_any_size_needs_no_option(abound, terms, options, rtol):
    query = f"maximize abs(p(x) - exp(x)) for x in [-0.5, 0.5]{options}"
    (result,) = abound.results(EXP.format(terms) + query)
    assert_holds(result, tail_of_exp(Fraction(1, 2), terms), rtol)


def test_a_relative_error_is_taken_across_a_zero(abound):
    program = "def p(x) = sum((-1)^k*x^(2*k + 1)/prod(j for j in 1:2*k + 2) for k in 0:13)\n"
    (result,) = abound.results(program + "maximize abs(p(x)/sin(x) - 1) for x in [-0.78, 0.78]")
    x = Fraction(78, 100)
    near = number(sum((-1) ** k * x ** (2 * k + 1) / factorial(2 * k + 1) for k in range(13)))
    assert_holds(result, abs(near / mp.sin(number(x)) - 1), 1e-6)


@pytest.mark.parametrize("names, terms", [("xy", 12), ("xyz", 8)])
def test_errors_in_several_variables(abound, names, terms):
    region = ", ".join(f"{v} in [-0.125, 0.125]" for v in names)
    error = f"{'*'.join(f'exp({v})' for v in names)} - p({' + '.join(names)})"
    (result,) = abound.results(f"{EXP.format(terms)}maximize abs({error}) for {region}")
    assert_holds(result, tail_of_exp(Fraction(len(names), 8), terms), 1e-6)


def test_a_tiny_wave_under_cancelling_terms_is_found(abound):
    rng, cases = random.Random(SEED), []
    for _ in range(12):
        size, rate = rng.randint(6, 40), rng.choice([4, 9, 30])
        zero = rng.choice(
            [
                "cosh(x)^2 - sinh(x)^2 - 1",
                "log(2 + x) - log(4 + 2*x) + log(2)",
                "tan(x)*cos(x) - sin(x)",
            ]
        )
        cases.append(
            (f"minimize {zero} + 1e-{size}*sin({rate}*x) for x in [-1, 1] with rtol=1e-6", size)
        )
    for (_, size), result in zip(
        cases, abound.results("\n".join(q for q, _ in cases)), strict=True
    ):
        assert_holds(result, -(mp.mpf(10) ** -size), 1e-6)


@pytest.mark.parametrize("factor, status", [("1.00001", "proved"), ("0.99999", "refuted")])
def test_a_bound_on_an_error_is_decided(abound, factor, status):
    bound = mp.nstr(tail_of_exp(Fraction(1, 2), 20), 12)
    claim = f"prove abs(p(x) - exp(x)) <= {factor}*{bound} for x in [-0.5, 0.5]"
    assert abound.results(EXP.format(20) + claim)[0]["status"] == status


def test_the_example_agrees_with_sollya(abound):
    header = (ROOT / "runtime/point/coefficients.h").read_text()
    *coefficients, _ = re.findall(r"0x[\w.]+p-\d+", header.split("exp_polynomial")[1].split(";")[0])
    bound = "0x1.04p-53"
    example = (ROOT / "examples/exp_error.ab").read_text()
    assert re.findall(r"0x[\w.]+p-\d+", example) == [bound, *coefficients, bound]
    greatest, claim = abound.results(example)
    # Sollya's bound is within 2^-6 of the error, before it is rounded up.
    assert (
        float.fromhex(bound) * (1 - 2**-5) <= greatest["value"][0] and claim["status"] == "proved"
    )


SQUARE = "for x in [0, 4], y in [0, 4]"
TOUCHING = [
    ("x + y", "2*sqrt(x*y)", SQUARE),
    ("x + y", "2*sqrt(x)*sqrt(y)", SQUARE),
    ("sqrt(2*(x^2 + y^2))", "x + y", SQUARE),
    ("x^3 + y^3", "x^2*y + x*y^2", SQUARE),
    ("x^2*y^2 + 1", "2*x*y", SQUARE),
    ("x^4 + y^2", "2*x^2*y", SQUARE),
    ("x/y + y/x", "2", "for x in [0.1, 4], y in [0.1, 4]"),
    ("y^2 + cos(x)^2", "2*y*cos(x)", SQUARE),
    ("exp(x)", "exp(y)*(1 + x - y)", SQUARE),
    ("exp(x) + exp(y)", "2*exp((x + y)/2)", SQUARE),
    ("x*log(x/y)", "x - y", "for x in [0.5, 4], y in [0.5, 4]"),
    ("1 + x", "2*s", "for x in [0, 4], s in [0, 2] subject to s^2 == x"),
    ("x + y^2", "2*s*y", f"{SQUARE}, s in [0, 2] subject to s^2 == x"),
]


@pytest.mark.parametrize("left, right, region", TOUCHING)
def test_sides_that_touch_along_a_curve(abound, left, right, region):
    assert (
        abound.results(f"prove {left} >= {right} {region} with timeout=20")[0]["status"] == "proved"
    )


@pytest.mark.parametrize("left, right, region", TOUCHING)
def test_sides_that_barely_cross_are_not_proved(abound, left, right, region):
    claims = (
        f"{left} > {right}",
        f"{left} >= {right} + 1e-200",
        f"{left} >= (1 + 1e-200)*({right})",
    )
    results = abound.results(
        "\n".join(f"prove {claim} {region} with timeout=0.15" for claim in claims)
    )
    assert all(result["status"] != "proved" for result in results)


def test_terms_that_cancel_only_along_a_line_leave_the_search_as_it_is(abound):
    first = "1 + (1 + x + y)^2*(19 + 3*x^2 - 14*x + 6*x*y - 14*y + 3*y^2)"
    second = "30 + (2*x - 3*y)^2*(18 + 12*x^2 - 32*x - 36*x*y + 48*y + 27*y^2)"
    query = f"minimize ({first})*({second}) for x in [-100, 100], y in [-100, 100] with tol=1e-6"
    (result,) = abound.results(query, "--threads", "1")
    assert_holds(result, 3, 1e-6)
    assert result["boxes"] < 60_000
