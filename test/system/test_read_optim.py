"""Equations that `within` widens, beside a condition that may lack a value."""

import pytest
from mpmath import mp


# Belongs in test_equalities.py, after test_within_widens_each_equation.
@pytest.mark.parametrize(
    ("constraint", "least"),
    [
        ("(x == 0 and log(y) > 1) or x > 5", mp.e),
        ("x == 0 or log(y) > 1", -1),
        ("x != 0 or log(y) > 1", mp.e),
    ],
)
def test_within_decides_where_the_other_side_counts(abound, constraint, least):
    (result,) = abound.results(
        f"minimize y for x in [0.01, 0.05], y in [-1, 3] subject to {constraint} with within=0.1"
    )
    lo, hi = result["value"]
    assert lo <= least <= hi and hi - lo < 1e-8
