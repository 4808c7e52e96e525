"""Seeded property tests of `bound`. ABOUND_SEED and ABOUND_CASES choose other and more cases."""

import dataclasses
import os
import random
import re

import pytest
from expressions import (
    FUNCTIONS,
    Expression,
    NoValue,
    bracket,
    draw,
    draw_branching,
    enclosure_at,
    meet,
)
from mpmath import iv, mp

SEED = int(os.environ.get("ABOUND_SEED", 1))
CASES = int(os.environ.get("ABOUND_CASES", 150))
OF_ONE_DEGREE = ["method=affine", "method=backward", "method=diagonal"]


@dataclasses.dataclass
class Case:
    expression: Expression
    box: list  # (lo, center, hi) for each variable.
    degree: int
    samples: list  # (point, value or NoValue).

    def query(self, options):
        region = ", ".join(
            f"{name} in [{lo.hex()}, {hi.hex()}] at {center.hex()}"
            for name, (lo, center, hi) in zip("xyz", self.box, strict=False)
        )
        if not any(method in options for method in OF_ONE_DEGREE):
            options = f"degree={self.degree}, {options}"
        return f"bound {self.expression.text} for {region} with {options}"


def sample(expression, point):
    point = [iv.mpf(x) for x in point]
    try:
        return point, expression.at(point)
    except NoValue as failure:
        return point, failure


def draw_case(rng):
    """Ends and centers often fall on 0 and 1, where the kinks and the domains' ends are."""
    box = []
    for _ in range(rng.choice([1, 1, 1, 2, 2, 3])):
        center = rng.choice([0.0, 1.0, 0.5, -1.0, 2.0**-30, rng.uniform(-3, 3), rng.uniform(0, 1)])
        scale = 2.0 ** rng.choice([-40, -20, -8, -4, -2, -1, 0, 0, 1, 3])
        below, above = rng.choice([(1, 1), (1, 1), (0, 1), (1, 0), (0.25, 1)])
        box.append((center - below * scale, center, center + above * scale))
    expression = rng.choice([draw, draw, draw_branching])(rng, "xyz"[: len(box)], rng.randint(1, 4))
    points = [[center for _, center, _ in box]]
    for _ in range(12):
        shrink = rng.choice([1, 1, rng.random(), rng.random(), 2.0 ** -rng.randrange(40)])
        moved = [c + (rng.choice([lo, hi, lo, hi, c]) - c) * shrink for lo, c, hi in box]
        points.append([min(max(x, lo), hi) for x, (lo, _, hi) in zip(moved, box, strict=True)])
    degree = rng.choice([0, 1, 2, 2, 3, 4] + [6, 9] * (len(box) == 1))
    return Case(expression, box, degree, [sample(expression, point) for point in points])


@pytest.fixture(scope="module")
def cases():
    rng = random.Random(SEED)
    drawn = []
    while len(drawn) < CASES:
        case = draw_case(rng)
        if not isinstance(case.samples[0][1], NoValue):
            drawn.append(case)
    return drawn


def test_the_expressions_use_every_function(abound):
    table = (abound.root / "runtime/functions/table.h").read_text()
    assert set(re.findall(r"^ +X\(\w+, (\w+)\)", table, re.M)) == {*FUNCTIONS, "pown", "powr"}


def run(abound, cases, options, engine="interp"):
    program = "\n".join(case.query(options) for case in cases)
    results = abound.results(program, "--engine", engine, timeout=1200)
    assert len(results) == len(cases)
    return results


def check_containment(case, result, options):
    for point, value in case.samples:
        where = f"{case.query(options)} at {point}"
        if isinstance(value, NoValue):
            assert not (value.certain and result["defined"]), where
        else:
            assert meet(value, enclosure_at(result, point)), where
            assert meet(value, bracket(result["outputs"][0]["range"])), where


def mean_gap(case, result):
    gap = mp.mpf(0)
    for term in result["outputs"][0]["terms"]:
        weight = mp.mpf(1)
        for (lo, center, hi), power in zip(case.box, term["powers"], strict=True):
            below, above = mp.mpf(center) - lo, mp.mpf(hi) - center
            weight *= (below ** (power + 1) + above ** (power + 1)) / (power + 1) / (below + above)
        lo, hi = map(mp.mpf, term["coefficient"])
        gap += (hi - lo) * weight
    return gap


@pytest.mark.parametrize(
    "options",
    ["method=fast", "method=tight", "method=lagrange", "precision=100"]
    + OF_ONE_DEGREE
    + [f"{method}, precision=100" for method in OF_ONE_DEGREE],
)
def test_bounds_hold_and_most_are_finite(abound, cases, options):
    results = run(abound, cases, options)
    for case, result in zip(cases, results, strict=True):
        check_containment(case, result, options)
    defined = [(case, r) for case, r in zip(cases, results, strict=True) if r["defined"]]
    assert len(defined) > 0.7 * len(cases)
    assert sum(mp.isfinite(mean_gap(*pair)) for pair in defined) > 0.97 * len(defined)


def test_sharp_bounds_hold(abound, cases):
    options = "method=sharp"
    cases = [case for case in cases if len(case.box) == 1]
    for case, result in zip(cases, run(abound, cases, options), strict=True):
        check_containment(case, result, options)


@pytest.mark.parametrize("method", ["method=fast", *OF_ONE_DEGREE])
def test_the_engines_give_identical_bits(abound, cases, method):
    cases = cases if method == "method=fast" else cases[: len(cases) // 8]
    interpreted, compiled = (run(abound, cases, method, e) for e in ("interp", "jit"))
    for case, a, b in zip(cases, interpreted, compiled, strict=True):
        assert (a["engine"], b["engine"]) == ("interp", "jit")
        assert (a["outputs"], a["defined"]) == (b["outputs"], b["defined"]), case.query("")


def test_tight_is_never_wider_than_fast(abound, cases):
    fast, tight = (run(abound, cases, f"method={method}") for method in ("fast", "tight"))
    narrower = 0
    for case, a, b in zip(cases, fast, tight, strict=True):
        assert mean_gap(case, b) <= mean_gap(case, a), case.query("method=tight")
        narrower += mean_gap(case, b) < 0.9 * mean_gap(case, a)
    assert narrower > 0.1 * len(cases)
