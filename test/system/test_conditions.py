"""Conditions, `where` and open ends, in `bound`, `print` and the language itself."""

import random

import pytest
from expressions import bracket, enclosure_at, meet
from mpmath import iv, mp


def values(abound, text):
    result = abound.results(text)[-1]
    assert result["defined"]
    assert all(lo == hi for lo, hi in result["values"])
    return [lo for lo, _ in result["values"]]


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("1 < 2 <= 2 != 3", True),
        ("1 < 2 < 2", False),
        ("0.1 + 0.2 == 0.3", True),
        ("1 ≠ 1", False),
        ("not 1 > 2", True),
        ("not not 1 > 2", False),
        ("not (1 + 1) > 2", True),
        ("not -1 < 0", False),
        ("not 1 < 2 and 1 > 2", False),
        ("1 < 2 or 1 < 2 and 1 > 2", True),
        ("(1 < 2 or 1 < 2) and 1 > 2", False),
        ("pi > 3 and\n  e < 3", True),
        ("1 > 2 and log(-1) > 0", False),
        ("1 < 2 or 1/0 > 0", True),
    ],
)
def test_precedence_and_short_circuits(abound, condition, holds):
    assert values(abound, f"print where({condition}, 1, 0)") == [holds]
    assert abound.results(f"prove {condition}")[0]["status"] == ("proved" if holds else "refuted")


@pytest.mark.parametrize(
    ("program", "value"),
    [
        ("let not = 3; print not - 1", 2),
        ("def not(x) = 1 - x; print not(3)", -2),
        ("let not = 3; print where(not not > 4, not, 0)", 3),
        ("print { let not = [5, 6]; not[1] + (not + 1)[0] }", 12),
        ("print sum(not - 1 for not in 0:4)", 2),
        ("let and = 2; let or = 3; print where(and < or and or > 0 or and > 5, and, or)", 2),
        ("def where(x) = 2*x; let clip = 4; print where(clip)", 8),
        ("let big = 3 > 2; def pick(c, a) = where(c, a, 0); print pick(big and 1 < 2, 7)", 7),
        ("let c = sum(sin(i) for i in 0:40) < 9; let d = not c; print where(d, 1, 2)", 2),
        ("print [10, 20, 30][floor(5/2)] + ceil(-1/2) + sign(-3)", 29),
    ],
)
def test_the_new_words_stay_names_and_conditions_can_be_named(abound, program, value):
    assert values(abound, program) == [value]


@pytest.mark.parametrize(
    "expression",
    [
        "where(x > 0, log(x), 0)",
        "where(x <= 0.1, 0, log(10*x - 1))",
        "where(x >= 0.1, sqrt(x - 0.1), sqrt(0.1 - x))",
        "where(x == 0, 1, sin(x)/x)",
        "where(x != 1, 1/(1 - x)^2, 0)",
        "where(abs(x) > 1e-3, 1/x, 0)",
        "where(abs(x) < 1, atanh(x) + log1p(x), 0)",
        "where(x^2 <= 1, asin(x), 0)",
        "where(x > 0 and y > 0, log(x*y), 0)",
        "where(x > 0, where(y > 0, 1/sqrt(x*y), log(x)), 0)",
        "where(x > 0 and log(x) < 1, 1, 0)",
        "where(x != 0, atan2(y, x), 0)",
        "where(x > y, log(x - y), 0)",
        "sum(where([x, y] > 0, log([x, y]), 0))",
        "sum(where([[x], [y]] > 0, log([[x], [y]])*[1, 2, 3], 0))",
    ],
)
def test_only_the_chosen_branch_needs_a_value(abound, expression):
    (result,) = abound.results(f"bound {expression} for x in [-2, 3], y in [-1, 1]")
    assert result["defined"]


@pytest.mark.parametrize(
    "expression",
    [
        "where(x >= 0, log(x), 0)",
        "where(x > 0, 0, log(x + 1))",
        "where(x > 0 or y > 0, log(x), 0)",
        "where(x > -1, gamma(x), 0)",
        "where(x > 0, tan(x), 0)",
        "where(log(x) > 0, 1, 0)",
        "where(x > 0, log(x), 0) + 0*log(x)",
        "{ let l = log(x); where(x > 0, l, 0) }",
        "sum(where([x, 1] > 0, sum(log([x, 1])), 0))",
        "sum(where([x, 1] > 0, log([x, 1])[::-1], 0))",
        "sum(where([x, 1] > 0, { let l = log([x, 1]); l + sum(l) }, 0))",
    ],
)
def test_a_guard_excuses_no_more_than_it_says(abound, expression):
    (result,) = abound.results(f"bound {expression} for x in [-2, 3], y in [-1, 1]")
    assert not result["defined"]


def test_a_let_needs_its_value_although_a_branch_uses_it_first(abound):
    done = abound("-e", "let l = log(-pi); print where(1 > 2, l, 0) + l")
    assert done.returncode == 1 and "no value" in done.stderr


@pytest.mark.parametrize("method", ["fast", "tight", "lagrange"])
def test_a_decided_condition_leaves_its_branch_as_it_is(abound, method):
    region = f"for x in [1, 2] with degree=5, method={method}"
    chosen, plain = abound.results(
        f"bound where(x >= 1, exp(sin(x)), log(-x)) {region}\nbound exp(sin(x)) {region}"
    )
    assert chosen["outputs"] == plain["outputs"] and chosen["defined"]


@pytest.mark.parametrize(
    ("expression", "junction"),
    [("where(abs(x) < 1, x^2/2, abs(x) - 1/2)", 1), ("where(x > 0, x, expm1(x))", 0)],
)
@pytest.mark.parametrize("radius", [2**-4, 2**-12])
def test_branches_that_meet_keep_first_order(abound, expression, junction, radius):
    lo, hi = junction - radius / 3, junction + radius
    (result,) = abound.results(f"bound {expression} for x in [{lo.hex()}, {hi.hex()}]")
    assert max(enclosure_at(result, [iv.mpf(x)]).delta for x in (lo, hi)) < 2 * radius**2


def test_a_branch_sees_only_its_own_part_of_the_region(abound):
    (result,) = abound.results("bound where(x > 0.5, 1/x, 1 + x) for x in [-1, 4] with degree=0")
    assert result["outputs"][0]["range"] == [0, 2]


@pytest.mark.parametrize("precision", [53, 200])
def test_angles_and_distances_at_points(abound, precision):
    rng = random.Random(3)
    sizes = [0.0, 1.0, 5e-324, 1e-200, 1e200, 1e308]
    points = [(rng.choice([-1, 1]) * a, rng.choice([-1, 1]) * b) for a in sizes for b in sizes][1:]
    points += [(rng.uniform(-2, 2), rng.uniform(-2, 2)) for _ in range(30)]
    for name, truth in (("atan2", mp.atan2), ("hypot", mp.hypot)):
        program = "\n".join(
            f"bound {name}(a, b) for a in [{a.hex()}, {a.hex()}], b in [{b.hex()}, {b.hex()}]"
            f" with degree=0, precision={precision}"
            for a, b in points
        )
        for (a, b), result in zip(points, abound.results(program), strict=True):
            with mp.workprec(5000):
                lo, hi = map(mp.mpf, result["outputs"][0]["range"])
                exact = truth(mp.mpf(a), mp.mpf(b))
                assert lo <= exact <= hi and result["defined"], (name, a, b)
                assert hi - lo <= abs(exact) * 2.0 ** (6 - precision) + 2e-323, (name, a, b)


@pytest.mark.parametrize(
    ("x", "y", "angles"),
    [
        ("[1, 2]", "[-1, 1]", (-0.25, 0.25)),
        ("[-2, -1]", "[0, 1]", (0.75, 1)),
        ("[-2, -1]", "[-1, 0]", (-1, 1)),
        ("[-1, 1]", "[-2, -1]", (-0.75, -0.25)),
        ("[0, 1]", "[0, 1]", (0, 0.5)),
        ("[0, inf]", "[-1, 1]", (-0.5, 0.5)),
    ],
)
def test_the_range_of_an_angle_is_the_narrowest(abound, x, y, angles):
    (result,) = abound.results(f"bound atan2(y, x) for x in {x}, y in {y} with degree=0")
    found, expected = bracket(result["outputs"][0]["range"]), iv.mpf(angles) * iv.pi
    assert meet(found, iv.mpf(angles[0]) * iv.pi) and meet(found, iv.mpf(angles[1]) * iv.pi)
    assert found.delta < expected.delta + 1e-14


def test_the_origin_has_no_angle(abound):
    done = abound("-e", "print atan2(0, 0)")
    assert done.returncode == 1 and "must not both be 0" in done.stderr


def test_an_open_end_needs_no_value_and_is_shown(abound):
    opened, closed = abound.results("bound log(x) for x in (0, 1]\nbound log(x) for x in [0, 1)")
    assert (opened["defined"], opened["open"]) == (True, [[True, False]])
    assert (closed["defined"], closed["open"]) == (False, [[False, True]])
    assert "x ∈ (0, 1), y ∈ [0, 1]" in abound("-e", "bound x*y for x in (0, 1), y in [0, 1]").stdout


def test_a_logarithm_that_becomes_a_power_is_required_where_that_is_read(abound):
    region = "for w in [[1, -2], [2, -1]] with degree=0"
    (result,) = abound.results(f"bound where(w > 0, exp(2*log(w)), 0) {region}")
    assert result["defined"]
    lo, hi = result["outputs"][0]["range"]
    assert 0.999 < lo <= 1 and 4 <= hi < 4.001
    summed = f"bound where(w > 0, log(w) + sum(exp(2*log(w))), 0) {region}"
    assert "no value anywhere" in abound("run", "-", input=summed).stderr
