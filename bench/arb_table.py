"""`integrate` beside Arb's acb_calc_integrate, and on two threads beside one."""

import ast
import dataclasses
import re
import shutil
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

from harness import PROBLEMS, Options, Row, Skipped, Table, WrongAnswer, pinned, run_abound

DIGITS, MANY_DIGITS = 10, 100
TOLERANCE = 10.0**-DIGITS
BITS_FOR_MANY, SECONDS_FOR_MANY = 384, 20  # The bits are those that Arb gets.
RUNS = 200  # Of each query in one process. The fastest counts, as it does for Arb.
LIBRARIES = ["-lflint-arb", "-lflint", "-lgmp", "-lm"]
QUERY = re.compile(r"(integrate (.*) for x in \[(.*), (.*)\] with .*?) +# (.*)")

# Each takes over a second.
LONG_SEARCHES = {
    "diagonal-kink": "abs(x - y)*exp(x) for x in [0, 1], y in [0, 1] with tol=3e-11",
    "fast-sine": "sin(x)^2 for x in [0, 1e7*pi] with tol=1e-7",
}

OPERATORS = {ast.Add: "acb_add", ast.Sub: "acb_sub", ast.Mult: "acb_mul", ast.Div: "acb_div"}
ENTIRE_FUNCTIONS = {"exp", "sin", "cos", "cosh"}
# These must be told when Arb relies on their being analytic.
FUNCTIONS_WITH_CUTS = {
    "sqrt": "acb_sqrt_analytic",
    "log": "acb_log_analytic",
    "atan": "acb_atan_analytic",
    "abs": "acb_real_abs",
    "max": "acb_real_max",
}


@dataclasses.dataclass(frozen=True)
class Problem:
    query: str
    integrand: str
    lo: str
    hi: str
    name: str


class Translator:
    """Writes a problem in C as a careful user of Arb would, with its constants computed once."""

    def __init__(self, index: int) -> None:
        self.index = index
        self.balls = 0
        self.constants: list[str] = []
        self.body: list[str] = []

    def to_c(self, problem: Problem) -> str:
        value, lo, hi = (
            self.translate(ast.parse(text.replace("^", "**"), mode="eval").body)
            for text in (problem.integrand, problem.lo, problem.hi)
        )
        return f"""
static acb_struct t{self.index}[{self.balls}];
static void prepare{self.index}(acb_t a, acb_t b, slong prec) {{
  const int analytic = 0;
  {" ".join(self.constants)} acb_set(a, {lo}); acb_set(b, {hi});
}}
static int integrand{self.index}(acb_ptr y, const acb_t x, void* unused, slong order, slong prec) {{
  const int analytic = order != 0;
  {" ".join(self.body)} acb_swap(y, {value});
  return 0;
}}
"""

    def translate(self, node: ast.expr) -> str:
        """Emits the calls that compute a node, and returns the ball that then holds it."""
        if isinstance(node, ast.Name) and node.id == "x":
            return "x"
        ball = f"(t{self.index} + {self.balls})"
        self.balls += 1
        statement = self.statement(ball, node)
        varies = any(isinstance(each, ast.Name) and each.id == "x" for each in ast.walk(node))
        (self.body if varies else self.constants).append(statement + ";")
        return ball

    def statement(self, ball: str, node: ast.expr) -> str:
        def call(function: str, operands: list[ast.expr], *rest: str) -> str:
            return f"{function}({', '.join([ball, *map(self.translate, operands), *rest])})"

        match node:
            case ast.Name("pi"):
                return call("acb_const_pi", [], "prec")
            case ast.Constant(value):
                top, bottom = Fraction(str(value)).as_integer_ratio()
                return f"acb_set_si({ball}, {top}); acb_div_si({ball}, {ball}, {bottom}, prec)"
            case ast.UnaryOp(ast.USub(), operand):
                return call("acb_neg", [operand])
            case ast.BinOp(ast.Constant(1), ast.Div(), ast.Call(ast.Name("cosh"), operands)):
                return call("acb_sech", operands, "prec")
            case ast.BinOp(base, ast.Pow(), ast.Constant(int(exponent))):
                return call("acb_pow_ui", [base], str(exponent), "prec")
            case ast.BinOp(base, ast.Pow(), power):
                return call("acb_pow_analytic", [base, power], "analytic", "prec")
            case ast.BinOp(left, operator, right):
                return call(OPERATORS[type(operator)], [left, right], "prec")
            case ast.Call(ast.Name(name), operands) if name in ENTIRE_FUNCTIONS:
                return call(f"acb_{name}", operands, "prec")
            case ast.Call(ast.Name(name), operands) if name in FUNCTIONS_WITH_CUTS:
                return call(FUNCTIONS_WITH_CUTS[name], operands, "analytic", "prec")
        raise ValueError(f"no translation for {ast.unparse(node)}")


def read_problems(only: str) -> list[Problem]:
    found = QUERY.findall((PROBLEMS / "integrals.ab").read_text())
    return [Problem(*fields) for fields in found if only in fields[-1]]


def compile_driver(problems: list[Problem], folder: Path) -> Path:
    compiler = shutil.which("cc")
    if not compiler or not Path("/usr/include/acb_calc.h").exists():
        raise Skipped("Arb or a C compiler is missing: apt-get install libflint-arb-dev gcc")
    functions = "".join(Translator(i).to_c(problem) for i, problem in enumerate(problems))
    entries = ", ".join(f"{{prepare{i}, integrand{i}}}" for i in range(len(problems)))
    (folder / "integrands.h").write_text(
        f"{functions}\nstatic const struct problem problems[] = {{{entries}}};\n"
    )
    source, driver = Path(__file__).with_name("arb_driver.c"), folder / "arb_driver"
    subprocess.run([compiler, "-O2", "-I", folder, source, "-o", driver, *LIBRARIES], check=True)
    return driver


def check(who: str, bracket: list[Any], reference: list[Fraction], digits: int) -> None:
    lo, hi = map(Fraction, bracket)
    if not (lo <= reference[1] and reference[0] <= hi):
        raise WrongAnswer(f"{who}: {bracket} misses {reference}")
    if not (hi - lo) * 10**digits <= max(1, abs(lo), abs(hi)):
        raise WrongAnswer(f"{who}: {bracket} is too wide")


def ask_arb(driver: Path, index: int, name: str, digits: int) -> tuple[float, list[Fraction]]:
    """Its seconds, and a much narrower bracket."""
    seconds, *parts = pinned([driver, str(index), str(digits)]).stdout.split()
    pairs = zip(parts[::2], parts[1::2], strict=True)
    ends = [int(integer) * Fraction(2) ** int(power) for integer, power in pairs]
    check(f"Arb on {name}", ends[:2], ends[2:], digits)
    return float(seconds), ends[2:]


def to_many_digits(build: Path, driver: Path, index: int, problem: Problem) -> Row:
    seconds, reference = ask_arb(driver, index, problem.name, MANY_DIGITS)
    options = f"tol=1e-{MANY_DIGITS}, precision={BITS_FOR_MANY}, timeout={SECONDS_FOR_MANY}"
    query = f"{problem.query.partition(' with ')[0]} with {options}\n"
    (result,) = run_abound(build, query)
    if result["status"] != "ok":
        return Row(problem.name, result["seconds"], seconds, "not finished")
    if result["seconds"] < 0.5:
        result = min(run_abound(build, query * 3), key=lambda run: run["seconds"])
    check(f"abound on {problem.name}", result["value"], reference, MANY_DIGITS)
    return Row(problem.name, result["seconds"], seconds, f"{result['cells']} cells")


def against_arb(build: Path, problems: list[Problem]) -> list[Table]:
    lowered, counted, first, many = [], [], [], []
    with tempfile.TemporaryDirectory() as folder:
        driver = compile_driver(problems, Path(folder))
        for index, problem in enumerate(problems):
            seconds, reference = ask_arb(driver, index, problem.name, DIGITS)
            results = run_abound(build, f"{problem.query}\n" * RUNS)
            check(f"abound on {problem.name}", results[-1]["value"], reference, DIGITS)

            solving = min(result["seconds"] - result["lowering_seconds"] for result in results)
            whole = min(result["seconds"] for result in results)
            note = f"{results[-1]['cells']} cells"
            lowered.append(Row(problem.name, solving, seconds, note))
            counted.append(Row(problem.name, whole, seconds))
            first.append(Row(problem.name, results[0]["seconds"], whole))
            many.append(to_many_digits(build, driver, index, problem))
    return [
        Table("integrate to 1e-10, lowering not counted", "Arb", 3, lowered),
        Table("integrate to 1e-10, lowering counted", "Arb", 5, counted),
        Table("The first integral of a process", "a later one", None, first),
        Table(f"integrate to {MANY_DIGITS} digits, lowering counted", "Arb", 1 / 3, many),
    ]


def on_two_threads(build: Path, only: str) -> Table:
    def fastest(query: str) -> list[dict[str, Any]]:
        """On one thread and on two. The runs alternate, so that a slow spell hits both."""
        program = f"integrate {query}"
        rounds = [[run_abound(build, program, threads=n)[0] for n in (1, 2)] for _ in range(4)]
        return [min(runs, key=lambda run: run["seconds"]) for runs in zip(*rounds, strict=True)]

    rows = []
    for name, query in LONG_SEARCHES.items():
        if only not in name:
            continue
        one, two = fastest(query)
        if one["status"] != "ok" or one["value"] != two["value"]:
            raise WrongAnswer(f"{name}: {one} on one thread, {two} on two")
        rows.append(Row(name, two["seconds"], one["seconds"], f"{two['cells']} cells"))
    return Table("integrate on two threads", "one thread", 1.7, rows)


def run(build: Path, options: Options) -> list[Table]:
    tables = []
    if problems := read_problems(options.only):
        tables += against_arb(build, problems)
    return [*tables, on_two_threads(build, options.only)]
