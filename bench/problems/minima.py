"""Global optimisation problems from the literature, from easy to hard.

The expressions keep to what abound, Ibex and Python read alike. The variables are x1, x2, ...
"""

import dataclasses
from collections.abc import Iterable, Sequence


@dataclasses.dataclass(frozen=True)
class Problem:
    name: str
    objective: str
    region: Sequence[tuple[float, float]]
    minimum: float  # To six digits or so.
    constraints: Sequence[str] = ()  # Each is at most 0.


def total(terms: Iterable[str]) -> str:
    return "(" + " + ".join(terms) + ")"


def upto(n: int) -> range:
    return range(1, n + 1)


def shekel(wells: int) -> str:
    centers = [(4,) * 4, (1,) * 4, (8,) * 4, (6,) * 4, (3, 7) * 2, (2, 9) * 2, (5, 5, 3, 3)]
    widths = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3]
    return "-" + total(
        f"1/({total(f'(x{i} - {a})^2' for i, a in enumerate(center, 1))} + {width})"
        for center, width in zip(centers[:wells], widths[:wells], strict=True)
    )


def shubert(x: str) -> str:
    return total(f"{j}*cos({j + 1}*{x} + {j})" for j in upto(5))


def griewank(n: int) -> str:
    waves = "*".join(f"cos(x{i}/sqrt({i}))" for i in upto(n))
    return f"1 + {total(f'x{i}^2' for i in upto(n))}/4000 - {waves}"


def zakharov(n: int) -> str:
    weighted = total(f"{i / 2}*x{i}" for i in upto(n))
    return f"{total(f'x{i}^2' for i in upto(n))} + {weighted}^2 + {weighted}^4"


def paviani(n: int) -> str:
    walls = total(f"log(x{i} - 2)^2 + log(10 - x{i})^2" for i in upto(n))
    return f"{walls} - exp(0.2*{total(f'log(x{i})' for i in upto(n))})"


def bard() -> str:
    data = [14, 18, 22, 25, 29, 32, 35, 39, 37, 58, 73, 96, 134, 210, 439]
    return total(
        f"({y / 100} - x1 - {i}/({16 - i}*x2 + {min(i, 16 - i)}*x3))^2"
        for i, y in enumerate(data, 1)
    )


def brown_dennis() -> str:
    return total(
        f"((x1 + {t}*x2 - exp({t}))^2 + (x3 + sin({t})*x4 - cos({t}))^2)^2"
        for t in (i / 5 for i in upto(20))
    )


def biggs_exp4() -> str:
    return total(
        f"(x3*exp(-{t}*x1) - x4*exp(-{t}*x2) - exp(-{t}) + 5*exp(-10*{t}))^2"
        for t in (i / 10 for i in upto(10))
    )


def rana(n: int) -> str:
    def link(x: str, y: str) -> str:
        minus, plus = f"sqrt(abs({y} + 1 - {x}))", f"sqrt(abs({y} + 1 + {x}))"
        return f"{x}*sin({minus})*cos({plus}) + ({y} + 1)*cos({minus})*sin({plus})"

    return total(link(f"x{i}", f"x{i + 1}") for i in upto(n - 1))


def sine_envelope(n: int) -> str:
    radii = (f"(x{i}^2 + x{i + 1}^2)" for i in upto(n - 1))
    return "-" + total(f"0.5 + sin(sqrt({r}) - 0.5)^2/(0.001*{r} + 1)^2" for r in radii)


def eggholder(n: int) -> str:
    return "-" + total(
        f"(x{i + 1} + 47)*sin(sqrt(abs(x{i + 1} + 47 + x{i}/2)))"
        f" + x{i}*sin(sqrt(abs(x{i} - x{i + 1} - 47)))"
        for i in upto(n - 1)
    )


HIMMELBLAU_QUANTITIES = [
    ("85.334407 + 0.0056858*x2*x5 + 0.0006262*x1*x4 - 0.0022053*x3*x5", 0, 92),
    ("80.51249 + 0.0071317*x2*x5 + 0.0029955*x1*x2 + 0.0021813*x3^2", 90, 110),
    ("9.300961 + 0.0047026*x3*x5 + 0.0012547*x1*x3 + 0.0019085*x3*x4", 20, 25),
]

PROBLEMS = [
    Problem("Gramacy-Lee", "sin(10*pi*x1)/(2*x1) + (x1 - 1)^4", [(0.5, 2.5)], -0.869011),
    Problem(
        "six-hump camel",
        "4*x1^2 - 2.1*x1^4 + x1^6/3 + x1*x2 - 4*x2^2 + 4*x2^4",
        [(-3, 3), (-2, 2)],
        -1.031628,
    ),
    Problem(
        "Branin",
        "(x2 - 5.1/(4*pi^2)*x1^2 + 5/pi*x1 - 6)^2 + 10*(1 - 1/(8*pi))*cos(x1) + 10",
        [(-5, 10), (0, 15)],
        0.397887,
    ),
    Problem("Easom", "-cos(x1)*cos(x2)*exp(-((x1 - pi)^2) - (x2 - pi)^2)", [(-100, 100)] * 2, -1),
    Problem("Shubert", f"{shubert('x1')}*{shubert('x2')}", [(-10, 10)] * 2, -186.7309),
    Problem(
        "Levy 5",
        f"{total(f'{j}*cos({j - 1}*x1 + {j})' for j in upto(5))}*{shubert('x2')}"
        " + (x1 + 1.42513)^2 + (x2 + 0.80032)^2",
        [(-10, 10)] * 2,
        -176.1376,
    ),
    Problem(
        "Colville",
        "100*(x2 - x1^2)^2 + (1 - x1)^2 + 90*(x4 - x3^2)^2 + (1 - x3)^2"
        " + 10.1*((x2 - 1)^2 + (x4 - 1)^2) + 19.8*(x2 - 1)*(x4 - 1)",
        [(-10, 10)] * 4,
        0,
    ),
    Problem(
        "Powell singular",
        "(x1 + 10*x2)^2 + 5*(x3 - x4)^2 + (x2 - 2*x3)^4 + 10*(x1 - x4)^4",
        [(-4, 5)] * 4,
        0,
    ),
    Problem("Shekel 7", shekel(7), [(0, 10)] * 4, -10.40294),
    Problem("Zakharov 6", zakharov(6), [(-5, 10)] * 6, 0),
    Problem(
        "Dixon-Price 8",
        "(x1 - 1)^2 + " + total(f"{i}*(2*x{i}^2 - x{i - 1})^2" for i in range(2, 9)),
        [(-10, 10)] * 8,
        0,
    ),
    Problem(
        "Rosenbrock 10",
        total(f"100*(x{i + 1} - x{i}^2)^2 + (1 - x{i})^2" for i in upto(9)),
        [(-5, 10)] * 10,
        0,
    ),
    Problem("Griewank 7", griewank(7), [(-400, 600)] * 7, 0),
    Problem(
        "Michalewicz 5",
        "-" + total(f"sin(x{i})*sin({i}*x{i}^2/pi)^20" for i in upto(5)),
        [(0, 3.14159)] * 5,
        -4.687658,
    ),
    Problem(
        "Trid 5",
        f"{total(f'(x{i} - 1)^2' for i in upto(5))} - {total(f'x{i}*x{i + 1}' for i in upto(4))}",
        [(-25, 25)] * 5,
        -30,
    ),
    Problem("Paviani 10", paviani(10), [(2.001, 9.999)] * 10, -45.77847),
    Problem("Biggs EXP4", biggs_exp4(), [(0, 20)] * 4, 0),
    Problem("Bard", bard(), [(-0.25, 0.25), (0.01, 2.5), (0.01, 2.5)], 0.00821488),
    Problem("Brown-Dennis", brown_dennis(), [(-25, 25)] * 4, 85822.2),
    Problem("Rana 3", rana(3), [(-512, 512)] * 3, -1023.4166),
    Problem("Eggholder 4", eggholder(4), [(-512, 512)] * 4, -2808.1848),
    Problem("sine envelope 2", sine_envelope(2), [(-100, 100)] * 2, -1.4914953),
    Problem(
        "Floudas g06",
        "(x1 - 10)^3 + (x2 - 20)^3",
        [(13, 100), (0, 100)],
        -6961.814,
        ["100 - (x1 - 5)^2 - (x2 - 5)^2", "(x1 - 6)^2 + (x2 - 5)^2 - 82.81"],
    ),
    Problem(
        "Himmelblau g04",
        "5.3578547*x3^2 + 0.8356891*x1*x5 + 37.293239*x1 - 40792.141",
        [(78, 102), (33, 45), (27, 45), (27, 45), (27, 45)],
        -30665.539,
        [
            bound
            for quantity, lo, hi in HIMMELBLAU_QUANTITIES
            for bound in (f"{lo} - ({quantity})", f"{quantity} - {hi}")
        ],
    ),
    Problem(
        "tension spring",
        "(x3 + 2)*x2*x1^2",
        [(0.05, 2), (0.25, 1.3), (2, 15)],
        0.0126652,
        [
            "1 - x2^3*x3/(71785*x1^4)",
            "(4*x2^2 - x1*x2)/(12566*x1^3*(x2 - x1)) + 1/(5108*x1^2) - 1",
            "1 - 140.45*x1/(x2^2*x3)",
            "(x1 + x2)/1.5 - 1",
        ],
    ),
    Problem(
        "Hock-Schittkowski 100",
        "(x1 - 10)^2 + 5*(x2 - 12)^2 + x3^4 + 3*(x4 - 11)^2 + 10*x5^6 + 7*x6^2 + x7^4"
        " - 4*x6*x7 - 10*x6 - 8*x7",
        [(-10, 10)] * 7,
        680.63006,
        [
            "2*x1^2 + 3*x2^4 + x3 + 4*x4^2 + 5*x5 - 127",
            "7*x1 + 3*x2 + 10*x3^2 + x4 - x5 - 282",
            "23*x1 + x2^2 + 6*x6^2 - 8*x7 - 196",
            "4*x1^2 + x2^2 - 3*x1*x2 + 2*x3^2 + 5*x6 - 11*x7",
        ],
    ),
]

# Searches that take seconds, to measure what a second thread gains.
LONG_PROBLEMS = [
    Problem("Rana 3", rana(3), [(-512, 512)] * 3, -1023.4166),
    Problem("sine envelope 4", sine_envelope(4), [(-100, 100)] * 4, -4.4744859),
    Problem("Eggholder 6", eggholder(6), [(-512, 512)] * 6, -4625.1448),
]
