"""Brackets of integrals against closed forms and mpmath: they hold, and they are narrow."""

import random
from fractions import Fraction

import mpmath
import pytest
from mpmath import mp, mpf

mp.dps = 70
NAMES = {name: getattr(mpmath, name) for name in dir(mpmath)} | {"abs": abs, "max": max, "min": min}


def exact(text):
    return eval(text.replace("^", "**"), NAMES)


def ends(result):
    return [mpf(end) for end in result["value"]]


def assert_brackets(result, truth, tol=None):
    lo, hi = ends(result)
    assert lo <= truth <= hi, (result, truth)
    if tol is not None:
        assert result["status"] == "ok", result
        assert hi - lo <= mpf(tol) * max(1, abs(truth)), result


def integrate(abound, query, *flags):
    (result,) = abound.results(f"integrate {query}", *flags)
    return result


CLOSED_FORMS = [
    # Smooth, at every scale.
    ("3 for x in [-1, 4]", "15"),
    ("x^40 for x in [-1, 1]", "mpf(2)/41"),
    ("exp(x) for x in [0, 700]", "exp(700) - 1"),
    ("exp(x)*sin(x) for x in [0, 50]", "(exp(50)*(sin(50) - cos(50)) + 1)/2"),
    ("1e5*sin(x) + 3 for x in [-1, 1]", "6"),
    ("exp(-x) for x in [0, 1e300]", "1"),
    ("1/x for x in [1e-20, 1e20]", "40*log(10)"),
    ("1/(1 + x^2) for x in [-1e150, 1e150]", "pi"),
    ("1/(x^2 - x + 1) for x in [0, 100]", "2*(atan(199/sqrt(3)) + pi/6)/sqrt(3)"),
    ("exp(-1e8*(x - 0.37)^2)*1e4 for x in [-50, 50]", "sqrt(pi)"),
    ("exp(x) - 1/cosh(5000*x) for x in [-1, 1]", "2*sinh(1) - pi/5000"),
    ("cos(3000*x) for x in [0, 1]", "sin(3000)/3000"),
    # Derivatives that overflow.
    (
        "exp(x)*(1 + 1/cosh(2000*x)) for x in [0, 1]",
        "e - 1 + quad(lambda x: exp(x)*sech(2000*x), [0, 0.002, 0.02, 0.1])",
    ),
    ("1/x for x in [1e-100, 1]", "100*log(10)"),
    # Kinks and infinite slopes.
    ("abs(sin(x)) for x in [0, 10*pi]", "20"),
    ("max(x, 1 - 2*x) for x in [0, 1]", "mpf(2)/3"),
    ("relu(x - 1/3)^2 for x in [0, 1]", "mpf(8)/81"),
    ("sqrt(1 - x^2) for x in [-1, 1]", "pi/2"),
    ("cbrt(x - 1/3) for x in [0, 1]", "(cbrt(16) - 1)/(4*cbrt(3))"),
    ("x^0.01 for x in [0, 1]", "mpf(100)/101"),
    ("acos(x) for x in [-1, 1]", "pi"),
    # Limits that are no doubles.
    ("1e6*cos(x) for x in [0, pi/2]", "10^6"),
    ("x for x in [0.1, 0.1]", "0"),
    ("x for x in [2, 2]", "0"),
    # Several variables.
    ("x*y^2*z^3 for x in [0, 1], y in [0, 2], z in [-1, 3]", "mpf(80)/3"),
    ("1/(1 + x + y) for x in [0, 1], y in [0, 1]", "3*log(3) - 4*log(2)"),
    ("sqrt(x)*cos(y) for x in [0, 1], y in [0.1, pi/2]", "2*(1 - sin(mpf(1)/10))/3"),
    ("sqrt(x*y) for x in [0, 1], y in [0, 1]", "mpf(4)/9"),
    ("abs(x - 1/3)*abs(y - 2/3) for x in [0, 1], y in [0, 1]", "(mpf(5)/18)^2"),
    ("exp(-sum(w^2)) for w[4] in [-1, 1]", "(sqrt(pi)*erf(1))^4"),
    ("exp(sum(w)/2) for w[7] in [0, 1]", "(2*exp(0.5) - 2)^7"),
    ("sum(w^2) for w[30] in [0, 1]", "10"),
]


@pytest.mark.parametrize(("query", "truth"), CLOSED_FORMS)
def test_closed_forms(abound, query, truth):
    result = integrate(abound, f"{query} with tol=1e-10")
    assert_brackets(result, exact(truth), 1e-10)
    assert result["defined"]


def random_expression(rng, depth):
    """An expression that is analytic on the whole line, with constants that are doubles."""
    if depth == 0:
        return f"({rng.randint(1, 12) / 4}*x + {rng.randint(-8, 8) / 8})"
    a, b = random_expression(rng, depth - 1), random_expression(rng, rng.randrange(depth))
    forms = ["sin({a})", "atan({a})", "tanh({a})", "exp(cos({a}))", "erf({a})", "({a} + {b})"]
    forms += ["({a}*{b})", "({a}/(1 + {b}^2))", "sqrt(1 + {a}^2)", "log(2 + sin({a}))"]
    return rng.choice(forms).format(a=a, b=b)


@pytest.mark.parametrize("seed", range(12))
def test_random_integrands(abound, seed):
    rng = random.Random(seed)
    expression = random_expression(rng, rng.randint(1, 3))
    lo, hi = Fraction(rng.randint(-10, 0), 7), Fraction(rng.randint(1, 10), 9)
    function = eval(f"lambda x: {expression}".replace("^", "**"), NAMES)
    with mp.workdps(25):
        limits = [mpf(end.numerator) / end.denominator for end in (lo, hi)]
        truth = mpmath.quad(function, mpmath.linspace(*limits, 17), method="gauss-legendre")

    # A loose tolerance leaves the remainder, not rounding, to keep the bracket true.
    adaptive = [(tol, f"tol={tol}") for tol in (1e-1, 1e-4, 1e-8, 1e-12)]
    adaptive += [(1e-3, f"tol=1e-3, degree={degree}") for degree in (0, 1, 2, 5)]
    grids = [(None, f"cells={cells}, degree={degree}") for cells in (1, 7) for degree in range(6)]
    query = f"integrate {expression} for x in [{lo}, {hi}] with "
    results = abound.results("\n".join(query + options for _, options in adaptive + grids))
    for (tol, _), result in zip(adaptive + grids, results, strict=True):
        assert_brackets(result, truth, tol)


def rough_expression(rng, depth):
    """An expression in x and y with kinks, infinite slopes and gaps in its domain."""
    if depth == 0:
        return f"({rng.randint(-9, 9) / 5}*{rng.choice('xy')} + {rng.randint(-9, 9) / 10})"
    a, b = rough_expression(rng, depth - 1), rough_expression(rng, rng.randrange(depth))
    forms = ["abs({a})", "max({a}, {b})", "cbrt({a})", "sqrt({a})", "relu({a})^2", "sin({a})"]
    forms += ["({a} - {b})", "({a}*{b})", "abs({a})^1.5", "({a} + 1e-3*tanh(40*{b}))"]
    return rng.choice(forms).format(a=a, b=b)


SEEDS_WITH_NO_VALUE = {2}


@pytest.mark.parametrize("seed", range(20))
def test_all_methods_agree_on_rough_integrands(abound, seed):
    rng = random.Random(seed)
    query = f"integrate {rough_expression(rng, 3)} for x in [-1, 0.9], y in [-0.7, 1] with "
    options = ["tol=0.3", "tol=0.01", "tol=2e-4", "tol=0.03, degree=1", "cells=3", "cells=60"]
    done = abound("run", "--json", "-", input="\n".join(query + each for each in options))
    if seed in SEEDS_WITH_NO_VALUE:
        assert done.returncode == 1 and "no value" in done.stderr
        return
    lows, highs = zip(*map(ends, abound.parse(done)), strict=True)
    assert max(lows) <= min(highs)
    assert highs[2] - lows[2] <= 2e-4 * max(1, abs(lows[2]), abs(highs[2]))


def test_every_gauss_rule_has_the_right_error_term(abound):
    # The remainder of x^2n is known exactly, so any error in a node, weight or factor shows.
    powers = range(2, 65, 2)
    queries = [f"integrate x^{p} for x in [0, 1] with degree={p}, tol=1e-55" for p in powers]
    results = abound.results("\n".join(f"{query}, precision=200" for query in queries))
    for power, result in zip(powers, results, strict=True):
        assert_brackets(result, mpf(1) / (power + 1), "1e-55")


@pytest.mark.parametrize("degree", range(5))
def test_a_grid_converges_at_its_order(abound, degree):
    query = "integrate exp(x)*cos(y) for x in [0, 1], y in [0, 0.7] with degree={}, cells={}\n"
    coarse, fine = abound.results(query.format(degree, 8) + query.format(degree, 16))
    for result in (coarse, fine):
        assert_brackets(result, (mpmath.e - 1) * mpmath.sin(mpf(7) / 10))
        assert result["status"] == "ok"
    assert (coarse["cells"], fine["cells"]) == (64, 256)
    widths = [ends(result)[1] - ends(result)[0] for result in (coarse, fine)]
    assert widths[0] / widths[1] > 0.85 * 2 ** (degree + 1)


def test_a_coefficient_does_not_cancel_across_a_kink(abound):
    for degree in (1, 2, 3):
        result = integrate(abound, f"abs(x) for x in [-1, 1] with cells=1, degree={degree}")
        assert_brackets(result, 1)


def test_many_cells_do_not_pile_up_rounding_errors(abound):
    result = integrate(abound, "exp(x) for x in [0, 1] with cells=100000, degree=4")
    assert_brackets(result, mpmath.e - 1, 4e-15)


def test_cancellation_takes_few_cells(abound):
    result = integrate(abound, "1e7*sin(x) for x in [-1, 1] with tol=1e-7")
    assert_brackets(result, 0, 1e-7)
    assert result["cells"] < 100


def test_a_kink_along_the_diagonal(abound):
    result = integrate(abound, "abs(x - y) for x in [0, 1], y in [0, 1] with tol=1e-7")
    assert_brackets(result, mpf(1) / 3, 1e-7)


@pytest.mark.parametrize(
    ("query", "truth"),
    [
        ("exp(-x^2) for x in [0, pi]", "sqrt(pi)*erf(pi)/2"),
        ("sqrt(x) for x in [0, 2]", "sqrt(32)/3"),
        ("exp(x*y) for x in [0, 1], y in [0, 1]", "ei(1) - euler"),
    ],
)
def test_high_precision(abound, query, truth):
    result = integrate(abound, f"{query} with precision=160, tol=1e-35")
    assert_brackets(result, exact(truth), "1e-35")


@pytest.mark.parametrize(
    ("query", "truth"),
    [
        ("sqrt(x - 0.1) for x in [0.1, 1.1]", "mpf(2)/3"),
        ("sqrt(x) + 5 for x in [-2, 1]", "mpf(17)/3"),
        ("asin(x)*y + 1 for x in [0, 3], y in [0, 2]", "pi"),
    ],
)
def test_only_the_part_with_a_value_counts(abound, query, truth):
    result = integrate(abound, query)
    assert_brackets(result, exact(truth), 1e-9)
    assert not result["defined"]


@pytest.mark.parametrize(
    ("query", "least", "greatest"),
    [
        ("1/x for x in [-1, 2]", "-inf", "inf"),
        ("tan(x) for x in [0, 2]", "-inf", "inf"),
        ("1/(x - y) for x in [0, 1], y in [0, 1]", "-inf", "inf"),
        ("sin(x) for x in [0, inf]", "-inf", "inf"),
        ("1/x^2 for x in [0, 1]", "1e15", "inf"),
        ("-1/x for x in [1, inf]", "-inf", "-50"),
        ("exp(x) for x in [0, 1000]", "1e300", "inf"),
    ],
)
def test_a_divergent_integral_stops_by_itself(abound, query, least, greatest):
    result = integrate(abound, f"{query} with timeout=1000")
    lo, hi = ends(result)
    assert result["status"] == "budget"
    assert lo == -mpmath.inf if least == "-inf" else lo > mpf(least)
    assert hi == mpmath.inf if greatest == "inf" else hi < mpf(greatest)


@pytest.mark.parametrize(
    ("query", "truth"),
    [("1/sqrt(x) for x in [0, 1]", "2"), ("exp(-x^2) for x in [-inf, inf]", "sqrt(pi)")],
)
def test_an_improper_integral_gets_a_close_lower_bound(abound, query, truth):
    result = integrate(abound, query)
    assert_brackets(result, exact(truth))
    assert exact(truth) - ends(result)[0] < 1e-8


def test_a_tolerance_below_rounding_stops_by_itself(abound):
    result = integrate(abound, "exp(x) for x in [0, 1] with tol=1e-30, timeout=1000")
    assert_brackets(result, mpmath.e - 1)
    assert result["status"] == "budget"
    assert ends(result)[1] - ends(result)[0] < 1e-14


@pytest.mark.parametrize(
    ("query", "least", "greatest"),
    [
        ("interval(1, 2)*exp(x) for x in [0, 1]", "e - 1", "2*(e - 1)"),
        ("x for x in [0, interval(1, 2)]", "0.5", "2"),
    ],
)
def test_an_unknown_constant_leaves_its_own_width(abound, query, least, greatest):
    lo, hi = ends(integrate(abound, f"{query} with timeout=1000"))
    assert exact(least) - 0.1 < lo <= exact(least)
    assert exact(greatest) <= hi < exact(greatest) + 0.1


@pytest.mark.parametrize(
    ("options", "cells", "reason"),
    [
        ("", 100, "timeout"),
        (", memory=0.001", mpmath.inf, "memory"),
        (", cells=100000", 1, "timeout"),
    ],
)
def test_a_budget_leaves_a_true_bracket(abound, options, cells, reason):
    query = f"integrate abs(x - y) for x in [0, 1], y in [0, 1] with tol=1e-15{options}"
    (result,) = abound.parse(abound.search(query, cells))
    assert (result["status"], result["reason"]) == ("budget", reason)
    assert_brackets(result, mpf(1) / 3)
    assert ends(result)[1] - ends(result)[0] <= 1


def test_threads_and_engines_agree(abound):
    program = """
        integrate abs(x - y)*exp(x) for x in [0, 1], y in [0, 1] with tol=1e-8
        integrate cos(sum(w)) for w[6] in [0, 2] with degree=12
        integrate sqrt(x + y) for x in [0, 1], y in [0, 1] with precision=80, tol=1e-12
        integrate sin(x*y) for x in [0, 1], y in [0, 1] with cells=150
    """
    flags = [("--threads", 1, "--engine", "interp"), ("--threads", 3, "--engine", "jit")]
    one, other = ([r["value"] for r in abound.results(program, *each)] for each in flags)
    assert one == other


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("log(x) for x in [-2, -1]", "no value"),
        ("log(x) for x in [-1, -1]", "no value"),
        ("exp(-x) for x in [0, inf] with cells=4", "finite limits"),
        ("sum(w) for w[5] in [0, 1] with cells=1000", "cells"),
    ],
)
def test_errors(abound, query, message):
    done = abound("-e", f"integrate {query}")
    assert done.returncode == 1
    assert ":1:" in done.stderr and message in done.stderr


@pytest.mark.parametrize(
    ("query", "truth"),
    [
        ("exp(1000 - 1000/x)/x^2 for x in [0, 1]", "mpf(1)/1000"),
        ("exp(2000 - 1000*x) for x in [2, inf]", "mpf(1)/1000"),
        ("sigmoid(1000 - x) for x in [1000, inf]", "log(2)"),
    ],
)
def test_a_constant_in_an_exponent_may_pass_the_doubles(abound, query, truth):
    result = integrate(abound, query)
    assert result["status"] == "ok"
    assert_brackets(result, exact(truth), 1e-9)
