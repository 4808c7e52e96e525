"""Integrals and limits at the edges of what a double holds."""

import pytest
from mpmath import mp


def assert_holds(pair, truth, tol=None, where=""):
    lo, hi = map(mp.mpf, pair)
    assert lo <= truth <= hi, where
    assert tol is None or hi - lo <= tol * max(1, abs(truth)), where


# For test_singularities.py.
@pytest.mark.parametrize("options", ["", " with precision=100"])
def test_the_largest_integer_exponent_takes_a_negative_base(abound, options):
    query = f"integrate where(x < 1000, 0.5, -1)^(2^53)/x^2 for x in [1, inf]{options}"
    (result,) = abound.results(query)
    assert_holds(result["value"], mp.mpf(1) / 1000, 1e-9)


# For test_singularities.py.
def test_the_largest_integer_exponent_hides_no_maximum(abound):
    (result,) = abound.results("maximize (sin(x) - 0.5)^(2^53) for x in [1, inf] with timeout=1")
    assert mp.mpf(result["value"][1]) >= mp.mpf(1.5) ** 2**53
