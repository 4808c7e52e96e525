"""solve: every solution is in a box, and a unique box holds exactly one."""

import itertools
import os
import random
import xml.etree.ElementTree as ET
from fractions import Fraction

import pytest
from brackets import DELICATE, exact
from expressions import NoValue, draw
from mpmath import iv, mp

SEED = int(os.environ.get("ABOUND_SEED", 1))
CASES = int(os.environ.get("ABOUND_CASES", 150))


def holds(solution, point):
    return all(
        mp.mpf(lo) <= x <= mp.mpf(hi) for x, (lo, hi) in zip(point, solution["box"], strict=True)
    )


def assert_solutions(result, points, tol=1e-9):
    solutions = result["solutions"]
    assert result["status"] == "ok" and len(solutions) == len(points), result
    for point in points:
        (solution,) = (each for each in solutions if holds(each, point))
        assert solution["unique"]
        assert all(
            mp.mpf(hi) - mp.mpf(lo) <= tol * max(1, abs(mp.mpf(lo))) for lo, hi in solution["box"]
        )


@pytest.mark.parametrize("engine", ["interp", "jit"])
@pytest.mark.parametrize(
    "query, points",
    [
        ("x^2 == 2 for x in [-inf, inf]", "[[-sqrt(2)], [sqrt(2)]]"),
        ("x^3 == x for x in [-2, 2]", "[[-1], [0], [1]]"),
        ("sin(x) == 0 for x in [0, 2*pi]", "[[0], [pi], [2*pi]]"),
        ("sin(x) == 0 for x in (0, 2*pi)", "[[pi]]"),
        ("10*x == 1 for x in [0.1, 1]", "[[mpf(1)/10]]"),
        ("x*exp(x) == 1 for x in [-inf, inf]", "[[lambertw(1)]]"),
        ("x^2 == 1 for x in [-2, 2] subject to x > -1", "[[1]]"),
        ("x^2 == 1 for x in [-2, 2] subject to x >= -1", "[[-1], [1]]"),
        ("x^2 - 2*x + 1 == 1e-20 for x in [0, 2]", "[[1 - mpf(10)^-10], [1 + mpf(10)^-10]]"),
        ("abs(x) == 1 and y^3 == x for x in [-2, 2], y in [-2, 2]", "[[-1, -1], [1, 1]]"),
        ("x^2 + y^2 == 2, x == y for x in [-3, 3], y in [-3, 3]", "[[-1, -1], [1, 1]]"),
        ("[[2, 1], [1, 3]] @ w == [1, 2] for w[2] in [-inf, inf]", "[[mpf(1)/5, mpf(3)/5]]"),
        ("x + floor(x) == 2.5 for x in [0, 5]", "[[1.5]]"),
        ("x^2 + 1 == x for x in [-inf, inf]", "[]"),
        ("exp(x) == 0 for x in [-inf, inf]", "[]"),
        ("1/(x - 0.3) == 0 for x in [-inf, inf]", "[]"),
        ("1/cos(x) == 0.5 for x in [0, 20]", "[]"),
        ("x - floor(x) == 1 for x in [0, 3]", "[]"),
        ("where(x + x^3 < 1, -1, 1) == 0 for x in [0, 3]", "[]"),
        ("sin(x)/x == 1 for x in [-1, 1]", "[]"),
    ],
)
def test_known_solutions(abound, engine, query, points):
    assert_solutions(abound.results(f"solve {query}", "--engine", engine)[0], exact(points))


@pytest.mark.parametrize("threads", ["1", "2"])
def test_many_solutions_are_each_found_once(abound, threads):
    query = "solve sin(pi*(x + y)) == 0, sin(pi*(x - y)) == 0 "
    query += "for x in [-4.25, 4.25], y in [-4.25, 4.25]"
    halves = itertools.product(range(-8, 9), repeat=2)
    points = [(i / 2, j / 2) for i, j in halves if (i + j) % 2 == 0]
    assert_solutions(abound.results(query, "--threads", threads)[0], points)


def test_precision_narrows_the_boxes(abound):
    (result,) = abound.results("solve exp(x) == 2 for x in [0, 1] with precision=200, tol=1e-50")
    assert_solutions(result, [[mp.log(2)]], 1e-50)
    (result,) = abound.results("solve exp(x) == 2 for x in [0, 1] with tol=1e-50")
    assert not result["solutions"][0]["unique"] and "precision=128" in result["message"]


@pytest.mark.parametrize(
    "query, points, width",
    [
        ("x^3 - 3*x^2 + 3*x == 1 for x in [-1, 2]", [[1]], 1e-3),
        ("x*y == 0, x + y == 0 for x in [-1, 1], y in [-1, 1]", [[0, 0]], 1e-9),
        ("x == y, x == y for x in [0, 1], y in [0, 5]", [[0, 0], [1, 1]], 1),
        ("floor(x) == 1 for x in [0, 30]", [[1], [1.999]], 1),
        ("x^2 + y^2 == 1, y^2 == 1 - x^2 for x in [-9, 9], y in [-9, 9]", [[0, 1], [-1, 0]], 2.001),
        ("x == y, 2*y == 2*x for x in [-inf, inf], y in [-inf, inf]", [[1e300, 1e300]], mp.inf),
    ],
)
def test_solutions_that_are_not_isolated_end_in_one_box(abound, query, points, width):
    (result,) = abound.results(f"solve {query} with memory=0.01")
    (solution,) = result["solutions"]
    assert result["reason"] == "precision" and "multiple root" in result["message"]
    assert not solution["unique"] and all(holds(solution, point) for point in points)
    assert all(mp.mpf(hi) - mp.mpf(lo) <= width for lo, hi in solution["box"])


def test_a_simple_root_beside_a_double_one_is_still_unique(abound):
    (result,) = abound.results("solve (x^2 - 2*x + 1)*(x - 1.5) == 0 for x in [0, 2]")
    double, simple = result["solutions"]
    assert holds(double, [1]) and not double["unique"] and holds(simple, [1.5]) and simple["unique"]


def test_a_root_just_outside_is_not_unique(abound):
    for region in ("[0.1 + 1e-200, 1]", "[0, 1] subject to x >= 0.1 + 1e-200"):
        (result,) = abound.results(f"solve 10*x == 1 for x in {region}")
        assert not any(each["unique"] for each in result["solutions"])


def test_what_is_left_at_a_timeout_covers_the_solutions(abound):
    (result,) = abound.results("solve sin(x) == 0 for x in [1, 1e15] with timeout=0.05")
    assert result["status"] == "budget"
    for k in (1, 1000, 10**7, 10**14):
        assert sum(holds(each, [k * mp.pi]) for each in result["solutions"]) == 1


def test_a_planted_solution_is_never_lost(abound):
    rng, cases = random.Random(SEED), []
    while len(cases) < CASES:
        names = rng.choice(["x", "xy"])
        point = [rng.randint(-40, 40) / 16 for _ in names]
        sides = [draw(rng, names, rng.randint(1, 3)) for _ in names]
        try:
            for side in sides:
                side.at([iv.mpf(x) for x in point])
        except (NoValue, OverflowError):
            continue
        at, listed = ", ".join(map(str, point)), ", ".join(names)
        defs = "".join(
            f"def f{len(cases)}_{i}({listed}) = {side.text}\n" for i, side in enumerate(sides)
        )
        equations = ", ".join(
            f"f{len(cases)}_{i}({listed}) == f{len(cases)}_{i}({at})" for i in range(len(names))
        )
        region = ", ".join(
            f"{v} in [{x - rng.choice([0, 0.3, 4])}, {x + rng.choice([0.5, 9])}]"
            for v, x in zip(names, point, strict=True)
        )
        cases.append((f"{defs}solve {equations} for {region} with timeout=0.03", point))
    results = abound.results("\n".join(text for text, _ in cases), "--threads", "1")
    for (text, point), result in zip(cases, results, strict=True):
        assert sum(holds(each, point) for each in result["solutions"]) == 1, text
    assert sum(result["status"] == "ok" for result in results) > CASES / 4


@pytest.mark.parametrize(
    "query, message",
    [
        ("x + y == 1 for x in [0, 1], y in [0, 1]", "1:1: error: solve needs as many equations as"),
        ("x == 1, x^2 == 1 for x in [0, 1]", "has 2 equations and 1 variable"),
        ("x == 1, y <= 2 for x in [0, 1], y in [0, 1]", "1:17: error: solve takes equations"),
        ("x^2 - 2 for x in [0, 1]", "1:7: error: this is a number"),
        ("x == 1 for x in [0, 1] subject to x^2 == 1", "takes no equation as a constraint"),
        ("x == 1", "solve needs its variables"),
    ],
)
def test_mistakes_are_located(abound, query, message):
    done = abound("-e", f"solve {query}")
    assert done.returncode == 1 and message in done.stderr


def test_solve_is_still_a_name(abound):
    program = "let solve = 2\nsolve solve*x == solve for x in [0, 3]\nprint solve"
    solved, printed = abound.results(program)
    assert_solutions(solved, [[1]])
    assert printed["values"] == [[2, 2]]


@pytest.mark.parametrize(
    "query",
    ["sin(x) == 0.5 for x in [0, 9]", "x^2 + y^2 == 1, x^2 == y for x in [-2, 2], y in [-2, 2]"],
)
def test_the_picture_marks_the_solutions(abound, tmp_path, query):
    abound.results(f'solve {query} with plot="s.svg"', cwd=tmp_path)
    assert "unique solutions" in "".join(ET.parse(tmp_path / "s.svg").getroot().itertext())


def test_solve_takes_its_bits_for_the_region(abound):
    (result,) = abound.results(f"solve x == 0.5 for x in [{DELICATE}, 1] with precision=400")
    (solution,) = result["solutions"]
    lo, hi = map(Fraction, solution["box"][0])
    assert solution["unique"]
    assert lo <= Fraction(1, 2) <= hi < lo + Fraction("1e-9")
