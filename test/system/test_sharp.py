"""method=sharp against mpmath: it holds everywhere, and is as narrow as it says."""

import random

import mpmath
import pytest
from mpmath import mp, mpf


def real(y):
    if isinstance(y, mpmath.mpc) or not mp.isfinite(y):
        raise ArithmeticError
    return y


NAMES = {
    name: getattr(mp, name) for name in ["exp", "sin", "cos", "tan", "atan", "tanh", "erf"]
} | {
    "log": lambda x: real(mp.log(x)),
    "sqrt": lambda x: real(mp.sqrt(x)),
    "abs": abs,
    "max": max,
    "relu": lambda x: max(x, 0),
    "softplus": lambda x: mp.log1p(mp.exp(x)),
}


@pytest.fixture(autouse=True)
def _precision():
    with mp.workprec(400):
        yield


def value(expression, x):
    """The expression at x, or None where it has no real value."""
    try:
        return mpf(eval(expression.replace("^", "**"), dict(NAMES), {"x": x}))
    except ArithmeticError:
        return None


def query(expression, lo, hi, center, options="", method="sharp"):
    return f"bound {expression} for x in [{lo}, {hi}] at {center} with method={method}{options}\n"


def coefficients(result, output=0):
    terms = result["outputs"][output]["terms"]
    found = {term["powers"][0]: [mpf(end) for end in term["coefficient"]] for term in terms}
    return [found.get(j, [mpf(0), mpf(0)]) for j in range(result["degree"] + 1)]


def top_width(result):
    lo, hi = coefficients(result)[-1]
    return hi - lo


def grid(lo, hi, center, steps=64):
    lo, hi = max(mpf(lo), -50), min(mpf(hi), 50)
    near = [center + (end - center) * mpf(2) ** -shift for end in (lo, hi) for shift in (9, 30)]
    return [lo + (hi - lo) * i / steps for i in range(steps + 1)] + near


def assert_holds(expression, lo, hi, result, output=0):
    center = mpf(result["center"][0])
    for x in grid(lo, hi, center):
        if (y := value(expression, x)) is None:
            continue
        least = greatest = 0
        for j, ends in enumerate(coefficients(result, output)):
            if power := (x - center) ** j:
                least += min(end * power for end in ends)
                greatest += max(end * power for end in ends)
        assert least <= y <= greatest, (expression, x)


def sampled_width(expression, lo, hi, center, degree):
    taylor = mp.taylor(lambda x: value(expression, x), mpf(center), degree)[:degree]
    remainders = [
        (y - mp.polyval(taylor[::-1] or [0], x - center)) / (x - center) ** degree
        for x in grid(lo, hi, center, 600)
        if x != center and (y := value(expression, x)) is not None
    ]
    return max(remainders) - min(remainders)


@pytest.mark.parametrize(
    ("expression", "lo", "hi", "center", "degree"),
    [
        ("exp(x)/(x + 2)", -1, 1, 0, 2),
        ("exp(x)/(x + 2)", 1, 1 + 2**-30, 1, 4),
        ("exp(sin(x))*cos(3*x)", -2, 1, -0.5, 1),
        ("tanh(x^2 - x)/(2 + cos(x))", 0, 2, 2, 6),
        ("x*sin(x) - x", -10, 10, 0, 0),
        ("abs(x)*exp(x)", -1, 2, 0.5, 2),
        ("max(sin(x), x^2)", -1, 2, 0.25, 3),
        ("x*sqrt(1 - x^2)", -1, 1, 0.25, 2),
        ("sqrt(x)*cos(x)", -1, 3, 1, 2),
    ],
)
def test_is_within_the_slack_of_the_narrowest(abound, expression, lo, hi, center, degree):
    arguments = (expression, float(lo).hex(), float(hi).hex(), center, f", degree={degree}")
    sharp, tight = abound.results(query(*arguments) + query(*arguments, method="tight"))
    assert sharp["status"] == "ok"
    assert sharp["slack"] <= 0.01
    assert_holds(expression, lo, hi, sharp)
    # A grid can only fall short of the true range.
    assert top_width(sharp) <= 1.011 * sampled_width(expression, lo, hi, center, degree)
    assert top_width(sharp) <= top_width(tight)


@pytest.mark.parametrize(("slack", "precision"), [(1e-7, 53), (1e-20, 120)])
def test_reaches_a_small_slack(abound, slack, precision):
    options = f", slack={slack}, precision={precision}"
    (result,) = abound.results(query("exp(x)/(x + 2)", 0, 1, 0, options))
    assert result["status"] == "ok"
    # The remainder rises from the Taylor coefficient 1/8 to its value at 1.
    narrowest = mp.e / 3 - mpf(3) / 4 - mpf(1) / 8
    assert narrowest <= top_width(result) <= narrowest * (1 + mpf(slack))


@pytest.mark.parametrize(
    ("expression", "lo", "hi", "center"),
    [
        ("abs(x)*exp(x)", -1, 2, 0),
        ("sqrt(x)*cos(x)", 0, 3, 0),
        ("tan(x)", 0, 3, 1),
        ("x*log(x)", 0, 3, 1),
        ("exp(x)", 0, "inf", 1),
    ],
)
def test_says_so_if_the_remainder_has_no_bound(abound, expression, lo, hi, center):
    (result,) = abound.results(query(expression, lo, hi, center))
    assert result["status"] == "budget"
    assert_holds(expression, lo, hi, result)


def test_finds_a_quadratic_bound_on_the_whole_line(abound):
    expression = "sin(x)/(1 + x^2)"
    (result,) = abound.results(query(expression, "-inf", "inf", 1))
    assert result["status"] == "ok"
    assert_holds(expression, "-inf", "inf", result)
    assert 0 < top_width(result) <= 1.02 * sampled_width(expression, -50, 50, 1, 2)


def test_accepts_a_remainder_that_is_constant(abound):
    program = query("(x + 0.1)^2/3", -1, 1, 0) + query("x^3 - x", -1, 1, 0, ", degree=5")
    for result in abound.results(program):
        assert (result["status"], result["slack"]) == ("ok", 0)
        assert top_width(result) < 1e-15


def test_refines_every_output_of_a_tensor(abound):
    (result,) = abound.results(query("softmax([1, 2, -1]*x)", -1, 1, 0))
    assert result["status"] == "ok"
    for output, weight in enumerate([1, 2, -1]):
        expression = f"exp({weight}*x)/(exp(x) + exp(2*x) + exp(-x))"
        assert_holds(expression, -1, 1, result, output)
        lo, hi = coefficients(result, output)[2]
        assert hi - lo <= 1.011 * sampled_width(expression, -1, 1, 0, 2)


def test_holds_for_every_value_of_an_unknown_constant(abound):
    (result,) = abound.results(query("exp(interval(1, 1.5)*x)/(x + 2)", -1, 1, 0.25))
    for constant in (1, 1.25, 1.5):
        assert_holds(f"exp({constant}*x)/(x + 2)", -1, 1, result)


def test_holds_when_the_time_runs_out(abound):
    (result,) = abound.results(query("sin(5*x)/(x + 2)", -1, 1, 0, ", timeout=1e-9"))
    assert (result["status"], result["reason"]) == ("budget", "timeout")
    assert_holds("sin(5*x)/(x + 2)", -1, 1, result)


def random_expression(rng, depth):
    if depth == 0:
        return rng.choice(["x", "x", "(x - 0.5)", "(2*x + 1)"])
    a, b = random_expression(rng, depth - 1), random_expression(rng, rng.randrange(depth))
    function = rng.choice(["abs", "relu", "sqrt", "log", "sin", "atan", "tanh", "erf", "softplus"])
    return rng.choice(
        [f"{function}({a})"] * 3 + [f"({a} {sign} {b})" for sign in "+*/"] + [f"max({a}, {b})"]
    )


def test_holds_with_kinks_and_domain_ends(abound):
    rng, cases = random.Random(7), []
    while len(cases) < 150:
        expression = random_expression(rng, rng.randint(1, 3))
        lo = rng.randrange(-8, 5) / 4
        hi = lo + rng.choice([0.5, 1, 2, 4])
        center = lo + (hi - lo) * rng.choice([0, 0.25, 0.5, 1])
        if value(expression, mpf(center)) is not None:
            cases.append((expression, lo, hi, center, f", degree={rng.choice([0, 1, 2, 2, 3, 5])}"))
    results = abound.results("".join(query(*case) for case in cases))
    for (expression, lo, hi, *_), result in zip(cases, results, strict=True):
        assert_holds(expression, lo, hi, result)
    assert sum(result["status"] == "ok" for result in results) > 75
