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


# For test_singularities.py, beside test_an_end_too_large_for_a_double_is_not_infinite.
@pytest.mark.parametrize("sign, region", [("+", "[5e307, 2e308]"), ("-", "[-2e308, -5e307]")])
def test_an_end_too_large_for_a_double_stays_where_it_is_in_software_floats(abound, sign, region):
    """The derivatives underflow, so the search starts again with the ends that it had in doubles."""
    query = f"integrate (2 {sign} sin(x/1e306))*1e-300 for x in {region} with timeout=10"
    (result,) = abound.results(query)
    assert_holds(result["value"], 3e8 + 1e6 * (mp.cos(50) - mp.cos(200)))
    assert float(result["value"][0]) > 1e8
