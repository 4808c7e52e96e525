"""Corners of the IR's rules."""

import math
from fractions import Fraction

import pytest
from expressions import bracket, enclosure_at
from mpmath import iv, mp


def assert_encloses(result, point, value, output=0):
    assert value in enclosure_at(result, point, output)
    assert value in bracket(result["outputs"][output]["range"])


# test_enclosures.py
@pytest.mark.parametrize("power", [66, 67, 68, 70])
def test_binomial_coefficients_may_pass_64_bits(abound, power):
    (result,) = abound.results(
        f"bound x^{power} for x in [0.999, 1.001] at 1 with degree=64, method=tight"
    )
    terms = result["outputs"][0]["terms"]
    assert len(terms) == 65
    for j, term in enumerate(terms[:-1]):
        lo, hi = term["coefficient"]
        assert lo <= math.comb(power, j) <= hi <= lo * (1 + 1e-12)


TWO_LAYERS = "sum(ones([50, 50]) @ ({}*x) - ones([50, 50]) @ ({}*x)) for x[50] in [-1, 1]"


# test_methods.py
@pytest.mark.parametrize("method", ["affine", "backward"])
def test_unknowns_with_the_same_ends_do_not_cancel(abound, method):
    layers = TWO_LAYERS.format("interval(1, 2)", "interval(1, 2)")
    (result,) = abound.results(f"bound {layers} with method={method}")
    lo, hi = result["outputs"][0]["range"]
    assert -2501 < lo <= -2500 and 2500 <= hi < 2501


# test_methods.py
@pytest.mark.parametrize("method", ["affine", "backward"])
def test_data_between_the_same_doubles_do_not_cancel(abound, tmp_path, method):
    table = tmp_path / "table.csv"
    table.write_text("0.1000000000000000001\n" + "0.1\n" * 20_000)
    layers = TWO_LAYERS.format("t[0]", "t[1]")
    (result,) = abound.results(f'let t = load("{table}")\nbound {layers} with method={method}')
    lo, hi = result["outputs"][0]["range"]
    most = Fraction(2500, 10**19)
    assert -1e-9 < lo <= -most and most <= hi < 1e-9


# test_singularities.py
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


# test_singularities.py
def test_a_point_may_be_a_huge_power_of_e(abound):
    (result,) = abound.results("bound sin(x - exp(-1e30))/(x - exp(-1e30)) for x in [-1, 1]")
    assert_encloses(result, [iv.mpf(0.125)], 8 * mp.sin(0.125))
    assert bracket(result["outputs"][0]["range"]).delta < 0.5


# test_indexing.py
def test_an_element_is_found_behind_a_long_chain_of_gathers(abound):
    lines = ["def f0(x) = transpose(x)"]
    lines += [f"def f{i + 1}(x) = f{i}(f{i}(x))" for i in range(18)]
    (result,) = abound.results(
        "\n".join([*lines, "bound f18([[1, 2], [3, 4]])[0, 1]*x for x in [0, 1]"])
    )
    assert result["outputs"][0]["range"] == [0, 2]


# test_indexing.py
def test_listed_integer_exponents_allow_a_negative_base(abound):
    (result,) = abound.results("bound x^[2, 3, 4][[2, 0, 1]] for x in [-2, -2] with degree=0")
    assert result["defined"]
    assert [output["range"] for output in result["outputs"]] == [[16, 16], [4, 4], [-8, -8]]


# test_conditions.py
def test_a_logarithm_that_becomes_a_power_is_required_where_that_is_read(abound):
    region = "for w in [[1, -2], [2, -1]] with degree=0"
    (result,) = abound.results(f"bound where(w > 0, exp(2*log(w)), 0) {region}")
    assert result["defined"]
    lo, hi = result["outputs"][0]["range"]
    assert 0.999 < lo <= 1 and 4 <= hi < 4.001
    summed = f"bound where(w > 0, log(w) + sum(exp(2*log(w))), 0) {region}"
    assert "no value anywhere" in abound("run", "-", input=summed).stderr
