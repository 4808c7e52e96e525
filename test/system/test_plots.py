"""What `plot=` draws, read back from the SVG in the units of its own axes."""

import math
import re
from xml.etree import ElementTree

import pytest

SVG = "{http://www.w3.org/2000/svg}"
NUMBER = r"-?\d+(?:\.\d+)?"


class Panel:
    def __init__(self, element):
        self.element = element
        self.texts = [text.text for text in element.iter(f"{SVG}text")]
        self.legend = [text.text for text in self.part("legend").iter(f"{SVG}text")]

    def part(self, name):
        return self.element.find(f".//{SVG}g[@class='{name}']")

    def ticks(self, axis):
        """Pairs of a position in pixels and the number written there."""
        baseline = 4 if axis == "y" else 0
        texts = self.part(f"{axis}-ticks")
        return [(float(text.get(axis)) - baseline, float(text.text)) for text in texts]

    def read(self, axis, pixel):
        (p0, v0), *_, (p1, v1) = self.ticks(axis)
        return v0 + (float(pixel) - p0) * (v1 - v0) / (p1 - p0)

    def path(self, name):
        for series in self.element.iterfind(f".//{SVG}g[@class='series']"):
            if series.findtext(f"{SVG}title") == name:
                return series.find(f"{SVG}path").get("d")
        raise KeyError(name)

    def points(self, name):
        pairs = re.findall(f"[ML]({NUMBER}) ({NUMBER})", self.path(name))
        return [(self.read("x", x), self.read("y", y)) for x, y in pairs]


@pytest.fixture
def draw(abound, tmp_path):
    def run(query):
        joint = "," if " with " in query else " with"
        (result,) = abound.results(f'{query}{joint} plot="out.svg"', cwd=tmp_path)
        root = ElementTree.parse(tmp_path / "out.svg").getroot()
        for path in root.iter(f"{SVG}path"):
            assert re.fullmatch(r"[MLHVhvz\d. -]*", path.get("d"))
        panels = [Panel(each) for each in root.iterfind(f"{SVG}g[@class='panel']")]
        for panel in panels:
            for axis in "xy":
                values = [value for _, value in panel.ticks(axis)]
                assert 2 <= len(values) <= 13 and values == sorted(set(values))
        return result, root, panels

    return run


def test_a_function_lies_between_its_bounds(draw):
    _, _, (panel,) = draw("bound exp(x)/(x + 2) for x in [-1, 1] at 0")
    assert panel.legend == ["lower bound", "upper bound", "exp(x)/(x + 2)", "center"]
    lower, upper, function = (panel.points(name) for name in panel.legend[:3])
    for (_, below), (x, y), (_, above) in zip(lower, function, upper, strict=True):
        assert y == pytest.approx(math.exp(x) / (x + 2), abs=0.002)
        assert below <= y <= above
    assert panel.points("center") == [pytest.approx((0, 0.5), abs=0.002)]


def test_two_variables_give_a_heat_map(draw):
    _, _, (panel,) = draw("bound exp(x*y) for x in [0, 1] at 0.25, y in [2, 3]")
    assert {"x", "y", "gap between the bounds"} <= set(panel.texts)
    # The first colour drawn is that of the least gap.
    assert min(math.dist(corner, (0.25, 2.5)) for corner in panel.points("gap")) < 0.03
    assert panel.points("center") == [pytest.approx((0.25, 2.5), abs=0.002)]


def test_a_search_shows_its_boxes_and_bracket(draw):
    result, _, (boxes, bracket, width) = draw("minimize sin(3*x) + x^2/4 for x in [-3, 3]")
    assert boxes.path("boxes for the minimum").count("z") >= 2
    best = (result["point"][0], result["value"][1])
    assert boxes.points("best point") == [pytest.approx(best, abs=0.01)]
    assert bracket.points("minimum")[-1][1] == pytest.approx(result["value"][0], abs=0.01)
    assert "width" in width.texts


def test_range_shows_both_searches(draw):
    _, _, (boxes, bracket, _) = draw("range x*sin(y) - y/9 for x in [-1, 2], y in [0, 6]")
    assert len(boxes.points("best point")) == 2
    assert bracket.legend == ["minimum", "maximum"]


@pytest.mark.parametrize("region", ["x in [0, 1]", "x in [0, 1], y in [0, 1]"])
def test_an_integral_shows_each_cell(draw, region):
    result, _, panels = draw(f"integrate sqrt(x) for {region}")
    assert panels[0].path("cells").count("z") == result["cells"] > 4


def test_the_jensen_bracket_closes(draw):
    _, _, (bracket, width) = draw("jensen exp(x) for x ~ uniform(-1, 1) with degree=8")
    lower, upper = bracket.points("lower bound"), bracket.points("upper bound")
    assert [round(degree) for degree, _ in lower] == list(range(1, 9))
    assert (lower[-1][1], upper[-1][1]) == pytest.approx((0.1752, 0.1752), abs=0.002)
    assert width.ticks("y")[0][1] < 1e-4


def test_a_loss_that_falls_by_decades_gets_a_logarithmic_axis(draw):
    _, _, (panel,) = draw("descend (w[0] - 1)^2 + 5*w[1]^2 for w[2] from [3, 1] with steps=30")
    assert all(math.log10(value).is_integer() for _, value in panel.ticks("y"))
    assert {"step", "loss"} <= set(panel.texts)


@pytest.mark.parametrize(
    "query",
    [
        "bound 0*x for x in [0, 0]",
        "bound x for x in [1, 1 + 1e-15]",
        "bound x for x in [0, 1e-320]",
        "bound x^3 for x in [-1e308, 1e308]",
        "bound exp(x) for x in [-inf, inf]",
        "bound log(x) for x in [-1, 3]",
        "bound 1/(x - y) for x in [0, 1] at 1, y in [0, 1] at 0",
        "bound sum(w^3) for w[5] in [0, inf]",
        "minimize x for x in [0, 1] subject to x >= 2",
        "minimize (x - 1e9)^2 for x in [-inf, inf]",
        "integrate tan(x) for x in [0, 2]",
        "integrate exp(-x - y) for x in [0, inf], y in [0, inf]",
        "integrate x for x in [1, 1]",
        "jensen log(x) for x ~ uniform(0, 1) with degree=4",
        "jensen x for x ~ samples([3]) with degree=0",
        "descend -x^2 for x from 0 with steps=1",
    ],
)
def test_awkward_numbers_still_give_axes(draw, query):
    _, _, panels = draw(query)
    assert panels


def test_the_users_text_stays_text(draw, tmp_path):
    name = "<script>&amp;\x01\uffffθ.csv"
    (tmp_path / name).write_text("1\n2\n")
    _, root, _ = draw(f'bound x*sum(load("{name}")) for x in [0, 1]')
    assert root.find(f".//{SVG}script") is None
    assert "<script>&amp;" in root.findtext(f"{SVG}title")


def test_the_repl_draws_in_braille(abound):
    done = abound("repl", input="bound sin(x) for x in [0, 3]\n:plot\n")
    picture = [line for line in done.stdout.splitlines() if re.search("[│┤]", line)]
    assert len(picture) >= 6 and all(len(line) <= 80 for line in picture)
    assert len(re.findall("[\u2801-\u28ff]", done.stdout)) > 100
    assert "lower bound" in done.stdout and "●" in "".join(picture)
    assert "\x1b" not in done.stdout
