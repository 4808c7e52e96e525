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
    """The derivatives underflow, so the search starts again, with the ends of doubles."""
    query = f"integrate (2 {sign} sin(x/1e306))*1e-300 for x in {region} with timeout=10"
    (result,) = abound.results(query)
    assert_holds(result["value"], 3e8 + 1e6 * (mp.cos(50) - mp.cos(200)))
    assert float(result["value"][0]) > 1e8


# For test_singularities.py.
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
