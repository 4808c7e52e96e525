"""Hypotheses, constraints, open ends and jumps in the queries that search."""

import json
import os
import random
import re

import mpmath
import pytest
from expressions import NoValue, bracket, draw_branching, draw_condition, meet
from mpmath import iv, mp

SEED = int(os.environ.get("ABOUND_SEED", 1))
CASES = int(os.environ.get("ABOUND_CASES", 150)) // 5
SQUARE = "for x in [-1, 1], y in [-1, 1]"


def assert_closes_on(interval, truth, width):
    with mp.workprec(400):
        lo, hi = map(mp.mpf, interval)
        assert lo <= eval(truth, dict(vars(mpmath))) <= hi
        assert hi - lo <= width


@pytest.mark.parametrize(
    "claim",
    [
        "e^pi > pi^e",
        "sqrt(2) > 1.41421356237309504880",
        "[1, 2, 3] < [2, 3, 4]",
        "x < 0.5 or x^2 > 0.2 for x in [-1, 3]",
        "x < 1/3 or 3*x >= 1 for x in [0, 1]",
        "x <= 0 or log(1 + x) < x for x in [-3, 3]",
        "x == 0 or 1/x^2 >= 1 for x in [-1, 1]",
        "not (x > 1 and y > 1) for x in [0, 2], y in [0, 2] subject to x + y <= 1.9",
        "(x > 0 or y > 0) and x + y < 5 for x in [-1, 2], y in [-1, 2] subject to x + y > 0.1",
        "0 < exp(x) <= 3 for x in [0, 1]",
        "x > 0 and w < 2 for x[2] in [1, 2], w[3] in [0, 1]",
        "w < 0.5 or w^2 > 0.2 for w[3] in [-1, 3]",
        "x != 0.5 for x in [1, 2]",
        "floor(x) == 1 for x in [1, 1.5]",
        "x*y <= 0.26 for x in [0, 1], y in [0, 1] subject to x + y <= 1",
        "x + y < 1.42 for x in [-2, 2], y in [-2, 2] subject to x^2 + y^2 == 1",
        "x > 5 for x in [0, 1] subject to x > 2",
        "2 <= x + 1 <= 3 for x in [1, 5] subject to abs(x) < 2",
        "x > 0.1 for x in (0.1, 1]",
        "sin(x) < x for x in (0, 1]",
        "x*y > 0 for x in (0, 1], y in (0, 1)",
        "exp(x) > 1 + x for x in [-1, 1] subject to x != 0",
        "log(x) < 1 for x in [-1, 2] subject to x > 0",
    ],
)
def test_proved(abound, claim):
    (result,) = abound.results(f"prove {claim}")
    assert (result["status"], result["defined"]) == ("proved", True)


@pytest.mark.parametrize(
    ("claim", "fails"),
    [
        ("x < 0.4 or x^2 > 0.2 for x in [-1, 3]", lambda x: x >= 0.4 and x * x <= 0.2),
        ("0 < x <= 1 for x in [0, 1]", lambda x: x == 0),
        ("x != 0.5 for x in [0, 1]", lambda x: x == 0.5),
        ("x^2 == x for x in [0, 1]", lambda x: 0 < x < 1),
        ("sin(x) < x for x in [0, 1)", lambda x: x == 0),
        ("x > 0.001 for x in (0, 1]", lambda x: 0 < x <= 0.001),
        ("x^2 > 0 for x in (-1, 1)", lambda x: x == 0),
        ("y^2 > 0 for x in (0, 1], y in [-1, 1]", lambda x, y: x > 0 and y == 0),
        ("x > 0 and log(x) < 5 for x in [-1, 1]", lambda x: x <= 0),
        (f"x*y <= 0.24 {SQUARE} subject to abs(x + y) <= 1", lambda x, y: x * y > 0.24),
    ],
)
def test_refuted(abound, claim, fails):
    (result,) = abound.results(f"prove {claim}")
    assert result["status"] == "refuted" and fails(*result["point"])


def test_sides_that_touch_at_an_open_end_have_the_least_margin_0(abound):
    (result,) = abound.results("prove sin(x) < x for x in (0, 1]")
    assert result["margin"][0] == 0


@pytest.mark.parametrize(
    ("query", "truth"),
    [
        ("minimize floor(x) - x/2 for x in [0, 3.5]", "-0.5"),
        ("minimize where(x < 1/3, 1 - x, 2 + x) for x in [0, 1]", "mpf(2)/3"),
        ("minimize where(x == 0.5, -1, x) for x in [0, 1]", "-1"),
        ("minimize x + sign(x - 0.5)/100 + 5*relu(0.5 - x) for x in [0, 1]", "mpf(49)/100"),
        (f"maximize atan2(y, x - 2) {SQUARE}", "pi"),
        (f"minimize hypot(x - 0.3, y) + 1 {SQUARE}", "1"),
        (f"minimize x^2 + y^2 {SQUARE} subject to x + y > 1.5 or x < -0.75", "0.5625"),
        ("minimize x for x in [-3, 3] subject to x > 0 and log(x) >= 1 or x > 2.9", "e"),
        ("maximize x for x in [-3, 3] subject to x <= 0 or log(x) <= -1", "1/e"),
        ("minimize max(abs(w - [1, 2, 4])) + sum(w)/8 for w[3] in [0, 3]", "1.5"),
    ],
)
def test_optima_across_jumps_and_under_conditions(abound, query, truth):
    (result,) = abound.results(query)
    assert (result["status"], result["defined"]) == ("ok", True)
    assert_closes_on(result["value"], truth, 4e-9)


def test_range_under_constraints(abound):
    disc, nothing = abound.results(
        f"range x + y {SQUARE} subject to x^2 + y^2 <= 1\nrange x {SQUARE} subject to x + y > 3"
    )
    assert_closes_on(disc["minimum"], "-sqrt(2)", 2e-9)
    assert_closes_on(disc["maximum"], "sqrt(2)", 2e-9)
    assert nothing["status"] == "infeasible" and "minimum" not in nothing


@pytest.mark.parametrize("options", ["", " with precision=100"])
def test_an_open_end_is_never_the_point(abound, options):
    (result,) = abound.results(f"range x for x in (1, 2){options}")
    with mp.workprec(400):
        assert mp.mpf(result["minimum_point"][0]) > 1 and mp.mpf(result["maximum_point"][0]) < 2
    assert_closes_on(result["minimum"], "1", 1e-9)
    assert_closes_on(result["maximum"], "2", 2e-9)


@pytest.mark.parametrize(
    "region", ["floor(x) for x in [0, 1)", "where(x > 0, 0, 1) for x in (0, 1]"]
)
def test_a_jump_at_an_open_end_is_left_out(abound, region):
    (result,) = abound.results(f"maximize {region}")
    assert result["value"] == [0, 0] and result["status"] == "ok"


@pytest.mark.parametrize(
    ("query", "truth", "width", "most_cells"),
    [
        ("where(x < 1/3, exp(x), x^2) for x in [0, 1]", "exp(mpf(1)/3) - mpf(55)/81", 1e-9, 12),
        (
            "where(x^2 < 2, exp(x), 0) for x in [0, 2] with precision=200, tol=1e-50",
            "exp(sqrt(2)) - 1",
            4e-50,
            80,
        ),
        ("floor(x)*exp(x) for x in [0, 3]", "2*e**3 - e**2 - e", 4e-8, 40),
        ("floor(exp(x)) for x in [0, 3]", "60 - log(factorial(20))", 2e-8, 200),
        ("ceil(x) + sign(x - 0.1) for x in [-1, 1]", "mpf(4)/5", 1e-9, 30),
        ("where(x < 0.1, 1, 0) for x in [0, 0.2]", "mpf(1)/10", 1e-9, 12),
        (f"where(x < 1/3, exp(y), floor(y)) {SQUARE}", "(4*(e - 1/e) - 2)/3", 3e-9, 30),
        ("atan2(y, -1) for y in [-1, 2]", "pi*5/4 - 2*atan(2) + log(2.5)/2", 3e-9, 60),
        (f"1 {SQUARE} subject to x + 2*y < 0.5", "2.5", 3e-9, 10),
        ("1 for w[3] in [0, 1] subject to sum(w) <= 1", "mpf(1)/6", 1e-9, 10),
        (f"1 {SQUARE} subject to x^2 + y^2 <= 1 with rtol=1e-6", "pi", 3.2e-6, 30_000),
        (f"x^2 {SQUARE} subject to hypot(x, y) < 1, y > 0 with tol=1e-5", "pi/8", 1e-5, 30_000),
        ("x for x in [-inf, inf] subject to 0 <= x <= 2", "2", 2e-9, 60),
        ("sqrt(x) for x in [-1, 1] subject to x >= 0", "mpf(2)/3", 1e-9, 200),
        ("1 for w[2] in [0, 1] subject to w < [0.25, 0.5]", "0.125", 1e-9, 20),
    ],
)
def test_integrals_over_jumps_are_cheap(abound, query, truth, width, most_cells):
    (result,) = abound.results(f"integrate {query}")
    assert (result["status"], result["defined"]) == ("ok", True)
    assert_closes_on(result["value"], truth, width)
    assert result["cells"] <= most_cells


def test_a_jump_at_an_unknown_place_ends_the_search(abound):
    (result,) = abound.results("integrate where(x < interval(0.4, 0.6), 1, 0) for x in [0, 1]")
    lo, hi = result["value"]
    assert 0.35 < lo <= 0.4 and 0.6 <= hi < 0.65 and result["reason"] == "precision"


def test_expectations_and_grids_see_a_jump(abound):
    step = "where(x > 0.25, 1 + x, 0)"
    mean, grid = abound.results(
        f"jensen {step} for x ~ uniform(0, 1) with degree=6\n"
        f"integrate {step} for x in [0, 1] with cells=101"
    )
    assert_closes_on(mean["expectation"], "1.21875", 2)
    assert_closes_on(grid["value"], "1.21875", 0.02)


@pytest.mark.parametrize(
    ("loss", "least"),
    [
        ("sum(where(abs(w - 3) < 1, (w - 3)^2/2, abs(w - 3) - 1/2))", 0),
        ("sum(where(w > 0, (log(w) - 1)^2 + w/w, 9 + (w - 5)^2)) - 2", 0),
        ("(hypot(w[0], w[1]) - 2)^2 + (atan2(w[1], w[0]) - 1)^2", 0),
        ("sum((w[[1, 0, 1]] - [1, 2, 3])^2)", 2),
    ],
)
def test_descent_follows_the_branch_that_it_is_in(abound, loss, least):
    (result,) = abound.results(f"descend {loss} for w[2] from [1, 0.5] with steps=300")
    assert least <= result["losses"][-1][1] < least + 1e-5


def value_at(expression, point):
    """None if it has no value there, or if that cannot be told."""
    try:
        return expression.at([iv.mpf(x) for x in point])
    except NoValue:
        return None


def random_problems(salt):
    rng = random.Random(SEED * 7 + salt)
    for _ in range(CASES):
        names = rng.choice(["x", "x", "xy"])
        box = [sorted(rng.sample([-1.5, -1, -0.25, 0, 0.5, 1, 2], 2)) for _ in names]
        region = ", ".join(f"{name} in {side}" for name, side in zip(names, box, strict=True))
        points = [
            [
                rng.choice([rng.uniform(*side), min(max(0.5, side[0]), side[1]), *side])
                for side in box
            ]
            for _ in range(60)
        ]
        yield rng, names, box, region, points


def searched(abound, query):
    """None if the function has a value nowhere."""
    done = abound("run", "--json", "--threads", "1", "-", input=f"{query}, timeout=0.1")
    if done.returncode == 1 and "no value anywhere" in done.stderr:
        return None
    assert done.returncode in (0, 3), query + done.stderr
    return json.loads(done.stdout)


def test_random_ranges_against_samples(abound):
    closed = 0
    for rng, names, _, region, points in random_problems(0):
        function, constraint = draw_branching(rng, names, 3), draw_condition(rng, names, 1)
        while re.search("==|not.*!=", constraint.text):
            constraint = draw_condition(rng, names, 1)
        query = f"range {function.text} for {region} subject to {constraint.text}"
        result = searched(abound, f"{query} with tol=1e-6") or {"status": "infeasible"}
        closed += result["status"] != "budget"
        for point in points:
            if value_at(constraint, point) and (value := value_at(function, point)) is not None:
                assert result["status"] != "infeasible", query
                assert meet(value, bracket([result["minimum"][0], result["maximum"][1]])), query
        for end in ("minimum", "maximum"):
            if point := result.get(f"{end}_point"):
                value = value_at(function, point)
                assert value_at(constraint, point) is not False, query
                assert value is None or meet(value, bracket(result[end])), query
    assert closed > 0.6 * CASES


def test_random_claims_against_samples(abound):
    decided = 0
    for rng, names, _, region, points in random_problems(1):
        claim, hypothesis = (draw_condition(rng, names, 2) for _ in range(2))
        query = f"prove {claim.text} for {region} subject to {hypothesis.text}"
        result = searched(abound, f"{query} with memory=1") or {"status": "proved"}
        decided += result["status"] != "unknown"
        if result["status"] == "proved":
            for point in points:
                assert not value_at(hypothesis, point) or value_at(claim, point) is not False, query
        if result["status"] == "refuted":
            assert value_at(hypothesis, result["point"]) is not False, query
            assert not value_at(claim, result["point"]), query
    assert decided > 0.8 * CASES


def test_random_integrals_against_a_grid(abound):
    """The grid uses only enclosures of values, and so nothing that the adaptive method rests on."""
    closed = 0
    for rng, names, _, region, _ in random_problems(2):
        query = f"integrate atan({draw_branching(rng, names, 3).text}) for {region} with"
        adaptive = searched(abound, f"{query} tol=1e-4")
        grid = searched(abound, f"{query} degree=1, cells={5000 if len(names) == 1 else 150}")
        if adaptive and grid:
            assert meet(bracket(adaptive["value"]), bracket(grid["value"])), query
            closed += adaptive["status"] == "ok"
    assert closed > 0.6 * CASES


@pytest.mark.parametrize(
    ("problem", "least"),
    [
        ("where(w != 0, 1 + -1/w^3, -5)) for w in [[-1, 1], [0, 1]]", -5),
        ("where(w > 0, w + 0*log(w), w)) for w in [[-1, 0.5], [2, 1]]", -0.5),
        ("where([-1, 2] > 0, where([-1, 2] < 1, log(x), x), 0)) for x in [-1, 2]", -1),
    ],
)
def test_an_element_that_takes_another_branch_needs_no_value(abound, problem, least):
    (result,) = abound.results(f"minimize sum({problem} with timeout=5")
    lo, hi = result["value"]
    assert lo <= least <= hi and hi - lo < 1e-6


@pytest.mark.parametrize(
    "claim",
    [
        "w != 0 and 0 < 1/w^2 > -2 for w in [[1, 0], [2, 1]]",
        "w > 0 and 0 <= sqrt(w) <= 1 for w in [[0.5, -1], [1, -0.5]]",
    ],
)
def test_a_chain_after_and_is_guarded_element_by_element(abound, claim):
    (result,) = abound.results(f"prove {claim}")
    assert result["status"] == "refuted"


def test_a_sum_that_is_dropped_still_needs_its_whole_operand(abound):
    query = "bound where(w > 0, log(w) + 0*sum(log(w)), 0) for w in [[1, -2], [2, -1]]"
    assert "no value anywhere" in abound("run", "-", input=query).stderr
