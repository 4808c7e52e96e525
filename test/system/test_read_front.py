"""Regions, constants and limits, as results and warnings show them."""

from fractions import Fraction

import pytest


# For test_output.py.
@pytest.mark.parametrize("end", [Fraction(1, 2**100), Fraction(-1, 2**100)])
def test_a_wide_region_is_no_larger_than_the_proven_one(abound, end):
    (result,) = abound.results(
        f"bound where(x < {end}, 5, 0) + where(x > 1 + 2^-60, 5, 0) for x in [{end}, 1 + 2^-60]"
        " with precision=64, degree=0"
    )
    assert [*map(Fraction, result["region"][0])] == [end, 1 + Fraction(1, 2**60)]
    assert result["outputs"][0]["range"] == ["0", "0"]


# About -0.6156. Only with some 200 bits is the argument seen to be positive.
DELICATE = "log((sin(1 + 1e-60) - sin(1))*1e60)"


# For test_solve.py.
def test_solve_takes_its_bits_for_the_region(abound):
    (result,) = abound.results(f"solve x == 0.5 for x in [{DELICATE}, 1] with precision=400")
    (solution,) = result["solutions"]
    lo, hi = map(Fraction, solution["box"][0])
    assert solution["unique"]
    assert lo <= Fraction(1, 2) <= hi < lo + Fraction("1e-9")


# For test_singularities.py.
def test_a_bound_at_a_limit_takes_its_bits_for_the_region(abound):
    (result,) = abound.results(f"bound x*log(x) for x in [0, 2 + {DELICATE}] with precision=400")
    lo, hi = map(Fraction, result["outputs"][0]["range"])
    # The values run from -1/e = -0.367879... to 0.450264...
    assert Fraction("-0.4") < lo <= Fraction("-0.3678794411714423216")
    assert Fraction("0.45026") <= hi < Fraction("0.5")


# For test_timeouts.py.
@pytest.mark.parametrize("query", ["minimize exp(x)", "solve x^2 == 2"])
def test_a_slow_end_of_the_region_does_not_outlast_the_timeout(abound, query):
    (result,) = abound.results(
        f"{query} for x in [1, 9 + sum(sin(i + pi/7) for i in 0:10000)]"
        " with precision=16384, tol=1e-4000, timeout=0.2",
        timeout=20,
    )
    assert result["reason"] == "timeout"


# For test_singularities.py.
@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("solve sin(x)/x == 0.9", "the difference of the sides has the limit 0.1 at x = 0"),
        ("prove sin(x)/x < 3", "the margin has the limit 2 at x = 0"),
    ],
)
def test_the_warning_says_what_has_the_limit(abound, query, hint):
    assert hint in abound("run", "-", input=f"{query} for x in [-1, 1]").stderr
