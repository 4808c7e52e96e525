"""Relative tolerances, significant digits, bits that are taken unasked, and extreme scales."""

import pytest
from mpmath import mp, mpf

mp.prec = 4000
NOISY = "(1e20 + sin(x)) - 1e20*cos(x)^2 - 1e20*sin(x)^2"


def check(pair, truth, relative):
    lo, hi = map(mpf, pair)
    assert lo <= truth <= hi
    assert hi - lo <= relative * abs(truth)


def one(abound, query, *flags):
    (result,) = abound.results(query, *flags)
    return result


TINY = [
    ("integrate exp(-x^2) for x in [17, 42]", mp.sqrt(mp.pi) / 2 * (mp.erfc(17) - mp.erfc(42))),
    ("integrate 1e-40*x*y*exp(x) for x in [0, 1], y in [0, 2]", mpf("2e-40")),
    ("maximize 1e-20*x*exp(-x) for x in [0, 3]", mpf("1e-20") / mp.e),
    ("minimize 1e-90*(cos(x) + cos(y)) for x in [0, 4], y in [0, 5]", mpf("-2e-90")),
    ("minimize (x - 1/3)^2*exp(x) + 1e-15 for x in [0, 1]", mpf("1e-15")),
]


@pytest.mark.parametrize(("query", "truth"), TINY, ids=range(len(TINY)))
@pytest.mark.parametrize(("options", "relative"), [("", 1e-6), (" with rtol=1e-12", 1e-12)])
def test_a_tiny_value_gets_its_digits(abound, query, truth, options, relative):
    result = one(abound, query + options)
    assert result["status"] == "ok"
    check(result["value"], truth, relative)


def test_both_ends_of_a_range_get_their_digits(abound):
    result = one(abound, "range 1e-30*sin(x)*exp(-x) for x in [0, 6]")
    check(result["maximum"], mpf("1e-30") * mp.exp(-mp.pi / 4) / mp.sqrt(2), 1e-6)
    check(result["minimum"], mpf("-1e-30") * mp.exp(-5 * mp.pi / 4) / mp.sqrt(2), 1e-6)


def test_either_tolerance_suffices(abound):
    zero = one(abound, "integrate sin(x) for x in [-1, 1] with tol=1e-9, rtol=1e-12")
    assert zero["status"] == "ok" and -1e-9 <= zero["value"][0] <= 0 <= zero["value"][1] <= 1e-9
    loose = one(abound, "integrate exp(x) for x in [0, 1] with tol=1e-30, rtol=1e-3")
    assert loose["status"] == "ok"
    check(loose["value"], mp.e - 1, 1e-3)


@pytest.mark.parametrize(
    "query", ["integrate sin(x) for x in [-1, 1]", "minimize 1 + cos(x) for x in [3, 4]"]
)
def test_a_value_of_zero_has_no_certain_digit(abound, query):
    done = abound("-e", query)
    assert done.returncode == 0
    assert "no digit is certain" in done.stdout
    lo, hi = one(abound, query)["value"]
    assert -1e-15 <= lo <= 0 <= hi <= 1e-15
    assert one(abound, query + " with rtol=1e-3, timeout=20")["status"] == "budget"


def test_a_value_with_digits_gets_no_remark(abound):
    assert "certain" not in abound("-e", TINY[0][0], "-e", "minimize x^2 for x in [-1, 1]").stdout


@pytest.mark.parametrize(
    ("query", "truth"),
    [
        (f"integrate {NOISY} for x in [0, 1]", 1 - mp.cos(1)),
        ("integrate (1e200 + exp(x)) - 2e200/2.0 for x in [0, 1]", mp.e - 1),
        ("integrate sin(x) - x + x^3/6 for x in [0, 1e-6]", None),
        ("minimize (1e25 + cos(x)) - 1e25 for x in [0, 4]", -1),
        ("maximize (1e25 + x*y) - 1e25 for x in [0, 2], y in [0, 2] subject to x + y <= 0.2", 0.01),
        ("minimize exp(800 + x)/exp(799 + x/2) for x in [0, 1]", mp.e),
    ],
)
def test_rounding_brings_more_bits(abound, query, truth):
    h = mpf("1e-6")
    truth = mpf(str(truth)) if truth == 0.01 else truth or 1 - mp.cos(h) - h**2 / 2 + h**4 / 24
    result = one(abound, query)
    assert result["status"] == "ok"
    assert all(isinstance(number, float) for number in result["value"] + result.get("point", []))
    check(result["value"], truth, 1e-6)


def test_the_point_of_a_search_with_more_bits_is_a_witness(abound):
    region = "x in [0.1, 2], y in [0, 2] subject to x^2 + y^2 <= 0.7"
    result = one(abound, f"minimize (1e25 + x - y) - 1e25 for {region}")
    x, y = map(mpf, result["point"])
    assert x >= mpf("0.1") and x**2 + y**2 <= mpf("0.7")
    assert result["status"] == "ok" and result["value"][0] <= x - y <= result["value"][1]


def test_a_given_precision_is_kept(abound):
    result = one(abound, f"integrate {NOISY} for x in [0, 1] with precision=53")
    assert (result["status"], result["reason"]) == ("budget", "precision")


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ("sin(x) <= 1 + 1e-40", "proved"),
        ("(1e30 + x) - 1e30 >= 0.5", "refuted"),
        ("exp(x)*exp(-x) >= 1 + 1e-30", "refuted"),
        ("x - x^2 <= 0.25 + cos(pi/2) + 1e-60", "proved"),
    ],
)
def test_a_tiny_margin_brings_more_bits(abound, claim, status):
    assert one(abound, f"prove {claim} for x in [0, 2]")["status"] == status


@pytest.mark.parametrize(
    ("query", "truth"),
    [
        ("integrate (x*1e200)^2*1e200 for x in [0, 1e-200]", mpf(1) / 3),
        ("integrate (x*1e120)^3*1e120 for x in [0, 1e-120]", mpf(1) / 4),
        ("integrate exp(x*1e200)*1e200 for x in [0, 1e-200]", mp.e - 1),
        ("integrate (x*1e-200)^2*1e-200 for x in [0, 1e200]", mpf(1) / 3),
        ("integrate cos(x*1e-200)*1e-200 for x in [0, 1e200]", mp.sin(1)),
        ("minimize x for x in [1e309, inf] with precision=100", mpf("1e309")),
        ("maximize x for x in [-inf, -1e5000] with precision=100", mpf("-1e5000")),
        ("minimize cosh(x/1e400 - 1) for x in [0, inf] with precision=100", 1),
        ("minimize cos(x*1e400) for x in [0, 4e-400] with precision=100", -1),
        ("minimize cos(x/1e400) for x in [1e400, 4e400] with precision=100", -1),
    ],
)
def test_scale_does_not_matter(abound, query, truth):
    result = one(abound, query)
    assert result["status"] == "ok"
    check(result["value"], truth, 1e-8)
