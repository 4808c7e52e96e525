"""Widths of enclosures whose narrowest form is known."""

import math
from fractions import Fraction

import pytest
from mpmath import mp


def coefficients(result):
    return {tuple(t["powers"]): t["coefficient"] for t in result["outputs"][0]["terms"]}


def last(abound, query):
    (result,) = abound.results(query)
    return coefficients(result)[(result["degree"],)]


def assert_sharp(pair, lo, hi):
    slack = 1e-12 * max(abs(lo), abs(hi))
    assert lo - slack <= pair[0] <= lo and hi <= pair[1] <= hi + slack


@pytest.mark.parametrize("engine", ["interp", "jit"])
def test_the_worked_example_is_narrower_than_the_papers(abound, engine):
    (result,) = abound.results("bound exp(x)/(x + 2) for x in [-1, 1] at 0", "--engine", engine)
    terms = coefficients(result)
    assert terms[(0,)] == [0.5, 0.5] and terms[(1,)] == [0.25, 0.25]
    assert 0.039 < terms[(2,)][0] <= mp.exp(-1) - 0.25 <= mp.e / 3 - 0.75 <= terms[(2,)][1] < 0.47


@pytest.mark.parametrize("degree", [1, 2, 5, 12])
def test_the_reciprocal_is_sharp(abound, degree):
    ends = sorted(Fraction(-1, 2) ** degree / y for y in (1, 3))
    assert_sharp(last(abound, f"bound 1/x for x in [1, 3] at 2 with degree={degree}"), *ends)


@pytest.mark.parametrize("power", [3, 4, 5, 8])
def test_integer_powers_are_sharp(abound, power):
    center = Fraction(3, 2)

    def remainder(x):
        taylor = center**power + power * center ** (power - 1) * (x - center)
        return (x**power - taylor) / (x - center) ** 2

    assert_sharp(last(abound, f"bound x^{power} for x in [1, 2]"), remainder(1), remainder(2))


def test_a_polynomial_of_the_degree_asked_for_is_exact(abound):
    (result,) = abound.results("bound (x - 2*y)^3 for x in [-1, 1], y in [-1, 1] with degree=3")
    terms = {powers: c for powers, c in coefficients(result).items() if c != [0, 0]}
    assert terms == {(3, 0): [1, 1], (2, 1): [-6, -6], (1, 2): [12, 12], (0, 3): [-8, -8]}


@pytest.mark.parametrize(("degree", "gap"), [(1, 1), (2, 1), (2, 3), (4, 2), (5, 1)])
def test_the_papers_theorem_on_the_lagrange_baseline(abound, degree, gap):
    """On a shrinking region the baseline is C(k + l, l) times as wide, where x^(k + l) is the first
    term past degree k."""
    n = degree + gap
    query = f"bound 1 + x + 3*x^{n} - 2*x^{n + 1} + x^{n + 3} for x in [-2^-20, 2^-20] "
    widths = []
    for method in ("lagrange", "fast"):
        lo, hi = last(abound, query + f"with degree={degree}, method={method}")
        widths.append(hi - lo)
    assert widths[0] / widths[1] == pytest.approx(math.comb(n, gap), rel=1e-4)


@pytest.mark.parametrize(
    ("spelled", "atom"),
    [
        ("log(1 + exp(x))", "softplus(x)"),
        ("1/(1 + exp(-x))", "sigmoid(x)"),
        ("exp(x)/(exp(x) + 1)", "sigmoid(x)"),
        ("x/(1 + exp(-x))", "swish(x)"),
        ("x*x*x", "x^3"),
        ("1/(x + 3)^4", "(x + 3)^-4"),
        ("1/exp(x)", "exp(-x)"),
        ("e^x - 1", "expm1(x)"),
    ],
)
def test_spelled_out_atoms_get_the_atoms_enclosure(abound, spelled, atom):
    a, b = abound.results("\n".join(f"bound {f} for x in [-2, 3]" for f in (spelled, atom)))
    assert a["outputs"] == b["outputs"]


@pytest.mark.parametrize("f", ["0*log(x)", "sqrt(x) - sqrt(x)", "log(x)^0", "x/x", "[1/x, x][1]"])
def test_no_simplification_hides_a_domain_error(abound, f):
    (result,) = abound.results(f"bound {f} for x in [-1, 2]")
    assert not result["defined"]


@pytest.mark.parametrize("f", ["sqrt(1 - x^2)", "log(x*x - x + 2.5)", "log(exp(1000*x))"])
def test_domains_are_proven(abound, f):
    (result,) = abound.results(f"bound {f} for x in [-1, 1]")
    assert result["defined"]


def test_an_unknown_constant_is_one_number(abound):
    same, different = abound.results(
        "let c = interval(1, 2)\n"
        "bound c*x - c*x for x in [0, 1] with degree=0\n"
        "bound interval(1, 2)*x - interval(1, 2)*x for x in [1, 1] with degree=0"
    )
    assert same["outputs"][0]["range"] == [0, 0]
    assert different["outputs"][0]["range"] == [-1, 1]


@pytest.mark.parametrize("bits", [100, 4096])
def test_coefficients_are_as_narrow_as_the_precision(abound, bits):
    (result,) = abound.results(f"bound sin(x)/3 + 0.1 for x in [0, 2] with precision={bits}")
    with mp.workprec(2 * bits):
        lo, hi = map(mp.mpf, coefficients(result)[(0,)])
        assert lo <= mp.sin(1) / 3 + mp.mpf(1) / 10 <= hi <= lo + mp.mpf(2) ** (8 - bits)


def test_tight_closes_most_of_the_gap_to_the_narrowest(abound):
    lo, hi = last(abound, "bound exp(x)/(x + 2) for x in [-1, 1] with method=tight")
    assert lo <= mp.exp(-1) - 0.25 and mp.e / 3 - 0.75 <= hi < lo + 0.06


def test_tight_scales_back_in_many_variables(abound):
    query = "bound exp(sum(w))*w[0] for w[60] in [0, 0.01] with method="
    fast, tight = abound.results(f"{query}fast\n{query}tight")
    assert len(coefficients(tight)) == len(coefficients(fast)) == math.comb(62, 2)


def test_integer_exponents_in_a_tensor_allow_a_negative_base(abound):
    values, polynomial, folded = abound.results(
        "print [-2, -2, 0, 4]^[3, -1, 0, 0.5]\n"
        "bound sum(x^[1, 2, 3]) for x in [-1, 1] with degree=3\n"
        "print (-2)^(sum([1, 2]) + relu(2))"
    )
    assert values["values"][:3] == [[-8, -8], [-0.5, -0.5], [1, 1]]
    assert 2 - 1e-14 < values["values"][3][0] <= 2 <= values["values"][3][1] < 2 + 1e-14
    assert polynomial["defined"]
    assert [coefficients(polynomial)[(j,)] for j in (1, 2, 3)] == 3 * [[1, 1]]
    assert folded["values"] == [[-32, -32]]


def test_overlapping_unknown_ends_show_the_whole_region(abound):
    assert (
        "x ∈ [0, 2]" in abound("-e", "bound x for x in [interval(0, 1), interval(0.5, 2)]").stdout
    )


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
