"""minimize, maximize and range against closed forms and dense high-precision samples."""

import functools
import itertools
import random
import re

import mpmath
import pytest
from mpmath import mpf

mpmath.mp.prec = 400


def real_sqrt(x):
    if x < 0:
        raise ValueError("no real root")
    return mpmath.sqrt(x)


NAMES = {
    name: getattr(mpmath, name)
    for name in ("exp", "log", "sin", "cos", "atan", "tanh", "pi", "e", "inf", "mpf")
} | {"relu": lambda x: max(x, 0), "sqrt": real_sqrt}


@functools.cache
def as_python(expression):
    exact = re.sub(r"(?<![\w.])\d+(\.\d+)?(e-?\d+)?", r"mpf('\g<0>')", expression)
    return compile(exact.replace("^", "**"), "expression", "eval")


def evaluate(expression, **variables):
    """The value in high precision, or None if there is none."""
    try:
        return mpf(eval(as_python(expression), NAMES | variables))
    except ValueError:
        return None


def ends(bracket):
    return [mpf(end) for end in bracket]


def assert_closes(result, truth, tolerance=1e-9, field="value"):
    lo, hi = ends(result[field])
    assert result["status"] == "ok"
    assert lo <= truth <= hi
    assert hi - lo <= tolerance * max(1, abs(truth))


def solve(abound, query, *flags):
    (result,) = abound.results(query, *flags)
    return result


# One thread takes the same boxes on every run, however long that lasts.
FEW_BOXES = 3000
CLOSED_FORMS = {
    "interior": ("minimize x*log(x) for x in [0.1, 2]", "-1/e"),
    "maximum": ("maximize x^2*exp(-x) for x in [0, 9]", "4/e^2"),
    "corner": ("minimize x*y*z - x - y for x in [1, 2], y in [-1, 3], z in [-2, 1]", "-17"),
    "face": ("minimize (x - y)^2 + y for x in [-3, 3], y in [0.5, 2]", "0.5"),
    "askew valley": ("minimize x^2 - 1.999*x*y + y^2 - x for x in [-999, 999], y in [-999, 999]",
                     "-1/(4 - 1.999^2)"),
    "flat minimum": ("minimize x^4 - 4*x^3 + 6*x^2 - 4*x for x in [-2, 3]", "-1"),
    "circle of minima": ("minimize (x^2 + y^2 - 2)^2 + 1 for x in [-2, 3], y in [-2, 3]", "1"),
    "kinks": ("minimize abs(x - 0.3) + abs(x + y - 0.1) + x/2 for x in [-1, 1], y in [-1, 1]",
              "0.15"),
    "kink on a cut": ("minimize abs(x) + x/2 + sin(9*x)/99 for x in [-1, 1]", "0"),
    "cusp": ("minimize sqrt(abs(x - 1)) + x for x in [0.5, 4]", "1"),
    "jump": ("minimize 0^relu(x) + x for x in [-0.5, 1]", "0"),
    "max of two": ("minimize max(exp(x), 1 - x) for x in [-3, 2.5]", "1"),
    "inexact end": ("minimize 1e6*x for x in [0.1, 0.7]", "1e5"),
    "irrational end": ("maximize exp(x) for x in [0, pi]", "exp(pi)"),
    "no double inside": ("minimize x*y + y^2 for x in [0.1, 0.1], y in [-1, 1]", "-0.0025"),
    "constant": ("minimize 1/3 for x in [0, 1]", "1/3"),
    "unused variable": ("minimize cos(y) for x in [1, 2], y in [0, 7]", "-1"),
    "half line": ("minimize x + 4/x for x in [0.5, inf]", "4"),
    "whole plane": ("minimize x^2 + x*y + y^2 - 3*x for x in [-inf, inf], y in [-inf, inf]", "-3"),
    "quartic on the line": ("minimize x^4 - 4*x^3 for x in [-inf, inf]", "-27"),
    "not attained": ("minimize exp(-x) for x in [0, inf]", "0"),
    "vast region": ("minimize (x - 3)^2 + cos(x - 3) for x in [-1e300, 1e300]", "1"),
    "needle": ("minimize 1 - exp(-1e14*(x - 0.123)^2) for x in [-5, 5]", "0"),
    "many parts": ("minimize sum(x[i]^4 - 2*x[i]^2 + 1/3 for i in 0:60) for x[60] in [-3, 2]",
                   "-40"),
    "parts that cancel": ("minimize 999*cos(x) + 999*(y^2 - 2*y + 2) for x in [1, 5], y in [0, 3]",
                          "0"),
    "tensors": ("minimize sum(([[1, 2], [3, 4], [5, 6]] @ w - [1, 0, 1])^2) for w[2] in [-9, 9]",
                "2/3"),
    "disc": ("maximize 3*x + 4*y for x in [-9, 9], y in [-9, 9] subject to x^2 + y^2 <= 4", "10"),
    "outside a disc": ("minimize (x - 0.5)^2 + y^2 for x in [-3, 3], y in [-3, 3] "
                       "subject to x^2 + y^2 >= 2", "(sqrt(2) - 0.5)^2"),
    "vertex": ("maximize x + y for x in [0, 9], y in [0, 9] subject to x + 2*y <= 4, 3*x + y <= 5",
               "2.6"),
    "simplex": ("maximize x*y*z for x in [0, 1], y in [0, 1], z in [0, 1] "
                "subject to x + y + z <= 1", "1/27"),
    "idle constraint": ("minimize (x - 1)^2 - x for x in [-4, 4] subject to x <= 3", "-1.25"),
    "strict": ("minimize x for x in [-1, 1] subject to x > 0", "0"),
    "tensor constraint": ("minimize sum(w^2) for w[3] in [-5, 5] subject to w >= [1, -1, 0.3]",
                          "1.09"),
    "kinked constraint": ("minimize (x - 2)^2 + (y - 1.5)^2 for x in [-3, 3], y in [-3, 3] "
                          "subject to abs(x) + abs(y) <= 1", "3.125"),
    "feasibility": ("minimize 0 for x in [-9, 9], y in [-9, 9] "
                    "subject to (x - 1.1)^2 + (y - 2.3)^2 <= 1e-10", "0"),
}  # fmt: skip


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_form(abound, name):
    query, truth = CLOSED_FORMS[name]
    result = solve(abound, query, "--threads", 1)
    assert_closes(result, evaluate(truth))
    assert result["boxes"] < FEW_BOXES
    assert result["defined"]


@pytest.mark.parametrize("name", ["interior", "face", "kinks", "inexact end", "disc", "simplex"])
def test_closed_form_in_high_precision(abound, name):
    query, truth = CLOSED_FORMS[name]
    result = solve(abound, query + " with precision=200, tol=1e-45", "--threads", 1)
    assert_closes(result, evaluate(truth), mpf("1e-45"))
    assert result["boxes"] < FEW_BOXES


def test_the_papers_example_takes_no_more_boxes_than_the_paper(abound):
    result = solve(abound, (abound.root / "examples" / "paper_minimize.ab").read_text())
    assert_closes(result, -9, 1e-14)
    assert result["point"] == [-2]
    assert result["boxes"] <= 17


def test_boxes_do_not_cluster_around_a_minimiser(abound):
    query = "minimize exp(x + y) + x^2 + cos(x - y) + 2*y^2 for x in [-3, 3], y in [-3, 3] with "
    loose, tight = (solve(abound, f"{query}precision=300, tol={tol}") for tol in ("1e-6", "1e-70"))
    assert tight["status"] == "ok"
    assert tight["boxes"] <= loose["boxes"] + 20


def test_the_point_lies_in_the_true_region(abound):
    result = solve(abound, "minimize x - y for x in [0.3, 1], y in [0, 0.1]")
    x, y = map(mpf, result["point"])
    assert x >= mpf("0.3") and y <= mpf("0.1")


@pytest.mark.parametrize(
    "query",
    [
        "minimize x for x in [0, 3] subject to sin(x) >= 1.001",
        "minimize x for x in [0, 1] subject to x < 0",
        "minimize log(x) for x in [-2, 1] subject to x <= -1",
        "minimize x for x in [-2, 1] subject to x <= -1, log(x) <= 3",
        "maximize x*y for x in [-9, 9], y in [-9, 9] subject to x + y >= 1.4143, x^2 + y^2 <= 1",
        "minimize x for x in [-9, 9], y in [-9, 9] subject to x - y >= 1e-9, y - x >= 1e-9",
    ],
)
def test_infeasible(abound, query):
    assert solve(abound, query)["status"] == "infeasible"


@pytest.mark.parametrize(
    ("query", "truth"),
    [
        ("minimize sqrt(x - 1) + x for x in [-3, 3]", 1),
        ("minimize x + 0*log(x - 2) for x in [0, 3]", 2),
        ("minimize x^2 + 0*sqrt(x^2 - 1) for x in [-3, 2]", 1),
        ("minimize x for x in [-2, 2] subject to sqrt(x) <= 1", 0),
    ],
)
def test_only_points_with_a_value_count(abound, query, truth):
    result = solve(abound, query)
    assert_closes(result, truth)
    assert not result["defined"]


def test_only_the_variables_that_matter_are_cut_at_the_end_of_a_domain(abound):
    query = "minimize x + cos(y + x) for x in [-2, 1], y in [0, 7], w[4] in [0, 1]"
    result = solve(abound, query + " subject to sqrt(x + 1.1) <= 9")
    assert_closes(result, mpf("-2.1"))
    assert result["boxes"] < 5000


def test_subdivision_proves_that_there_is_a_value(abound):
    result = solve(abound, "minimize log(x^4 - 2*x^3 + x^2 + 0.01) for x in [-2, 3]")
    assert_closes(result, evaluate("log(0.01)"))
    assert result["defined"]


@pytest.mark.parametrize("function", ["log(-1 - x^2)", "sqrt(x^3 - x^4 - 0.2)"])
def test_no_value_anywhere_is_an_error(abound, function):
    done = abound("-e", f"minimize {function} for x in [-2, 2]")
    assert done.returncode == 1
    assert "no value anywhere" in done.stderr


@pytest.mark.parametrize(
    ("query", "truth"),
    [
        ("minimize log(x) for x in [0, 1]", "-inf"),
        ("minimize 1/(x - y) for x in [0, 1], y in [0, 1]", "-inf"),
        ("maximize x^3 for x in [0, inf]", "inf"),
        ("maximize tan(x) for x in [0, 2]", "inf"),
        ("minimize exp(x) - 2*x for x in [0, 2] with tol=1e-25", "2 - 2*log(2)"),
        ("minimize interval(1, 2) + (x - y)^2 + x for x in [0, 1], y in [0, 1]", "1.5"),
        (
            "minimize x^2 + y^2 for x in [0, 1], y in [0, 1] subject to x*y <= 0.1, x*y >= 0.1",
            "0.2",
        ),
    ],
)
def test_stops_by_itself_when_no_progress_is_possible(abound, query, truth):
    result = solve(abound, query)
    lo, hi = ends(result["value"])
    assert (result["status"], result["reason"]) == ("budget", "precision")
    assert lo <= evaluate(truth) <= hi
    assert result["boxes"] < 500_000


# The minimum is 1 at every point, and no box is closed until it is tiny.
ENDLESS = "minimize sin(x*y*z*w)^2 + cos(x*y*z*w)^2 for " + ", ".join(
    f"{name} in [1, 9]" for name in "xyzw"
)


@pytest.mark.parametrize(("memory", "reason"), [(2, "timeout"), (0.001, "memory")])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_spent_budget_leaves_a_true_bracket(abound, memory, reason, threads):
    boxes = 1000 if reason == "timeout" else mpmath.inf
    done = abound.search(f"{ENDLESS} with memory={memory}", boxes, "--threads", threads)
    (result,) = abound.parse(done)
    lo, hi = ends(result["value"])
    assert (result["status"], result["reason"]) == ("budget", reason)
    assert 0 <= lo <= 1 <= hi < 1.001


@pytest.mark.parametrize("options", ["tol=1e-9", "tol=1e-5, precision=80"])
def test_threads_agree_and_one_thread_repeats_itself(abound, options):
    # Every point of a circle is a minimiser, which takes many boxes.
    query = f"minimize (x^2 + y^2)^2 - 2*x^2 - 2*y^2 for x in [-2, 2], y in [-2, 2] with {options}"
    first, again, threaded = (solve(abound, query, "--threads", n) for n in (1, 1, 3))
    assert first | {"seconds": 0, "engine": ""} == again | {"seconds": 0, "engine": ""}
    for result in (first, threaded):
        assert_closes(result, -1, 1e-5 if "precision" in options else 1e-9)


def test_range(abound):
    result = solve(abound, "range x/(1 + x^2) + abs(y) for x in [-4, 3], y in [-1, 0.5]")
    assert_closes(result, -0.5, field="minimum")
    assert_closes(result, 1.5, field="maximum")


def random_expression(rng, names, depth):
    if depth == 0:
        return rng.choice([*names, *names, f"({rng.choice(names)} - {rng.randrange(1, 20) / 10})"])
    a = random_expression(rng, names, depth - 1)
    b = random_expression(rng, names, rng.randrange(depth))
    return rng.choice(
        [
            *(f"({a} {op} {b})" for op in "++--**"),
            *(f"{f}({a})" for f in ("sin", "cos", "atan", "tanh", "abs", "relu")),
            *(f"{f}({a}, {b})" for f in ("min", "max")),
            f"({a})^{rng.choice([2, 3])}",
            f"({a}/(0.3 + ({b})^2))",
            f"exp(sin(3*{a}))",
            f"sqrt({a} + 1)",
        ]
    )


def random_case(rng):
    names = "xyz"[: rng.choice([1, 2, 2, 3])]
    objective = " + ".join(random_expression(rng, names, rng.randint(1, 3)) for _ in range(2))
    constraints = [
        f"{random_expression(rng, names, 2)} - {rng.randrange(10) / 10}"
        for _ in range(rng.choice([0, 0, 1, 2]))
    ]
    region = {name: (-rng.randrange(0, 20) / 10, rng.randrange(1, 20) / 10) for name in names}
    return objective, constraints, region


def feasible_value(objective, constraints, point):
    margins = [evaluate(each, **point) for each in constraints]
    if any(margin is None or margin > 0 for margin in margins):
        return None
    return evaluate(objective, **point)


def check_random_case(abound, seed, options):
    rng = random.Random(seed)
    objective, constraints, region = random_case(rng)
    query = f"minimize {objective} for " + ", ".join(f"{n} in {list(r)}" for n, r in region.items())
    if constraints:
        query += " subject to " + ", ".join(f"{each} <= 0" for each in constraints)
    query += f" with tol=1e-7{options}"
    done = abound.search(query, FEW_BOXES, "--threads", 1)

    box = {name: [mpf(str(end)) for end in side] for name, side in region.items()}
    steps = {1: 120, 2: 11, 3: 4}[len(box)]
    grids = [[lo + (hi - lo) * k / steps for k in range(steps)] + [hi] for lo, hi in box.values()]
    points = [dict(zip(box, each, strict=True)) for each in itertools.product(*grids)]
    if done.returncode == 1:
        assert "no value anywhere" in done.stderr, query
        result = {"status": "infeasible", "boxes": 0}
    else:
        (result,) = abound.parse(done)
    lo, hi = ends(result["value"]) if result["status"] != "infeasible" else (mpmath.inf,) * 2
    # The samples are rounded too, if far less than the bracket.
    slack = mpf(2) ** -300
    if result.get("point"):
        best = dict(zip(box, map(mpf, result["point"]), strict=True))
        if not options:
            assert all(box[name][0] <= x <= box[name][1] for name, x in best.items()), query
            assert lo - slack <= feasible_value(objective, constraints, best) <= hi + slack, query
        # A false lower bound would show first near the minimiser.
        points += [
            {n: min(max(x + rng.gauss(0, 0.3**k), box[n][0]), box[n][1]) for n, x in best.items()}
            for k in range(16)
            for _ in range(3)
        ]
    for point in points:
        value = feasible_value(objective, constraints, point)
        assert value is None or value >= lo - slack, (query, point)
        assert not result.get("defined") or evaluate(objective, **point) is not None, query
    assert result["status"] != "budget" and result["boxes"] < FEW_BOXES, query


@pytest.mark.parametrize(("seeds", "options"), [(range(60), ""), (range(60, 70), ", precision=90")])
def test_random_problems_against_samples(abound, seeds, options):
    for seed in seeds:
        check_random_case(abound, seed, options)
