"""Equations as constraints, exact and within a margin, and the searches' linear programs."""

import os
import random
from fractions import Fraction

import pytest
from brackets import exact
from expressions import NoValue, draw
from mpmath import iv, mp

SEED = int(os.environ.get("ABOUND_SEED", 1))
CASES = int(os.environ.get("ABOUND_CASES", 150))
CIRCLE = "for x in [-2, 2], y in [-2, 2] subject to x^2 + y^2 == 1"


def assert_holds(pair, truth, tol):
    lo, hi = map(mp.mpf, pair)
    assert lo <= truth <= hi and hi - lo <= tol * max(1, abs(truth))


@pytest.mark.parametrize("engine", ["interp", "jit"])
@pytest.mark.parametrize(
    "query, value",
    [
        (f"minimize x + y {CIRCLE}", "-sqrt(2)"),
        (f"maximize y {CIRCLE}, x >= 0.6", "mpf(4)/5"),
        ("minimize x for x in [0, 2] subject to x^2 == 2", "sqrt(2)"),
        (
            "minimize x^2 + y^2 for x in [0, 2], y in [0, 2] subject to x*y == 0, x + y == 1/3",
            "mpf(1)/9",
        ),
        ("maximize -sum(p*log(p)) for p[4] in [0.01, 1] subject to sum(p) == 1", "log(4)"),
        (
            "minimize sum(w^2) for w[3] in [-inf, inf] subject to [[1, 1, 1], [1, 0, -1]] @ w == 1",
            "mpf(5)/6",
        ),
        (
            "minimize x + y for x in [0.1, 0.1], y in [0, 2] subject to exp(y) == 2 + x",
            "mpf(1)/10 + log(mpf(21)/10)",
        ),
        (
            "minimize y for x in [-1, 1], y in [0, 9] subject to x == 0.3 and sqrt(y) == 1 + x",
            "mpf(169)/100",
        ),
    ],
)
def test_known_optima(abound, engine, query, value):
    (result,) = abound.results(query, "--engine", engine)
    assert result["status"] == "ok"
    assert_holds(result["value"], exact(value), 1e-9)
    assert all(
        lo <= x <= hi < lo + 1e-12
        for x, (lo, hi) in zip(result["point"], result["box"], strict=True)
    )


@pytest.mark.parametrize("options, tol", [("tol=1e-9", 1e-9), ("precision=200, tol=1e-40", 1e-40)])
def test_the_box_holds_a_point_of_the_circle(abound, options, tol):
    (result,) = abound.results(f"minimize x + 2*y {CIRCLE} with {options}")
    assert_holds(result["value"], -mp.sqrt(5), tol)
    (a, b), (c, d) = ([Fraction(end) for end in side] for side in result["box"])
    assert b**2 + d**2 <= 1 <= a**2 + c**2


def test_within_widens_each_equation(abound):
    (result,) = abound.results(f"minimize x + y {CIRCLE} with within=0.125")
    assert_holds(result["value"], -1.5, 1e-9)
    assert abs(sum(Fraction(x) ** 2 for x in result["point"]) - 1) <= Fraction(1, 8)
    assert "box" not in result
    query = "range x for x in [-3, 3] subject to x == 1 or x^2 == 4 with within=0.25"
    (result,) = abound.results(query)
    assert_holds(result["minimum"], -mp.sqrt(4.25), 1e-9)


def test_dependent_equations_keep_the_lower_end_and_offer_within(abound):
    query = f"minimize x + y {CIRCLE}, 3*x^2 + 3*y^2 == 3"
    (result,) = abound.results(query)
    assert -1.4143 < result["value"][0] <= -mp.sqrt(2) and "within=" in result["message"]
    assert abound.results(f"{query} with within=1e-8")[0]["status"] == "ok"


@pytest.mark.parametrize(
    "constraints",
    [
        "x + y == 1, x + y == 1 + 1e-30",
        "x^2 + y^2 == -1e-300",
        "x + floor(x) == 1.5",
        "x == 0.1 - 1e-30, y == 1",
    ],
)
def test_a_point_that_only_nearly_exists_is_not_offered(abound, constraints):
    query = f"minimize y for x in [0.1, 2], y in [-2, 2] subject to {constraints} with timeout=1"
    assert "point" not in abound.results(query)[0]


def test_equations_are_hypotheses(abound):
    true, false = abound.results(f"prove x + y <= 1.42 {CIRCLE}\nprove x + y <= 1.41 {CIRCLE}")
    assert (true["status"], false["status"]) == ("proved", "refuted")
    (a, b), (c, d) = ([Fraction(end) for end in side] for side in false["box"])
    assert a**2 + c**2 <= 1 <= b**2 + d**2 and a + c > Fraction("1.41")


def test_a_least_absolute_deviations_fit_closes(abound):
    # The line 1 + t meets all points but two, which miss it by 3 and by 4.
    times = list(range(16))
    values = [1 + t + {5: 3, 9: -4}.get(t, 0) for t in times]
    query = "minimize sum(abs(r)) for r[16] in [-100, 100], a in [-1e8, 1e8], b in [-1e8, 1e8]"
    (result,) = abound.results(f"{query} subject to r + a + b*{times} == {values} with tol=1e-6")
    assert_holds(result["value"], 7, 1e-6)


def test_a_feasible_point_is_never_cut_off(abound):
    """The tolerance cannot be met, so that each search goes on to its linear programs."""
    rng, cases = random.Random(SEED), []
    while len(cases) < CASES:
        point = [rng.randint(-40, 40) / 16 for _ in "xyz"]
        objective, *sides = (draw(rng, "xyz", rng.randint(2, 3)) for _ in range(3))
        try:
            value, *_ = (each.at([iv.mpf(x) for x in point]) for each in (objective, *sides))
        except (NoValue, OverflowError):
            continue
        at, names = ", ".join(map(str, point)), [f"g{len(cases)}_{i}" for i in range(2)]
        defs = "".join(
            f"def {name}(x, y, z) = {side.text}\n" for name, side in zip(names, sides, strict=True)
        )
        constraints = ", ".join(
            f"{name}(x, y, z) {rng.choice(['==', '<=', '>='])} {name}({at})" for name in names
        )
        region = ", ".join(
            f"{v} in [{x - rng.choice([0, 0.25, 2])}, {x + rng.choice([0.125, 1])}]"
            for v, x in zip("xyz", point, strict=True)
        )
        clauses = f"subject to {constraints} with tol=1e-14, precision=53, timeout=0.04"
        cases.append(
            (
                f"{defs}range {objective.text} for {region} {clauses}",
                value,
            )
        )
    results = abound.results("\n".join(text for text, _ in cases), "--threads", "1")
    for (text, value), result in zip(cases, results, strict=True):
        assert mp.mpf(result["minimum"][0]) <= value.b and value.a <= mp.mpf(
            result["maximum"][1]
        ), text
    assert sum("minimum_point" in result for result in results) > CASES / 2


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
