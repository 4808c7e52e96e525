"""Removable singularities and values near ends, many of them drawn from a seed."""

import os
import random
from fractions import Fraction

import pytest
from brackets import DELICATE, assert_holds, exact
from expressions import NoValue, bracket, draw, enclosure_at, meet
from mpmath import iv, mp

SEED = int(os.environ.get("ABOUND_SEED", 1))
CASES = int(os.environ.get("ABOUND_CASES", 150)) // 3


def assert_encloses(result, point, value):
    assert value in enclosure_at(result, point)
    assert value in bracket(result["outputs"][0]["range"])


# Each is a multiple of t^order near 0, and has no other zero for |t| <= 1/2.
VANISHING = [
    ("sin({t})", 1, lambda t: iv.sin(t)),
    ("(exp({t}) - 1)", 1, lambda t: iv.exp(t) - 1),
    ("log(1 + {t})", 1, lambda t: iv.log(1 + t)),
    ("{t}", 1, lambda t: t),
    ("(sqrt(1 + {t}) - 1)", 1, lambda t: iv.sqrt(1 + t) - 1),
    ("(1 - cos({t}))", 2, lambda t: 1 - iv.cos(t)),
    ("(exp({t}) - 1 - {t})", 2, lambda t: iv.exp(t) - 1 - t),
    ("(tan({t}) - sin({t}))", 3, lambda t: iv.tan(t) - iv.sin(t)),
]


def draw_quotient(rng):
    """Its text in t, and its function."""
    below = rng.choice(VANISHING)
    above = [rng.choice(VANISHING)]
    while sum(order for _, order, _ in above) < below[1]:
        above.append(rng.choice(VANISHING))
    text = "*".join(each for each, _, _ in above) + "/" + below[0]
    return text, lambda t: iv.fprod(f(t) for _, _, f in above) / below[2](t)


@pytest.mark.parametrize("options", ["", ", method=tight", ", precision=100"])
def test_removable_singularities_are_crossed(abound, options):
    rng, cases = random.Random(SEED), []
    for _ in range(CASES):
        text, function = draw_quotient(rng)
        point, size = rng.choice([0, 0, 1, -0.75]), 2.0 ** -rng.choice([2, 3, 6, 20])
        lo, hi = point - size * rng.choice([0, 0.5, 1]), point + size
        center, degree = rng.choice([point, hi, (lo + hi) / 2]), rng.choice([0, 1, 2, 3, 6])
        query = f"bound {text.format(t=f'(x - {point})')} for x in [{lo.hex()}, {hi.hex()}]"
        query += f" at {float(center).hex()} with degree={degree}{options}"
        cases.append((query, function, point, lo, hi, degree))
    results = abound.results("\n".join(case[0] for case in cases))
    for (query, function, point, lo, hi, degree), result in zip(cases, results, strict=True):
        assert not result["defined"]
        for x in [
            lo,
            hi,
            point + (hi - point) * 2.0**-20,
            *(rng.uniform(lo, hi) for _ in range(5)),
        ]:
            if x == point:
                continue
            found = enclosure_at(result, [iv.mpf(x)])
            value = function(iv.mpf(x) - point)
            assert meet(value, found) and meet(value, bracket(result["outputs"][0]["range"])), query
            assert found.delta < 50 * (hi - lo) ** (degree + 1) + 1e-9, query


@pytest.mark.parametrize(
    "subject, region, value",
    [
        ("y*sin(x)/x", "x in [-0.01, 0.01], y in [2, 2.001]", 2),
        ("sin(x*y)/(x*y)", "x in [-0.01, 0.01], y in [1, 2]", 1),
        ("1/x - 1/sin(x)", "x in [-0.001, 0.001]", 0),
        ("(1 + x)^(1/x)", "x in [-0.0001, 0.0001]", mp.e),
        ("sin(x)/(x - pi)", "x in [3.14, 3.15]", -1),
        ("(x^2 - 7*x + 12)/(x^2 - 9*x + 20)", "x in [3.9999, 4.0001]", -1),
        ("(x^2 - 2)/(x - sqrt(2))", "x in [1.414, 1.415]", 2 * mp.sqrt(2)),
        ("where(x == 0, 1, sin(x)/x)", "x in [-0.01, 0.01]", 1),
        ("mean(tanh(x)/x)", "x[3000] in [-0.01, 0.01]", 1),
        ("x*log(x)", "x in [0, 0.0001] at 0", 0),
        ("x*gamma(x)", "x in [-0.0001, 0.0001]", 1),
    ],
)
def test_other_forms_have_narrow_ranges(abound, subject, region, value):
    (result,) = abound.results(f"bound {subject} for {region} with degree=0")
    assert_holds(result["outputs"][0]["range"], value, 0.02)


def test_a_pole_is_not_removed(abound):
    for subject in ("sin(x)/x^2", "(sin(x) + 1e-300)/x", "sin(x)/(x - 1e-300)", "1/x - 1/sin(2*x)"):
        (result,) = abound.results(f"bound {subject} for x in [-1, 1] with degree=0")
        assert result["outputs"][0]["range"] == ["-inf", "inf"]


def test_a_kernel_crosses_a_removable_singularity(abound):
    program = (
        "kernel k = bound (exp(a*x) - 1)/x for x given a\ncall k for x in [-0.5, 0.5] given a = 2"
    )
    interpreted, compiled = (abound.results(program, "--engine", e)[1] for e in ("interp", "jit"))
    assert interpreted["outputs"] == compiled["outputs"]
    constant, slope, top = (term["coefficient"] for term in compiled["outputs"][0]["terms"])
    assert_holds(constant, 2, 1e-15)
    assert_holds(slope, 2, 1e-15)
    assert_holds(top, mp.mpf(4) / 3, 0.6)


def test_the_warning_says_where_the_limit_is(abound):
    done = abound("run", "-", input="bound log(x)/(x - 1) for x in [0.5, 2]")
    assert "it has the limit 1 at x = 1" in done.stderr


def test_a_center_with_no_limit_is_refused(abound):
    for query in ("1/x for x in [-1, 1] at 0", "sqrt(x) for x in [-1, 1] at -1"):
        assert "no value at the center" in abound("run", "-", input=f"bound {query}").stderr


# What the two arguments of a drawn expression may be.
STRETCHES = [
    ("1/x", lambda x: 1 / x),
    ("log(x)", lambda x: iv.log(x)),
    ("x*log(x)", lambda x: x * iv.log(x)),
    ("sqrt(x)", lambda x: iv.sqrt(x)),
    ("x", lambda x: x),
    ("(1 - x)", lambda x: 1 - x),
]


@pytest.mark.parametrize("region", ["[0, 0.25]", "[4, inf]"])
def test_random_expressions_stay_in_their_ranges_near_an_end(abound, region):
    rng, cases = random.Random(SEED), []
    xs = [iv.mpf(2) ** (-k if region[1] == "0" else k) * 1.001 for k in (3, 4, 7, 12, 25, 60)]
    while len(cases) < CASES:
        expression, inner = draw(rng, "yz", rng.randint(1, 3)), rng.choices(STRETCHES, k=2)
        values = []
        for x in xs:
            try:
                values.append(expression.at([f(x) for _, f in inner]))
            except (NoValue, OverflowError):
                continue
        if values:
            name = f"f{len(cases)}"
            query = f"range {name}({inner[0][0]}, {inner[1][0]}) for x in {region}"
            cases.append(
                (
                    f"def {name}(y, z) = {expression.text}\n{query} with tol=1e-3, timeout=0.02",
                    values,
                )
            )
    results = abound.results("\n".join(text for text, _ in cases), "--threads", "1")
    for (text, values), result in zip(cases, results, strict=True):
        all_values = bracket([result["minimum"][0], result["maximum"][1]])
        assert all(meet(value, all_values) for value in values), text


@pytest.mark.parametrize(
    "query, value",
    [
        ("maximize sqrt(x^2 + x) - x for x in [1, inf]", "0.5"),
        ("maximize x^10*exp(-x) for x in [0, inf]", "mpf(10)^10*exp(-10)"),
        ("maximize log(x)^3/sqrt(x) for x in [1, inf]", "216*exp(-3)"),
        ("maximize x*(pi/2 - atan(x)) for x in [1, inf]", "1"),
        ("maximize x*exp(x^2)*erfc(x) for x in [1, inf]", "1/sqrt(pi)"),
        ("minimize gamma(x + 1)*exp(x)/x^(x + 0.5) for x in [1, inf]", "sqrt(2*pi)"),
        ("maximize (x - pi/2)*tan(x) for x in [1, pi/2]", "(1 - pi/2)*tan(1)"),
        ("minimize acos(x)/sqrt(1 - x) for x in [0, 1]", "sqrt(2)"),
        ("maximize x^sin(x)*(1 - x) for x in [0, 1]", "1"),
        ("maximize floor(x) for x in [0, 1)", "0"),
        ("maximize where(x == 0, 1, sin(x)/x) for x in [-1, 2]", "1"),
    ],
)
def test_optima_at_limits(abound, query, value):
    (result,) = abound.results(f"{query} with tol=1e-6, timeout=20")
    assert result["status"] == "ok"
    assert_holds(result["value"], exact(value), 1e-6)


@pytest.mark.parametrize(
    "claim, status",
    [
        ("sin(x) >= 2*x/pi for x in [0, pi/2]", "proved"),
        ("sin(x) > 2*x/pi for x in (0, pi/2)", "proved"),
        ("x >= 0.1 for x in [0.1, 1]", "proved"),
        ("log(x) <= x/e for x in [0, inf]", "proved"),
        ("exp(-x) > 0 for x in [0, inf]", "proved"),
        ("sin(x) <= 1 - (x - pi/2)^2/3 for x in [1, 2]", "proved"),
        ("x + 2/x >= 2*sqrt(2) for x in [0, inf]", "proved"),
        ("log(1 + x)/x < 1 for x in [0, inf]", "proved"),
        ("log(x) < x^0.01 for x in [1e10, inf]", "refuted"),
    ],
)
def test_claims_at_limits(abound, claim, status):
    assert abound.results(f"prove {claim} with timeout=20")[0]["status"] == status


@pytest.mark.parametrize(
    "claim",
    [
        "sin(x) > 2*x/pi for x in (0, pi/2]",
        "x > 0.1 for x in [0.1, 1]",
        "x >= 0.1 + 1e-200 for x in [0.1, 1]",
        "log(x) < x/e for x in [1, 4]",
        "log(x) <= x/e - 1e-300 for x in [1, 4]",
        "1/x > 1e-400 for x in [1, inf]",
    ],
)
def test_a_claim_that_barely_fails_is_not_proved(abound, claim):
    assert abound.results(f"prove {claim} with timeout=1")[0]["status"] != "proved"


def test_a_margin_below_the_least_double_is_not_rounded_up(abound):
    (result,) = abound.results("prove exp(-x) > 0 for x in [0, 2000]")
    assert result["status"] == "proved" and result["margin"][0] == 0


def test_a_removable_singularity_outside_the_region_costs_no_width(abound):
    (result,) = abound.results("bound x^3/(exp(x) - 1) for x in [2, 3] with degree=4")
    lo, hi = result["outputs"][0]["terms"][-1]["coefficient"]
    assert hi - lo < 0.2


def test_a_huge_exact_power_of_a_sum_is_given_up(abound):
    (result,) = abound.results("maximize exp(1e200*log(x + sqrt(2) - 1)) for x in [-1, 0]")
    assert result["value"][0] <= 0 < result["value"][1] < 1e-9
    (result,) = abound.results(
        "bound exp(1e200*softplus(sqrt(1 + x^2) - x + 0*atanh(x))) for x in [-3, 1] at 0"
    )
    assert result["outputs"][0]["range"][1] == "inf"


@pytest.mark.parametrize(
    "constraint", ["x^2*log(x) >= 0", "x*log(x)^3 >= 0", "x*(sqrt(log(x)^2) + log(x)) > 0"]
)
def test_a_logarithm_changes_its_sign_at_1(abound, constraint):
    """The first boxes have no finite bound, so the limit at 0 is tried on ever wider ones."""
    for end in ("1.28", "2", "5"):
        query = f"maximize log(1e400 + x) for x in [-0.7, {end}] subject to {constraint}"
        (result,) = abound.results(f"{query} with timeout=2")
        assert float(result["value"][0]) <= 921.035 and float(result["value"][1]) >= 921.034


def test_the_largest_integer_exponent_hides_no_maximum(abound):
    (result,) = abound.results("maximize (sin(x) - 0.5)^(2^53) for x in [1, inf] with timeout=1")
    assert mp.mpf(result["value"][1]) >= mp.mpf(1.5) ** 2**53


@pytest.mark.parametrize(
    ("quotient", "at_half"),
    [("(a*x/(a*x + x^2) - 1)/x", -2), ("(a*log(a + x) - a*log(a + 2*x) + x)/x^2", 2)],
)
def test_a_constant_that_is_0_leaves_the_pole(abound, quotient, at_half):
    across, _, beside = abound.results(
        f"let u = interval(0, 0)\ndef f(x, a) = {quotient}\n"
        "bound f(x, u) for x in [-1, 1]\n"
        "kernel k = bound f(x, a) for x given a\n"
        "call k for x in [0.5, 1] given a = 0"
    )
    for result in across, beside:
        assert_encloses(result, [iv.mpf(0.5)], at_half)
    assert bracket(beside["outputs"][0]["range"]).delta < 4


def test_a_point_may_be_a_huge_power_of_e(abound):
    (result,) = abound.results("bound sin(x - exp(-1e30))/(x - exp(-1e30)) for x in [-1, 1]")
    assert_encloses(result, [iv.mpf(0.125)], 8 * mp.sin(0.125))
    assert bracket(result["outputs"][0]["range"]).delta < 0.5


def test_a_bound_at_a_limit_takes_its_bits_for_the_region(abound):
    (result,) = abound.results(f"bound x*log(x) for x in [0, 2 + {DELICATE}] with precision=400")
    lo, hi = map(Fraction, result["outputs"][0]["range"])
    # The values run from -1/e = -0.367879... to 0.450264...
    assert Fraction("-0.4") < lo <= Fraction("-0.3678794411714423216")
    assert Fraction("0.45026") <= hi < Fraction("0.5")


@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("solve sin(x)/x == 0.9", "the difference of the sides has the limit 0.1 at x = 0"),
        ("prove sin(x)/x < 3", "the margin has the limit 2 at x = 0"),
    ],
)
def test_the_warning_says_what_has_the_limit(abound, query, hint):
    assert hint in abound("run", "-", input=f"{query} for x in [-1, 1]").stderr


def test_a_constant_choice_in_doubt_cancels_nothing(abound):
    _, called, verdict = abound.results(
        "def f(x, a) = (x + where(a > 0, 1/where(a > 0, 1, 0), 0) - 1)/x\n"
        "kernel k = bound f(x, a) for x given a\n"
        "call k for x in [0.5, 1] given a = -1\n"
        "prove f(x, interval(-1, 1)) > 0.9 for x in [0.5, 1] with timeout=0.3"
    )
    assert_encloses(called, [iv.mpf(0.5)], -1)
    assert bracket(called["outputs"][0]["range"]).delta < 2
    assert verdict["status"] == "unknown"


@pytest.mark.parametrize("factor", ["interval(1, 2)", "(exp(1e-20) - exp(2e-20))*1e20"])
def test_the_warning_states_no_limit_that_is_not_known(abound, factor):
    warning = abound("run", "-", input=f"bound {factor}*sin(x)/x for x in [0, 1]").stderr
    assert "warning" in warning and "the limit" not in warning
