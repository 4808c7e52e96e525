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
