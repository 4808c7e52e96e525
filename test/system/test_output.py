"""JSON holds the exact result, and the text is true."""

import math
import random
import re
from fractions import Fraction

import mpmath
import pytest

POWERS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
TERM = re.compile(
    r" ?(?P<sign>[+−]?) ?(?:\[(?P<lo>\S+), (?P<hi>\S+)\]|(?P<bare>\d[\d.…e-]*)"
    r"|\((?P<middle>\S+) ± (?P<radius>[^)]+)\))? ?"
    r"(?P<offset>x|\(x (?P<side>[+−]) (?P<center>[^)]+)\))?(?P<power>[⁰¹²³⁴⁵⁶⁷⁸⁹]*)"
)


def exact(text):
    if "inf" in str(text):
        return float(text)
    return Fraction(float.fromhex(text) if "0x" in str(text) else text)


def read_coefficient(term):
    if term["lo"]:
        return exact(term["lo"]), exact(term["hi"])
    if term["middle"]:
        middle, radius = exact(term["middle"]), exact(term["radius"])
        lo, hi = middle - radius, middle + radius
    else:
        digits, dots, exponent = (term["bare"] or "1").partition("…")
        lo = exact(digits + exponent)
        hi = lo + (exact(re.sub(r"\d", "0", digits)[:-1] + "1" + exponent) if dots else 0)
    return (-hi, -lo) if term["sign"] == "−" else (lo, hi)


def read_formula(text):
    """The coefficients by power, the centers, the region and the range that the text claims."""
    formula, rest = re.sub(r"\n    ", " ", text).split(" ∈ ", 1)[1].split("\n", 1)
    coefficients, centers = {}, set()
    while formula:
        term = TERM.match(formula)
        assert term.end() > 0, formula
        formula = formula[term.end() :]
        power = int(term["power"].translate(POWERS) or bool(term["offset"]))
        coefficients[power] = read_coefficient(term)
        if term["center"] == "x₀":
            centers.add(exact(re.search(r"x₀ = (\S+)", rest)[1]))
        elif power:
            centers.add(exact(term["center"] or 0) * (-1 if term["side"] == "+" else 1))
    region, values = ([*map(exact, ends)] for ends in re.findall(r"\[(\S+), (\S+?)\]", rest))
    return coefficients, centers, region, values


def holds(outer, inner):
    return exact(outer[0]) <= exact(inner[0]) and exact(inner[1]) <= exact(outer[1])


def test_text_follows_from_json(abound):
    rng = random.Random(1)
    functions = ["exp(x)/(x^2 + 2)", "1 - x^3", "0.1*x - x^2/3", "1e30*sin(x)", "1e-310*atan(x)"]
    queries = []
    for _ in range(100):
        lo = rng.choice(["0", "-0.5", "0.1", "-pi", "1/3", "2^-200", "-12.125"])
        width = rng.choice(["1", "0.3", "1e-9", "2^-30"])
        center = rng.choice(["", f" at {lo}", f" at {lo} + {width}"])
        queries.append(
            f"bound {rng.choice(functions)} for x in [{lo}, {lo} + {width}]{center}"
            f" with degree={rng.randint(1, 12)}"
        )
    texts = re.split(r"\n(?=\S)", abound("-", input="\n".join(queries)).stdout)
    for text, result in zip(texts, abound.results("\n".join(queries)), strict=True):
        coefficients, centers, region, values = read_formula(text)
        (output,) = result["outputs"]
        assert centers <= {Fraction(result["center"][0])}, text
        assert holds(result["region"][0], region), text
        assert holds(values, output["range"]), text
        for term in output["terms"]:
            assert holds(coefficients.get(term["powers"][0], (0, 0)), term["coefficient"]), text


@pytest.mark.parametrize(
    ("function", "start"),
    [
        ("x/3", "0.333333… + "),
        ("-log(exp(1) + x - 1)*3", "−(3 ± "),
        ("(x + 1/7)*1e-9", "1.14285…e-9 + "),
        ("1.0000001*x", "1.00000… + "),
    ],
)
def test_a_thin_coefficient_does_not_look_wide(abound, function, start):
    text = abound("-e", f"bound {function} + abs(x - 1) for x in [0, 2] with degree=1").stdout
    assert text.split(" ∈ ")[1].startswith(start), text


@pytest.mark.parametrize("tolerance", ["1e-3", "1e-9", "1e-13"])
def test_a_bracket_shows_its_width(abound, tolerance):
    query = f"integrate exp(x) for x in [0, 1] with tol={tolerance}"
    lo, hi = map(exact, abound.results(query)[0]["value"])
    shown = [*map(exact, re.search(r"\[(\S+), (\S+)\]", abound("-e", query).stdout).groups())]
    assert holds(shown, (lo, hi))
    assert shown[1] - shown[0] <= 2 * (hi - lo)


def test_doubles_read_back_exactly(abound):
    rng = random.Random(2)
    numbers = [math.ldexp(rng.uniform(-1, 1), rng.randint(-1074, 1024)) for _ in range(500)]
    (result,) = abound.results(f"print [{', '.join(x.hex() for x in numbers)}]")
    assert result["values"] == [[x, x] for x in numbers]


def test_infinite_ends_are_strings(abound):
    (result,) = abound.results("bound x for x in [-inf, inf] with degree=0")
    assert result["region"] == [["-inf", "inf"]] == [result["outputs"][0]["range"]]
    assert result["center"] == [0]


@pytest.mark.parametrize("bits", [53, 54, 300])
def test_constants_are_rounded_once(abound, bits):
    (result,) = abound.results(f"print exp(pi)/3 - 7 with precision={bits}")
    assert isinstance(result["values"][0][0], str) == (bits > 53)
    with mpmath.workprec(1000):
        lo, hi = map(mpmath.mpf, result["values"][0])
        assert lo < mpmath.exp(mpmath.pi) / 3 - 7 < hi
        assert hi - lo <= 1.5 * mpmath.mpf(2) ** -bits


@pytest.mark.parametrize(
    ("domain", "center", "region"),
    [
        ("[0.1, 0.9]", 0.5, [math.nextafter(0.1, 0), 0.9]),
        ("[0, pi] at pi", math.pi, [0, math.nextafter(math.pi, 4)]),
        ("[0, 1] at 1/3", 1 / 3, [0, 1]),
        ("[2, inf]", 2, [2, "inf"]),
        ("[-inf, -3]", -3, ["-inf", -3]),
        ("[-1e400, 1e400]", 0, ["-inf", "inf"]),
        ("[1e400, 1e401]", 1.7976931348623157e308, [1.7976931348623157e308, "inf"]),
    ],
)
def test_center_and_region(abound, domain, center, region):
    (result,) = abound.results(f"bound x for x in {domain}")
    assert (result["center"], result["region"]) == ([center], [region])


@pytest.mark.parametrize("domain", ["[0.1, 0.1]", "[0.3, 1] at 0.3", "[1e400, 1e401]"])
def test_a_wide_region_holds_its_center(abound, domain):
    (result,) = abound.results(f"bound x^2 for x in {domain} with precision=200")
    assert holds(result["region"][0], result["center"] * 2)


def test_a_wide_point_is_exact(abound):
    (result,) = abound.results("minimize x for x in [1/3, 1] with precision=100, tol=1e-25")
    point = Fraction(result["point"][0])
    assert point.denominator.bit_count() == 1
    assert Fraction(1, 3) <= point <= Fraction(result["value"][1])


@pytest.mark.parametrize("engine", ["interp", "jit"])
def test_call_gives_what_bound_gives(abound, engine):
    region = "for x in [0, 1], w[2] in [[-1, 0], 1] at 0.25"
    kernel, call, bound = abound.results(
        f"""kernel k = bound exp(a*x)*w for x, w[2] given a with degree=3
            call k {region} given a = 2
            bound exp(2*x)*w {region} with degree=3""",
        "--engine",
        engine,
    )
    assert (kernel["query"], kernel["given"]) == ("kernel", [{"name": "a", "shape": []}])
    assert kernel["engine"] == call["engine"] == bound["engine"] == engine
    for field in ("variables", "center", "region", "degree", "shape"):
        assert call[field] == bound[field]
    for ours, theirs in zip(call["outputs"], bound["outputs"], strict=True):
        for a, b in zip(ours["terms"], theirs["terms"], strict=True):
            assert a["powers"] == b["powers"]
            assert a["coefficient"] == pytest.approx(b["coefficient"], rel=1e-13)


def test_json_has_all_of_a_large_result(abound):
    query = "bound exp(sum(w))*ones([40]) for w[12] in [0, 1]"
    (result,) = abound.results(query)
    assert [len(output["terms"]) for output in result["outputs"]] == [91] * 40
    text = abound("-e", query).stdout
    assert len(text.splitlines()) < 40 and "--json has everything" in text


@pytest.mark.parametrize("precision", [53, 100])
def test_sparse_terms_list_their_factors(abound, precision):
    program = f"bound exp(w*w[3]) for w[4] in [0, 1] with degree=3, precision={precision}"
    (dense,) = abound.results(program)
    (sparse,) = abound.parse(abound("--sparse", "-e", program))
    for output in dense["outputs"]:
        for term in output["terms"]:
            term["factors"] = [v for v, n in enumerate(term.pop("powers")) for _ in range(n)]
    assert sparse["outputs"] == dense["outputs"]
    assert [0, 3, 3] in [term["factors"] for term in sparse["outputs"][0]["terms"]]


def test_a_file_name_stays_text(abound, tmp_path):
    name = 'a"\\\n\udcff.ab'
    (tmp_path / name).write_text("print 1")
    results = abound.results("print 2", name, cwd=tmp_path)
    assert [result["file"] for result in results] == ['a"\\\n\ufffd.ab', "<stdin>"]


@pytest.mark.parametrize("end", [Fraction(1, 2**100), Fraction(-1, 2**100)])
def test_a_wide_region_is_no_larger_than_the_proven_one(abound, end):
    (result,) = abound.results(
        f"bound where(x < {end}, 5, 0) + where(x > 1 + 2^-60, 5, 0) for x in [{end}, 1 + 2^-60]"
        " with precision=64, degree=0"
    )
    assert [*map(Fraction, result["region"][0])] == [end, 1 + Fraction(1, 2**60)]
    assert result["outputs"][0]["range"] == ["0", "0"]
