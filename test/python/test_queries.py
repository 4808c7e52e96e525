"""Every query from Python, with the results that the command line gives."""

import json
import os
import pickle
import subprocess
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import abound

EXECUTABLE = os.path.join(os.environ.get("ABOUND_BUILD", "build"), "bin", "abound")
DISC = {"subject_to": lambda x, y: x**2 + y**2 <= 1}
SQUARE = ((-1, 1), (-1, 1))
IN_DISC = "for x in [-1, 1], y in [-1, 1] subject to x^2 + y^2 <= 1"
QUERIES = {
    "bound [sin(x*y), x] for x in [0, 1] at 0, y in [1, 2] at 2": lambda: abound.bound(
        lambda x, y: [np.sin(x * y), x], (0, 1), (1, 2), center=(0, 2)
    ),
    "bound exp(x) for x in (0, 1] with method=sharp": lambda: abound.bound(
        np.exp, (abound.Open(0), 1), method="sharp"
    ),
    f"minimize x + 2*y {IN_DISC}": lambda: abound.minimize(lambda x, y: x + 2 * y, *SQUARE, **DISC),
    f"maximize x*y {IN_DISC}": lambda: abound.maximize(lambda x, y: x * y, *SQUARE, **DISC),
    f"range x - y {IN_DISC}": lambda: abound.range(lambda x, y: x - y, *SQUARE, **DISC),
    f"prove x + y < 1 {IN_DISC}": lambda: abound.prove(lambda x, y: x + y < 1, *SQUARE, **DISC),
    f"integrate 1 {IN_DISC} with tol=1/1000": lambda: abound.integrate(
        lambda x, y: 1, *SQUARE, tol=Fraction(1, 1000), **DISC
    ),
    "integrate 1/x for x in [1, inf] with trace=true": lambda: abound.integrate(
        lambda x: 1 / x, (1, np.inf), trace=True
    ),
    "jensen exp(x) for x ~ beta(2, 5) with degree=6": lambda: abound.jensen(
        np.exp, abound.beta(2, 5), degree=6
    ),
    "descend cosh(w - 1) for w from 3 with steps=4": lambda: abound.descend(
        lambda w: np.cosh(w - 1), 3, steps=4
    ),
    "print sqrt([2, pi])": lambda: abound.print(np.sqrt(abound.exact([2, abound.pi]))),
}


def as_json(value):
    if isinstance(value, dict):
        return {name: as_json(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(each) for each in value]
    return str(value) if value in (np.inf, -np.inf) else value


@pytest.mark.parametrize("text", QUERIES)
def test_the_fields_are_those_of_the_json_and_survive_pickling(text):
    done = subprocess.run([EXECUTABLE, "--json", "-e", text], capture_output=True, text=True)
    expected = json.loads(done.stdout)
    traced, (written,) = QUERIES[text](), abound.run(text)
    for result in (traced, written, pickle.loads(pickle.dumps(traced))):
        for name in expected.keys() - {"file", "line", "seconds", "lowering_seconds", "message"}:
            assert as_json(getattr(result, name)) == expected[name], name
        assert bool(result) == (done.returncode == 0)
    assert repr(pickle.loads(pickle.dumps(traced))) == repr(traced)
    shown = subprocess.run([EXECUTABLE, "-e", text], capture_output=True, text=True)
    assert repr(written) == shown.stdout.rstrip()


def test_every_query_of_the_language_is_a_function():
    usage = subprocess.run([EXECUTABLE, "repl"], input=":help\n", capture_output=True, text=True)
    keywords = [line.split()[0] for line in usage.stdout.splitlines() if " f(" in line]
    assert len(keywords) > 8
    assert [word for word in keywords if not hasattr(abound, word)] in ([], ["def"])


def test_a_point_has_an_entry_for_each_parameter():
    target = np.arange(6.0).reshape(2, 3)
    result = abound.minimize(
        lambda a, W: (a - 1) ** 2 + np.sum((W - target) ** 2), (-9, 9), (np.zeros(3), [[9], [9]])
    )
    a, W = result.point
    assert isinstance(a, float) and a == pytest.approx(1) and np.allclose(W, target)
    assert 0 in result.value and result.reason is None


def test_some_elements_of_an_end_may_be_infinite():
    result = abound.minimize(lambda w: np.sum((w + 1e6) ** 2), ([-np.inf, 0], [0, np.inf]))
    assert 1e12 in result.value and result.value.width < 1e4 and result.point[0][0] == -1e6


def test_more_bits_give_decimals_and_exact_points():
    result = abound.minimize(
        lambda x: (x - Fraction(1, 3)) ** 2 + 1, (0, 1), precision=200, tol=1e-50
    )
    assert isinstance(result.value.lo, Decimal) and 1 in result.value
    assert abs(result.point[0] - Fraction(1, 3)) < 1e-25
    enclosure = abound.bound(np.exp, (0, Fraction(1, 3)), center=0, precision=200)
    assert Decimal("0.5") in enclosure.terms[(2,)] and enclosure.terms[(1,)] == (1, 1)
    assert enclosure.lower(0.25) < np.exp(0.25) < enclosure.upper(0.25) < 1.3


def test_bounds_at_points_round_outward_and_know_their_region():
    enclosure = abound.bound(lambda x: x / 3, (0, 1), center=0)
    lo, hi = enclosure.at(np.array([1, 0.7, 2, -np.inf]))
    assert Fraction(lo[0]) < Fraction(1, 3) < Fraction(hi[0]) and hi[0] - lo[0] < 2e-16
    assert Fraction(lo[1]) < Fraction(0.7) / 3 < Fraction(hi[1])
    assert list(lo[2:]) == [-np.inf] * 2 and list(hi[2:]) == [np.inf] * 2
    assert enclosure.terms[(2,)] == (0, 0) and list(enclosure.terms) == [(0,), (1,)]
    with pytest.raises(KeyError):
        enclosure.terms[(3,)]
    with pytest.raises(abound.Error, match="rounded"):
        enclosure.lower(Fraction(1, 3))


def test_bounds_of_tensors_at_many_points():
    def f(w, t):
        return np.tanh(np.outer(w, w) * t)

    rng = np.random.default_rng(0)
    w, t = rng.uniform(0, 0.1, (50, 3)), rng.uniform(1, 2, 50)
    lo, hi = abound.bound(f, (np.zeros(3), 0.1), (1, 2)).at(w, t)
    truth = np.array([f(*point) for point in zip(w, t, strict=True)])
    assert lo.shape == (50, 3, 3) and np.all(lo <= truth) and np.all(truth <= hi)
    assert np.max(hi - lo) < 0.01


@pytest.mark.parametrize("engine", ["interp", "jit"])
def test_a_kernel_gives_on_arrays_what_it_gives_on_each_region(engine):
    def f(w, t, scale):
        return scale * np.log(t) * np.sin(w)

    k = abound.kernel(f, shapes=[2, ()], given={"scale": 2}, engine=engine)
    w, t = np.random.default_rng(0).normal(size=(700, 1, 2)), np.array([0, 1, 2.0])
    batch = pickle.loads(pickle.dumps(k((w, w + 0.5), (t, t + 1), scale=[2, 3])))
    assert (batch.batch, batch.engine, batch.range.lo.shape) == ((700, 3), engine, (700, 3, 2))
    assert batch.defined.tolist() == [[False, True, True]] * 700
    for i, j in [(0, 1), (511, 2), (699, 1)]:
        one = abound.call(k, (w[i, 0], w[i, 0] + 0.5), (t[j], t[j] + 1), scale=[2, 3])
        assert np.array_equal(one.center[0], batch.center[0][i, j])
        assert np.array_equal(one.range, np.array(batch.range)[:, i, j])
        for powers, coefficient in batch.terms.items():
            assert np.array_equal(one.terms[powers], np.array(coefficient)[:, i, j])
    lo, hi = batch.at(w + 0.1, t + 0.75)
    truth = f(w + 0.1, t[:, None] + 0.75, np.array([2, 3]))
    assert np.all(lo <= truth) and np.all(truth <= hi) and np.max((hi - lo)[:, 2]) < 0.2


def test_a_kernel_takes_no_regions_and_one():
    k = abound.kernel(np.exp, degree=1)
    assert k((np.empty(0), np.empty(0))).terms[(1,)].lo.shape == (0,)
    assert k((0, 0)).terms[(0,)] == (1, 1) and k((0, np.inf)).range == (1, np.inf)


def test_a_kernel_overwrites_an_earlier_result_whole():
    k = pickle.loads(pickle.dumps(abound.kernel(np.exp)))
    first = k((np.zeros(9), 1))
    memory, _ = first.terms[(0,)].lo, first.range
    second = pickle.loads(pickle.dumps(k))((np.ones(9), 3), out=first)
    assert second is first and np.shares_memory(second.terms[(0,)].lo, memory)
    assert np.all(second.center[0] == 2) and np.allclose(second.range.hi, np.exp(3))
    assert np.allclose(second.at(2), np.exp(2))


def test_sympy_expressions_stand_for_functions():
    x, y, a = sympy.symbols("x y a")
    piecewise = sympy.Piecewise((sympy.log(x), x > 1), (x - 1, True))
    assert -0.5 in abound.integrate(piecewise, (0, 1)).value
    assert 2 in abound.integrate(sympy.sin(x), (0, sympy.pi)).value
    assert abound.minimize(y - x, (0, 1), (0, 5)).point == (1, 0)
    assert abound.minimize(y - x, (y, 0, 1), (x, 0, 5)).point == (0, 5)
    assert abound.minimize(sympy.Lambda((y, x), y - x), (0, 1), (0, 5)).point == (0, 5)
    assert 2 in abound.maximize(x + y, (-2, 2), (-2, 2), subject_to=[x**2 + y**2 <= 2]).value
    assert abound.prove(sympy.exp(x) >= 1 + x, (-sympy.oo, 1), timeout=5).status != "refuted"
    assert abound.prove(sympy.Implies(x > 1, sympy.sqrt(x) < x + sympy.Rational(1, 9)), (-1, 9))
    assert abound.bound(sympy.Matrix([x, x**2]), (0, 1)).shape == (2, 1)
    assert abound.kernel(a * x**2, given="a")((0, 1), a=3).terms[(2,)] == (3, 3)
    assert 0.5 in abound.jensen(x, abound.uniform(0, 1)).expectation
    assert abound.descend((x - 2) ** 2, 0).point[0] == pytest.approx(2)
    assert repr(abound.range(x**2, (1, 2))).startswith("min x**2")
    with pytest.raises(TypeError, match="besselj"):
        abound.bound(sympy.besselj(0, x), (0, 1))
    with pytest.raises(TypeError, match="one region each"):
        abound.bound(x * y, (0, 1))


def test_sympy_names_are_not_taken_on_trust():
    x, y = sympy.symbols("x y")
    with pytest.raises(TypeError, match="gamma"):
        abound.bound(sympy.Function("gamma")(x), (1, 2))
    assert tuple(abound.maximize(sympy.Lambda((x, y), x), (y, 0, 1), (x, 0, 5)).value) == (5, 5)


def test_ends_may_be_infinite_in_part():
    for ends in ([2**60, np.inf], [Fraction(2**60), Decimal("inf")], (np.int64(2**60), sympy.oo)):
        assert abound.bound(lambda x: x, (0, ends)).range.hi.tolist() == [2**60, np.inf]
    assert abound.bound(lambda x: x, (sympy.Matrix([0, 1]), 2)).range.lo.tolist() == [[0], [1]]


def test_files_are_written_whole(tmp_path):
    def loss(file, b):
        return np.sum((file - 1) ** 2) + b**2

    result = abound.descend(loss, np.zeros(2), 1, save=tmp_path / "w.npz", plot=tmp_path / "w.svg")
    assert np.array_equal(np.load(tmp_path / "w.npz")["file"], result.point[0])
    assert "<svg" in (tmp_path / "w.svg").read_text() and "<svg" in result._repr_html_()
    assert len(list(tmp_path.iterdir())) == 2
    with pytest.raises(OSError, match="cannot write"):
        abound.bound(np.exp, (0, 1), plot=tmp_path / "absent" / "p.svg")


def test_a_name_stays_text_in_a_notebook():
    shown = abound.bound(sympy.Symbol("<script>"), (0, 1))._repr_html_()
    assert "<script>" not in shown and "&lt;script&gt;" in shown


@pytest.mark.parametrize(
    ("query", "error", "says"),
    [
        (lambda: abound.bound(np.exp, (0, np.nan)), abound.Error, "NaN"),
        (lambda: abound.bound(np.exp, (1, 0)), abound.Error, "wrong order"),
        (lambda: abound.bound(np.exp, (np.inf, np.inf)), abound.Error, "cannot start at inf"),
        (lambda: abound.bound(np.exp, ([np.nan, -np.inf], 1)), abound.Error, "NaN"),
        (lambda: abound.bound(np.sin, (0, [2**60 + 1, np.inf])), abound.Error, "rounded"),
        (lambda: abound.bound(np.sin, (0, [Fraction(1, 3), np.inf])), abound.Error, "rounded"),
        (lambda: abound.bound(np.sin, (0, [abound.pi, np.inf])), abound.Error, "rounded"),
        (lambda: abound.kernel(np.sin)((0, 10**400)), abound.Error, "rounded"),
        (lambda: abound.kernel(np.sin)((0, [np.int64(2**60 + 1), 0.5])), abound.Error, "rounded"),
        (lambda: abound.bound(np.exp, (np.zeros(2), np.ones(3))), abound.Error, "shapes"),
        (lambda: abound.bound(np.exp, (np.zeros(0), 1)), abound.Error, "at least one element"),
        (lambda: abound.bound(np.exp, (np.zeros((1,) * 9), 1)), abound.Error, "axes"),
        (lambda: abound.bound(np.exp, (0, 1), center=2), abound.Error, "outside"),
        (lambda: abound.bound(np.hypot, (0, 1), (0, 1), center=0), TypeError, "one entry for each"),
        (lambda: abound.bound(np.exp, 0, 1), TypeError, "pair"),
        (lambda: abound.bound(np.exp), TypeError, "needs a region"),
        (lambda: abound.bound(2, (0, 1)), TypeError, "takes a function"),
        (lambda: abound.bound(np.exp, (0, 1), order=2), TypeError, "no option 'order'.* degree"),
        (lambda: abound.bound(np.exp, (0, 1), degree=99), abound.Error, "from 0 to 64"),
        (lambda: abound.bound(np.exp, (0, 1), degree=1.5), abound.Error, "whole"),
        (lambda: abound.bound(np.exp, (0, 1), method="best"), abound.Error, "fast, tight"),
        (lambda: abound.bound(np.exp, (0, 1), engine="gpu"), abound.Error, "interp"),
        (lambda: abound.integrate(np.exp, (0, 1), tol=np.nan), abound.Error, "finite"),
        (lambda: abound.minimize(np.exp, (np.zeros(2), 1)), ValueError, "scalar"),
        (lambda: abound.minimize(np.exp, (0, 1), subject_to=np.sin), TypeError, "comparison"),
        (
            lambda: abound.integrate(np.exp, (0, 1), subject_to=lambda x: x == 1),
            abound.Error,
            "equation",
        ),
        (lambda: abound.prove(lambda x: [], (0, 1)), abound.Error, "needs"),
        (lambda: abound.jensen(np.exp, (0, 1)), TypeError, "uniform"),
        (lambda: abound.jensen(np.exp, abound.uniform(1, 0)), abound.Error, "."),
        (lambda: abound.jensen(np.exp, abound.beta([1, 2], 1)), abound.Error, "scalars"),
        (lambda: abound.interval(2, 1), abound.Error, "empty"),
        (lambda: abound.descend(np.log, -1), abound.Error, "start"),
        (lambda: abound.kernel(np.exp)(([0, np.nan], 1)), abound.Error, "region 1 has a NaN"),
        (lambda: abound.kernel(np.exp)((0, 1), center=[0, 1, 2]), abound.Error, "region 2"),
        (lambda: abound.kernel(np.exp, shapes=[3])((np.zeros(2), 1)), abound.Error, "shapes"),
        (lambda: abound.kernel(np.exp, precision=99)((0, 1)), abound.Error, "abound.call"),
        (lambda: abound.kernel(lambda x, a: x, given="a")((0, 1)), TypeError, "given"),
        (lambda: abound.kernel(lambda x, out: x, given="out"), TypeError, "option of each call"),
        (lambda: abound.run("print 1 +"), abound.Error, "<program>:1:10"),
        (lambda: abound.run("let t = 1", t=2), abound.Error, "outside the program"),
        (lambda: abound.run("bound log(x) for x in [-2, -1]"), abound.Error, "<program>:1:7"),
    ],
)
def test_bad_input_gets_a_clear_exception(query, error, says):
    with pytest.raises(error, match=says):
        query()


def test_limits_of_an_integral_may_depend_on_earlier_parameters():
    found = abound.integrate(lambda x, y: x * y, (0, 1), (0, lambda x: x)).value
    assert Fraction(1, 8) in found and found.hi - found.lo < 1e-9
    assert 1 in abound.integrate(lambda x, y: np.exp(-y), (0, np.inf), (lambda x: x, np.inf)).value
    with pytest.raises(TypeError, match="first parameter"):
        abound.integrate(lambda x: x, (0, lambda: 1))


def test_expectations_over_infinite_supports():
    for distribution, square in ((abound.normal(1, 2), 5), (abound.exponential(2), 0.5)):
        found = abound.jensen(lambda x: x**2, distribution).expectation
        assert square in found and found.hi - found.lo < 1e-8


def test_solve_gives_a_box_for_each_parameter():
    found = abound.solve(lambda w, z: [w**2 == [1, 4], z == w.sum()], (np.zeros(2), 3), (-9, 9))
    ((w, z),) = (each.box for each in found.solutions if each.unique)
    assert found and np.all((w.lo <= [1, 2]) & (w.hi >= [1, 2])) and 3 in z
    assert pickle.loads(pickle.dumps(found)).solutions[0].point[1] == pytest.approx(3)
    u, v = sympy.symbols("u v")
    assert len(abound.solve(sympy.Eq(u**2, 2) & sympy.Eq(u, v), *[(-2, 2)] * 2).solutions) == 2


def test_equations_are_constraints():
    circle = {"subject_to": lambda x, y: x**2 + y**2 == 1}
    found = abound.maximize(lambda x, y: 3 * x + 4 * y, *SQUARE, **circle)
    assert (
        found
        and 5 in found.value
        and all(x in side for x, side in zip(found.point, found.box, strict=True))
    )
    found = abound.maximize(lambda x, y: x + y, *SQUARE, within=0.125, **circle)
    assert 1.5 in found.value and found.box is None


def test_a_wide_region_is_no_larger_than_the_proven_one():
    (side,) = abound.bound(np.exp, (2.0**-100, 1), precision=64).region
    assert Fraction(side.lo) == Fraction(1, 2**100)


def test_a_kernel_may_take_its_regions_from_the_result_that_it_overwrites():
    square = abound.kernel(lambda x: x * x, degree=1)
    first = square((np.array([2.0]), np.array([3.0])))
    lo, hi = (float(end[0]) for end in first.terms[(1,)])
    second = square(first.terms[(1,)], out=first)
    assert (second.range.lo[0], second.range.hi[0]) == (lo * lo, hi * hi)
