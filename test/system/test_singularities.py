"""Limits: removable singularities, values near ends, and improper integrals, drawn from a seed."""

import os
import random
from fractions import Fraction

import pytest
from expressions import NoValue, bracket, draw, enclosure_at, meet
from mpmath import iv, mp

SEED = int(os.environ.get("ABOUND_SEED", 1))
CASES = int(os.environ.get("ABOUND_CASES", 150)) // 3


def number(x):
    return mp.mpf(x.numerator) / x.denominator


def assert_holds(pair, truth, tol=None, where=""):
    lo, hi = map(mp.mpf, pair)
    assert lo <= truth <= hi, where
    assert tol is None or hi - lo <= tol * max(1, abs(truth)), where


def assert_encloses(result, point, value):
    assert value in enclosure_at(result, point)
    assert value in bracket(result["outputs"][0]["range"])


def exact(text):
    return eval(text.replace("^", "**"), {name: getattr(mp, name) for name in dir(mp)})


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


def draw_scale(rng, is_at_infinity, converges):
    """A term in the distance d from an end, and its integral from there to d = 1."""
    rate = Fraction(rng.choice([1, 2, 5, 10, 15, 30]), 10) * (
        1 if converges else rng.choice([0, -1])
    )
    logs, factor = Fraction(rng.choice([0, 0, 1, 2, 3, 4]), 2), rng.choice([1, 2, -3])
    power = -1 - rate if is_at_infinity else rate - 1
    text = f"{factor}*{{d}}^({power})*log({'{d}' if is_at_infinity else '1/{d}'})^({logs})"
    return text, factor * mp.gamma(1 + number(logs)) / number(rate) ** (
        1 + number(logs)
    ) if converges else None


# Each is 1, in a way that the simplifier does not see.
DISGUISES = [
    "1",
    "(sin({d})^2 + cos({d})^2)",
    "((1 + {d})/(2 + {d}) + 1/(2 + {d}))",
    "sqrt({d}^2)/{d}",
]
ENDS = [
    ("x", "[0, 1]"),
    ("(1 - x)", "[0, 1]"),
    ("(x - 0.1)", "[0.1, 1.1]"),
    ("(pi - x)", "[pi - 1, pi]"),
    ("x", "[1, inf]"),
    ("(-x)", "[-inf, -1]"),
]


def draw_integral(rng, converges):
    distance, region = rng.choice(ENDS)
    terms = [
        draw_scale(rng, "inf" in region, each) for each in [converges] + [True] * rng.randrange(3)
    ]
    text = f"({' + '.join(term for term, _ in terms)})*{rng.choice(DISGUISES)}".format(d=distance)
    return f"integrate {text} for x in {region} with tol=1e-8, timeout=20", [
        value for _, value in terms
    ]


def test_sums_of_scales_have_their_known_integrals(abound):
    rng = random.Random(SEED)
    cases = [draw_integral(rng, True) for _ in range(CASES)]
    results = abound.results("\n".join(query for query, _ in cases))
    for (query, values), result in zip(cases, results, strict=True):
        assert_holds(result["value"], sum(values), 1e-8, query)


def test_divergent_scales_are_said_to_diverge(abound):
    rng = random.Random(SEED)
    queries = [draw_integral(rng, False)[0] for _ in range(CASES)]
    for query, result in zip(queries, abound.results("\n".join(queries)), strict=True):
        assert not mp.isfinite(mp.mpf(result["value"][1]) - mp.mpf(result["value"][0])), query
        assert "diverges" in result["message"], query


def test_waves_and_exponentials_have_their_known_integrals(abound):
    rng, cases = random.Random(SEED), []
    for _ in range(CASES // 2):
        s, c = Fraction(rng.randint(1, 9), 10), Fraction(rng.choice([1, 3, 10, 25]), 5)
        wave, p = rng.choice(["sin", "cos"]), Fraction(rng.choice([1, 2, 4]), 2)
        # In u = x^p these are Mellin transforms.
        mellin = mp.gamma(number(s)) / number(c) ** number(s) / number(p)
        power = f"x^({s * p - 1})"
        cases.append((f"{power}*exp(-{c}*x^({p}))", mellin))
        cases.append(
            (
                f"{power}*{wave}({c}*x^({p}) + 1)",
                mellin * getattr(mp, wave)(number(s) * mp.pi / 2 + 1),
            )
        )
    queries = [f"integrate {text} for x in [0, inf] with tol=1e-8, timeout=20" for text, _ in cases]
    for (text, value), result in zip(cases, abound.results("\n".join(queries)), strict=True):
        assert_holds(result["value"], value, 1e-8, text)


PLANE = "x in [-inf, inf], y in [-inf, inf]"


@pytest.mark.parametrize(
    "query, value",
    [
        ("sin(x)^2/x^2 for x in [-inf, inf]", "pi"),
        ("sin(x)*cos(3*x)/x for x in [0, inf]", "0"),
        ("sin(x + x^2)*(1 + 2*x)/(x + x^2) for x in [0, inf]", "pi/2"),
        ("1/(x*(1 + log(x)^2)) for x in [0, inf]", "pi"),
        ("log(abs(sin(x))) for x in [0, 3*pi]", "-3*pi*log(2)"),
        ("abs(x^2 - 2)^-0.5 for x in [0, 2]", "pi/2 + acosh(sqrt(2))"),
        ("log(log(1/x)) for x in [0, 1]", "-euler"),
        ("exp(-x - exp(-x)) for x in [-inf, inf]", "1"),
        ("exp(-x^2) + exp(-(x - 1e6)^2) for x in [-inf, inf]", "2*sqrt(pi)"),
        ("1/sqrt(x) for x in [-1, 1]", "2"),
        (f"1/(1 + x^2 + y^2)^2 for {PLANE}", "pi"),
        (f"exp(-x^2 - x*y - y^2) for {PLANE}", "2*pi/sqrt(3)"),
        (f"1/((1 + x^2)*(1 + y^2)) for {PLANE}", "pi^2"),
        ("exp(-x*y) for x in [0, inf], y in [1, 2]", "log(2)"),
        ("1/hypot(x, y) for x in [-1, 1], y in [-1, 1]", "8*asinh(1)"),
        ("1/(1 - x*y) for x in [0, 1], y in [0, 1]", "pi^2/6"),
        ("exp(x^2) for x in [0, 1], y in [0, x]", "(e - 1)/2"),
        ("1 for x in [0, 1], y in [0, 1 - x], z in [0, 1 - x - y]", "1/mpf(6)"),
        ("1 for x in [0, 2], y in [x, 1]", "0.5"),
        ("exp(-y) for x in [0, inf], y in [x, inf]", "1"),
    ],
)
def test_known_integrals(abound, query, value):
    (result,) = abound.results(f"integrate {query} with tol=1e-7, timeout=20")
    assert_holds(result["value"], exact(value), 1e-7)


@pytest.mark.parametrize(
    "query",
    [
        "1/x for x in [-1, 1]",
        "tan(x) for x in [0, pi]",
        "x for x in [-inf, inf]",
        "sin(x) for x in [0, inf]",
        "sin(x)^2/x for x in [1, inf]",
        "exp(-x) + 1e-300/(1 + x) for x in [0, inf]",
        "x*exp(-x^2) for x in [-1, 1], y in [0, inf]",
        "(x - y)/(x + y)^3 for x in [0, 1], y in [0, 1]",
    ],
)
def test_no_principal_value_is_taken(abound, query):
    (result,) = abound.results(f"integrate {query} with timeout=1")
    assert result["status"] == "budget" and {"inf", "-inf"} & set(result["value"])


def test_an_end_too_large_for_a_double_is_not_infinite(abound):
    (result,) = abound.results("integrate 1/(x*log(x)^2) for x in [e, exp(1000)] with timeout=2")
    assert_holds(result["value"], 1 - mp.mpf(1) / 1000)


@pytest.mark.parametrize(
    "query, expectation, at_mean",
    [
        ("log(x) for x ~ uniform(1, 10)", "10*log(10)/9 - 1", "log(5.5)"),
        ("log(x) for x ~ exponential(2)", "-euler - log(2)", "-log(2)"),
        ("cos(x) for x ~ normal(1, 2)", "cos(1)*exp(-2)", "cos(1)"),
        ("sqrt(x) for x ~ beta(0.5, 0.5)", "2/pi", "sqrt(0.5)"),
        (
            "abs(x) for x ~ truncnormal(0, 1, -1, 1)",
            "(1 - exp(-0.5))*sqrt(2/pi)/erf(sqrt(0.5))",
            "0",
        ),
        ("abs(x) for x ~ samples([-1, 0, 4])", "mpf(5)/3", "1"),
    ],
)
def test_jensen_meets_a_tolerance(abound, query, expectation, at_mean):
    (result,) = abound.results(f"jensen {query} with tol=1e-10")
    assert result["status"] == "ok"
    assert_holds(result["expectation"], exact(expectation), 1e-10)
    assert_holds(result["gap"], exact(expectation) - exact(at_mean), 1e-10)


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


@pytest.mark.parametrize("options", ["", " with precision=100"])
def test_the_largest_integer_exponent_takes_a_negative_base(abound, options):
    query = f"integrate where(x < 1000, 0.5, -1)^(2^53)/x^2 for x in [1, inf]{options}"
    (result,) = abound.results(query)
    assert_holds(result["value"], mp.mpf(1) / 1000, 1e-9)


def test_the_largest_integer_exponent_hides_no_maximum(abound):
    (result,) = abound.results("maximize (sin(x) - 0.5)^(2^53) for x in [1, inf] with timeout=1")
    assert mp.mpf(result["value"][1]) >= mp.mpf(1.5) ** 2**53


@pytest.mark.parametrize("sign, region", [("+", "[5e307, 2e308]"), ("-", "[-2e308, -5e307]")])
def test_an_end_too_large_for_a_double_stays_where_it_is_in_software_floats(abound, sign, region):
    """The derivatives underflow, so the search starts again, with the ends of doubles."""
    query = f"integrate (2 {sign} sin(x/1e306))*1e-300 for x in {region} with timeout=10"
    (result,) = abound.results(query)
    assert_holds(result["value"], 3e8 + 1e6 * (mp.cos(50) - mp.cos(200)))
    assert float(result["value"][0]) > 1e8


@pytest.mark.parametrize(
    "factor, value",
    [
        ("(exp(1000) - exp(999.5))", lambda: mp.exp(1000) - mp.exp(999.5)),
        ("interval(-0x1.fffffffffffffp1023, 1)", lambda: 1),
    ],
)
def test_a_constant_that_reaches_an_infinite_end_is_no_singular_point(abound, factor, value):
    query = f"integrate {factor}*exp(-x^2)/sqrt(abs(x - sin(1))) for x in [-inf, inf]"
    (result,) = abound.results(f"{query} with timeout=2")
    # With x = sin(1) + u |u|.
    truth = 2 * mp.quad(lambda u: mp.exp(-((mp.sin(1) + u * abs(u)) ** 2)), [-5, -1, 0, 1, 5])
    assert_holds(result["value"], value() * truth)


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


# About -0.6156. Only with some 200 bits is the argument seen to be positive.
DELICATE = "log((sin(1 + 1e-60) - sin(1))*1e60)"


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


def test_an_end_may_be_a_huge_power_of_e(abound):
    (result,) = abound.results("integrate 1/x for x in [exp(-1e30), 1] with timeout=1")
    assert_holds(result["value"], mp.mpf(10) ** 30)
    assert float(result["value"][0]) > 10
