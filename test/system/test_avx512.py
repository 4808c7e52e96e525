"""The AVX-512 runtime gives the same bits as the AVX2 one, but for the order of long sums.

It runs natively where the processor allows, and on any processor with AVX2 as `retargeted_abound`,
which has it translated to AVX2 in the place of the AVX2 runtime. ABOUND_SEED draws other cases.
"""

import ctypes
import dataclasses
import functools
import json
import os
import pathlib
import random
import re
import subprocess

import numpy as np
import pytest
from conftest import Abound
from expressions import FUNCTIONS, NoValue, draw
from mpmath import iv

SEED = int(os.environ.get("ABOUND_SEED", 1))
PROCESSOR = set(re.search(r"^flags.*", pathlib.Path("/proc/cpuinfo").read_text(), re.M)[0].split())
MOVED_INTO_DOMAIN = {"acosh": "acosh(1 + {})", "atanh": "atanh(({})/2)"}
FORMS = [MOVED_INTO_DOMAIN.get(name, f"{name}({{}})") for name in FUNCTIONS]
FORMS += ["({})^5", "({})^-3", "({})^1.3"]
METHODS = ["degree=0", "degree=3", "method=tight", "method=lagrange"]
RULES = [f"bilinear={rule}" for rule in ("exact", "midrad", "split")]

pytestmark = pytest.mark.skipif(
    not ({"avx2", "fma"} <= PROCESSOR and {"avx2", "avx512"} <= {*Abound().instruction_sets()}),
    reason="needs a processor with AVX2, and a build for AVX2 and AVX-512",
)


@dataclasses.dataclass(frozen=True)
class Runtime:
    executable: str
    instruction_set: str

    def __call__(self, *arguments, **options):
        abound = Abound()
        abound.path = self.executable
        return abound(*arguments, env=os.environ | {"ABOUND_CPU": self.instruction_set}, **options)


AVX2 = Runtime(Abound.path, "avx2")
NATIVE = Runtime(Abound.path, "avx512")
RETARGETED = Runtime(str(Abound.build / "bin" / "retargeted_abound"), "avx2")


def require_avx512():
    if not {"avx512f", "avx512dq", "avx512vl"} <= PROCESSOR:
        pytest.skip("this processor has no AVX-512")


@pytest.fixture(params=["retargeted", "native"])
def wide(request):
    if request.param == "retargeted":
        return RETARGETED
    require_avx512()
    return NATIVE


def each_function(rng):
    """On narrow and wide regions, at the ends of domains, and past the range of doubles."""
    regions = ["[0.5, 0.5 + 2^-30]", "[0.1, 0.9]", "[0, 1] at 1", "[-1, 2]", "[1e-310, 1e-308]"]
    regions += ["[-800, 801] at 0.5", "[-1e300, 1e300] at 0.25", "[-inf, inf] at 1"]
    for form in FORMS:
        for region in regions:
            options = f"degree={rng.choice([0, 1, 2, 3, 7])}"
            options += f", method={rng.choice(['fast', 'fast', 'tight', 'lagrange'])}"
            yield f"bound {form.format('x')} for x in {region} with {options}"


def random_expressions(rng):
    for _ in range(250):
        names = "xyz"[: rng.randint(1, 3)]
        center = [rng.choice([0.0, 1.0, rng.uniform(-3, 3), rng.random()]) for _ in names]
        expression = draw(rng, names, rng.randint(1, 4))
        try:
            expression.at([iv.mpf(x) for x in center])
        except NoValue:
            continue
        reach = 2.0 ** rng.choice([-30, -8, -2, 0, 2])
        region = ", ".join(
            f"{name} in [{x - reach}, {x + reach}] at {x.hex()}"
            for name, x in zip(names, center, strict=True)
        )
        options = f"degree={rng.randrange(5)}, method={rng.choice(['fast', 'tight', 'lagrange'])}"
        yield f"bound {expression.text} for {region} with {options}"


def declare_tensors(rng):
    """Too large to be spelled out as scalars, and not a whole number of vectors."""
    shapes = {"v": [1203], "A": [37, 41], "B": [41, 35], "C": [2, 45, 13]}
    shapes |= {"image": [2, 15, 13, 3], "K": [3, 3, 3, 5]}
    for name, shape in shapes.items():
        sixteenths = np.random.default_rng(rng.getrandbits(32)).integers(-16, 17, shape)
        yield f"let {name} = {(sixteenths / 16).tolist()}"


def tensors(rng):
    """Those that add nothing up across the lanes, or do so without rounding."""
    yield from declare_tensors(rng)
    region = "for t in [0.25, 0.26]"
    for form in FORMS:
        scale = 0.4 if re.search("log|sqrt|asin|acos|atanh|1.3", form) else 30
        yield f"bound {form.format(f'0.5 + {scale}*v*(0.7 + t + v[::-1]/37)')} {region}"
    for expression in (
        "sum(sin(A*t), axis=0)",
        "softmax(A*t, axis=0)",
        "max(v*t, v[::-1]/4) - min(v, t)/(2 + v*t)",
        "concat([transpose(A*t), exp(B*t)], axis=1)[1::3, 2:]",
        "avgpool2d(relu(image - t), size=2)",
    ):
        for options in METHODS:
            yield f"bound {expression} {region} with {options}"
    for rule in RULES:
        yield f"bound transpose(sin(C*t), [0, 2, 1]) @ (C + t) {region} with {rule}"
        yield f'bound conv2d(image + t, K*t, stride=2, padding="same") {region} with {rule}'
        for exact in ("dot(v + t, v*t)", "(A*t) @ (B[:, 0] + t)", "sum((A + t)^2, axis=1)"):
            yield f"bound {exact} for t in [0.25, 0.5] with degree=1, {rule}"


def sums_across_lanes(rng):
    """Each lane adds its share of the terms, so the order of the roundings depends on the width."""
    yield from declare_tensors(rng)
    region = "for t in [0.25, 0.26]"
    for product in (
        "sin(A + t) @ cos(B*t)",
        "A @ exp(B*t)",
        "tanh(A*t) @ B",
        "exp(A*t) @ (B[:, 0] + t)",
        "dot(v + t, sin(v*t))",
    ):
        for rule in RULES:
            yield f"bound {product} {region} with {rule}"
    for reduction in ("sum(exp(v*t))", "mean(sin(A*t), axis=1)", "logsumexp(9*A*t, axis=1)"):
        for options in METHODS:
            yield f"bound {reduction} {region} with {options}"


def searches(rng):
    """These fill every lane with a box of its own, and one other bit may change their path."""
    for form in FORMS:
        f = form.format(f"0.5 + 0.4*sin({rng.randint(3, 9)}*x*y)")
        region = "for x in [-1, 1], y in [0.1, 2]"
        yield f"minimize {f} + (x - 0.3)^2 + cos(3*y) {region}"
        yield f"integrate {f} {region} with cells={rng.randint(3, 12)}, degree=3"
        yield f"integrate {form.format('x')}*cos(x) for x in [0.01, 0.99]"
    yield "range x/(1 + x^2) + abs(y) for x in [-4, 3], y in [-1, 0.5]"
    yield "maximize x*y for x in [0, 9], y in [0, 9] subject to exp(x) + y^2 <= 7"
    yield "prove x + y + 1/(x*y) >= 3 for x in [0.3, 4], y in [0.2, 5]"
    yield "bound sin(5*x)/(x + 2) for x in [-1, 1] with method=sharp"
    yield "jensen softplus(x) for x ~ uniform(-1, 2)"


@functools.cache
def answers(runtime, queries, engine):
    """Each query's result, whose numbers stay text so that -0 differs from 0."""
    lines = list(queries(random.Random(SEED)))
    lets = [line for line in lines if line.startswith("let ")]
    # Compiling is slow, and the JIT shares the functions and array operations with the interpreter.
    asked = lines[len(lets) :: 5 if engine == "jit" else 1]
    done = runtime("--json", "--threads", 1, "--engine", engine, "-", input="\n".join(lets + asked))
    assert done.returncode == 0, done.stderr
    results = [json.loads(x, parse_float=str, parse_int=str) for x in done.stdout.splitlines()]
    assert {result["engine"] for result in results} == {engine}
    varying = dict.fromkeys(["seconds", "lowering_seconds", "engine", "line"])
    return {query: result | varying for query, result in zip(asked, results, strict=True)}


def differences(found, expected):
    return [case for case in found if found[case] != expected[case]]


@pytest.mark.parametrize("engine", ["interp", "jit"])
@pytest.mark.parametrize("queries", [each_function, random_expressions, tensors, searches])
def test_queries_give_the_same_bits(wide, queries, engine):
    assert differences(answers(wide, queries, engine), answers(AVX2, queries, "interp")) == []


def intervals(result):
    """One row for each range and coefficient."""
    outputs = result["outputs"]
    coefficients = [term["coefficient"] for output in outputs for term in output["terms"]]
    return np.array([output["range"] for output in outputs] + coefficients, dtype=float)


def test_sums_across_lanes_differ_by_rounding_alone(wide):
    found = answers(wide, sums_across_lanes, "interp")
    for query, expected in answers(AVX2, sums_across_lanes, "interp").items():
        a, b = intervals(expected), intervals(found[query])
        assert (np.maximum(a, b)[:, 0] <= np.minimum(a, b)[:, 1]).all(), query
        # A remainder magnifies the rounding errors before it, but is also far wider than they are.
        assert (abs(a - b) <= 1e-11 * (1 + abs(a)) + 1e-8 * np.diff(a)).all(), query
    assert differences(answers(wide, sums_across_lanes, "jit"), found) == []


def test_the_retargeted_runtime_gives_the_bits_of_the_native_one():
    require_avx512()
    native, retargeted = (answers(x, sums_across_lanes, "interp") for x in (NATIVE, RETARGETED))
    assert differences(retargeted, native) == []


KERNELS = {
    "unrolled": ("exp(x)/(y + 2) + max(x*y, sqrt(x))", 2, 6),
    "taped": ("exp(x*y - y)*(1 + x + y*x)^3/(3 + y^2)", 8, 45),
}


@functools.cache
def batches(runtime, folder):
    """What compiled kernels return for batches that end in each lane."""
    library = folder / f"{pathlib.Path(runtime.executable).name}.{runtime.instruction_set}.so"
    program = "\n".join(
        f"kernel {name} = bound {function} for x, y with degree={degree}"
        for name, (function, degree, _) in KERNELS.items()
    )
    done = runtime("compile", "-e", program, "--cpu", "native", "-o", library)
    assert done.returncode == 0, done.stderr
    rng, results = np.random.default_rng(SEED), {}
    for name, (_, _, terms) in KERNELS.items():
        for count in [*range(1, 18), 1001]:
            center = rng.uniform(-1, 3, (2, count))
            lo, hi = center - rng.random((2, count)) ** 8, center + rng.random((2, count)) ** 8
            low, high = np.full((2, terms, count), np.nan)
            status = np.full(count, 255, np.uint8)
            getattr(ctypes.CDLL(library), f"{name}_batch")(
                ctypes.c_size_t(count),
                *(
                    center.ctypes,
                    lo.ctypes,
                    hi.ctypes,
                    None,
                    low.ctypes,
                    high.ctypes,
                    status.ctypes,
                ),
            )
            assert (low <= high).all() and (status < 2).all()
            results[name, count] = low.tobytes() + high.tobytes() + status.tobytes()
    return results


def test_compiled_kernels_give_the_same_bits(wide, tmp_path_factory):
    expected, found = (batches(each, tmp_path_factory.getbasetemp()) for each in (AVX2, wide))
    assert differences(found, expected) == []


def test_the_runtimes_compared_are_those_meant(wide):
    def emitted(runtime, stage):
        done = runtime("emit", stage, "-e", "bound max(x^2, x/3) for x in [0, 1]")
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert "<4 x double>" in emitted(AVX2, "llvm") and "<8 x double>" not in emitted(AVX2, "llvm")
    assert "<8 x double>" in emitted(wide, "llvm")
    assert ("%zmm" in emitted(wide, "asm")) == (wide == NATIVE)


@pytest.mark.parametrize("part", ["executor", "functions", "arrays"])
def test_the_retargeted_runtime_has_no_avx512_instruction(part):
    path = Abound.build / "test" / "variants" / f"avx2_{part}.o"
    code = subprocess.check_output(["objdump", "-d", "--insn-width=16", path], text=True)
    assert "%ymm" in code
    # Each has the prefix 0x62 or uses a mask register.
    assert not re.search(r":\t62 |%k[0-7]", code)
