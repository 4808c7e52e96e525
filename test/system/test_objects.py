"""Object files, shared libraries and their headers, used from C as a user would."""

import ctypes
import dataclasses
import itertools
import math
import os
import pathlib
import re
import shutil
import subprocess

import numpy as np
import pytest


@dataclasses.dataclass
class Kernel:
    function: str
    variables: list[str]
    given: dict[str, tuple[int, ...]]
    degree: int
    outputs: int = 1

    def statement(self, name):
        given = ", ".join(f"{key}{list(shape) or ''}" for key, shape in self.given.items())
        return (
            f"kernel {name} = bound {self.function} for {', '.join(self.variables)}"
            f"{' given ' if given else ''}{given} with degree={self.degree}\n"
        )

    def powers(self):
        variables = range(len(self.variables))
        return [
            [factors.count(j) for j in variables]
            for degree in range(self.degree + 1)
            for factors in itertools.combinations_with_replacement(variables, degree)
        ]


# The first two are unrolled, `deep` is a tape of scalars, and the others are tapes of tensors.
KERNELS = {
    "quad": Kernel("exp(x)/(x + 2)", ["x"], {}, 2),
    "mixed": Kernel("[a*log(x + 1) - 0.1*y^2, x*y*b[1]]", ["x", "y"], {"a": (), "b": (2,)}, 2, 2),
    "deep": Kernel("exp(x*y - z)*(1 + x + y*z)^3", ["x", "y", "z"], {}, 5),
    "layer": Kernel("W @ exp(V*s + t)", ["s", "t"], {"W": (3, 400), "V": (400,)}, 2, 3),
    "network": Kernel("sum((A @ exp(B*t))^2)", ["t"], {"A": (33, 35), "B": (35, 37)}, 2),
}
FILES = {"first": ["quad", "mixed", "deep"], "second": ["layer", "network"]}
FROM_LIBC = {"malloc", "free", "memcpy", "memmove", "memset"}
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, timeout=120, **options)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def symbols(path, *flags):
    return {line.split()[-1] for line in run("nm", *flags, path).decode().splitlines()}


def compile_text(abound, folder, text, output="k.o", *flags, **options):
    (folder / "k.ab").write_text(text)
    return abound("compile", folder / "k.ab", "-o", folder / output, *flags, **options)


def compiled(abound, folder, text, output="k.o", *flags, **options):
    done = compile_text(abound, folder, text, output, *flags, **options)
    assert done.returncode == 0, done.stderr
    return folder / output


@dataclasses.dataclass
class Program:
    """The driver, linked with both objects for one processor."""

    folder: pathlib.Path
    environment: dict[str, str]  # In which the interpreter uses the same instruction set.

    def __call__(self, name, center, lo, hi, given, *flags):
        n = center.shape[1]
        data = b"".join(part.tobytes() for part in (center, lo, hi, *given.values()))
        output = run(self.folder / "driver", name, n, *flags, input=data)
        ends = np.frombuffer(output[: len(output) - n])
        kernel = KERNELS[name]
        low, high = ends.reshape(2, kernel.outputs, len(kernel.powers()), n)
        return low, high, list(output[len(output) - n :])


@pytest.fixture(scope="module", params=["default", "native"])
def program(request, abound, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    native = request.param == "native"
    for file, names in FILES.items():
        text = "".join(KERNELS[name].statement(name) for name in names)
        compiled(abound, folder, text, f"{file}.o", *(["--cpu", "native"] if native else []))
    source = pathlib.Path(__file__).with_name("objects_driver.c")
    objects = [folder / f"{file}.o" for file in FILES]
    link = ["-pthread", "-Wl,--wrap=malloc", "-Wl,--fatal-warnings", "-o", folder / "driver"]
    run("cc", *STRICT, "-I", folder, source, *objects, *link)
    limit = {} if native else {"ABOUND_CPU": abound.instruction_sets()[0]}
    return Program(folder, os.environ | limit)


def random_batch(name, n):
    random = np.random.default_rng(n)
    kernel = KERNELS[name]
    center, below, above = random.random((3, len(kernel.variables), n))
    given = {key: random.integers(-16, 16, shape) / 16 for key, shape in kernel.given.items()}
    # The last box is subnormal, which a caller that flushes to zero would lose.
    scale = np.array([1.0] * (n - 1) + [1e-310]) if n > 1 else 1.0
    return center * scale, (center - 1.5 * below) * scale, (center + above) * scale, given


def interpret(abound, name, center, lo, hi, given, boxes, environment):
    kernel = KERNELS[name]
    text = "".join(f"let the_{key} = {value.tolist()}\n" for key, value in given.items())
    text += kernel.statement(name)
    for i in boxes:
        parts = zip(kernel.variables, lo[:, i], hi[:, i], center[:, i], strict=True)
        text += f"call {name} for "
        text += ", ".join(f"{v} in [{a.hex()}, {b.hex()}] at {c.hex()}" for v, a, b, c in parts)
        text += " given " * bool(given) + ", ".join(f"{key} = the_{key}" for key in given) + "\n"
    results = abound.results(text, "--engine", "interp", env=environment)
    return [result for result in results if result["query"] == "call"]


@pytest.mark.parametrize("name", KERNELS)
@pytest.mark.parametrize("n", [1, 3, 13])
def test_agrees_with_the_interpreter(abound, program, name, n):
    batch = random_batch(name, n)
    low, high, status = program(name, *batch)
    results = interpret(abound, name, *batch, range(n), program.environment)
    assert status == [0 if result["defined"] else 1 for result in results]
    for i, result in enumerate(results):
        for o, output in enumerate(result["outputs"]):
            terms = {tuple(term["powers"]): term["coefficient"] for term in output["terms"]}
            expected = [
                list(map(float, terms.get(tuple(p), [0, 0]))) for p in KERNELS[name].powers()
            ]
            assert np.stack([low[o, :, i], high[o, :, i]], axis=1).tolist() == expected


@pytest.mark.parametrize("n", [0, 257, 521])
def test_empty_and_long_batches(program, n):
    center, lo, hi, given = random_batch("mixed", n)
    _, _, status = program("mixed", center, lo, hi, given)  # Also compared with single calls.
    assert status == [int(end <= -1) for end in lo[0]]


BAD_BOXES = [  # Center, lo, hi.
    (math.nan, 0, 1),
    (0, math.nan, 1),
    (0, 0, math.nan),
    (0.5, 1, 0),
    (2, 0, 1),
    (-1e-320, 0, 1),
    (math.inf, 0, math.inf),
    (-math.inf, -math.inf, -math.inf),
]


@pytest.mark.parametrize("name", ["quad", "deep", "layer"])
def test_a_bad_box_spoils_only_itself(program, name):
    center, lo, hi, given = random_batch(name, 19)
    low, high, status = (np.array(part) for part in program(name, center, lo, hi, given))
    for i, box in zip(range(1, 19, 2), BAD_BOXES, strict=False):
        center[-1, i], lo[-1, i], hi[-1, i] = box
        low[:, :, i], high[:, :, i], status[i] = -math.inf, math.inf, 2
    for got, expected in zip(
        program(name, center, lo, hi, given), (low, high, status), strict=True
    ):
        assert np.array_equal(got, expected)


def test_infinite_regions_are_good_input(program):
    center, lo, hi = (np.array([[x]]) for x in (0.0, 0.0, math.inf))
    low, high, status = program("quad", center, lo, hi, {})
    assert status == [0]
    assert (low[0, 0, 0], high[0, 0, 0]) == (0.5, 0.5)
    assert (low <= high).all()


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_a_bad_given_value_spoils_every_box(program, value):
    center, lo, hi, given = random_batch("mixed", 5)
    given["b"][1] = value
    low, high, status = program("mixed", center, lo, hi, given)
    assert status == [2] * 5
    assert (low == -math.inf).all() and (high == math.inf).all()


def test_without_memory_the_answer_is_still_true(program):
    low, high, status = program("network", *random_batch("network", 2), "no-memory")
    assert status == [1, 1]
    assert (low == -math.inf).all() and (high == math.inf).all()
    assert program("quad", *random_batch("quad", 50), "no-memory")[2] == [0] * 50


def test_has_only_what_it_needs(program):
    for file, names in FILES.items():
        path = program.folder / f"{file}.o"
        assert symbols(path, "-g", "--defined-only") == {*names, *(f"{k}_batch" for k in names)}
        assert symbols(path, "-u") <= FROM_LIBC
    first, second = (symbols(program.folder / f"{file}.o") for file in FILES)
    assert {"abound_enclose_log1p", "abound_across_boxes"} <= first - second
    assert {"abound_matmul", "abound_across_elements"} <= second - first
    assert "abound_enclose_sin" not in first | second


def test_no_part_of_the_runtime_needs_another_library(abound):
    for name in abound.instruction_sets():
        for part in ("executor", "functions", "arrays"):
            path = abound.build / "codegen" / f"{name}_{part}.o"
            assert symbols(path, "-u") <= FROM_LIBC
            assert symbols(path, "-g", "--defined-only") == {f"abound_table_{name}_{part}"}


@pytest.mark.parametrize("output", ["k.o", "k.so"])
def test_the_same_input_gives_the_same_bytes(abound, tmp_path, output):
    text = KERNELS["layer"].statement("layer")
    files = []
    for name in ("one", "another"):
        (tmp_path / name).mkdir()
        files.append(compiled(abound, tmp_path / name, text, output))
    assert files[0].read_bytes() == files[1].read_bytes()
    assert files[0].with_suffix(".h").read_text() == files[1].with_suffix(".h").read_text()


@pytest.mark.parametrize("only_ld", [False, True])
def test_shared_library(abound, tmp_path, only_ld):
    (tmp_path / "ld").symlink_to(shutil.which("ld"))
    environment = os.environ | ({"PATH": str(tmp_path)} if only_ld else {})
    path = compiled(abound, tmp_path, "kernel k = bound 3*x^2 for x", "k.so", env=environment)
    assert symbols(path, "-D", "--defined-only") == {"k", "k_batch"}
    assert b"TEXTREL" not in run("readelf", "-d", path)
    low, high = (ctypes.c_double * 3)(), (ctypes.c_double * 3)()
    box = [ctypes.byref(ctypes.c_double(x)) for x in (1, 0, 2)]
    assert ctypes.CDLL(str(path)).k(*box, None, low, high) == 0
    assert list(low) == list(high) == [3, 6, 3]


def test_a_missing_linker_is_named(abound, tmp_path):
    environment = os.environ | {"PATH": str(tmp_path)}
    done = compile_text(abound, tmp_path, "kernel k = bound x for x", "k.so", env=environment)
    assert done.returncode == 1
    assert "needs a linker" in done.stderr
    assert not (tmp_path / "k.so").exists()


@pytest.mark.parametrize(
    ("cpu", "needs", "widest"),
    [("core2", "sse2", "xmm"), ("znver3", "avx2", "ymm"), ("x86-64-v4", "avx512", "zmm")],
)
def test_the_processor_picks_the_vectors(abound, tmp_path, cpu, needs, widest):
    if needs not in abound.instruction_sets():
        pytest.skip(f"this build has no {needs}")
    path = compiled(abound, tmp_path, KERNELS["quad"].statement("k"), "k.o", "--cpu", cpu)
    code = run("objdump", "-d", path).decode()
    assert max(re.findall(r"%([xyz]mm)", code)) == widest
    assert re.search(rf"mulpd .*%{widest}", code)
    assert ("vfmadd" in code) == (needs != "sse2")


def test_headers_compile_whatever_the_source_says(abound, tmp_path):
    text = (
        "kernel f = bound (θ*a # */ int broken; /* ??/\n  # \u202e ends in \\\n  + b[1]*α)"
        " for θ given a, b[2], α\n"
        "kernel F = bound x*y for x, y with degree=3\n"
        "kernel wide = bound sum(w) for w[1100] with degree=1\n"
    )
    compiled(abound, tmp_path, text)
    assert "kernel F = bound x*y for x, y with degree=3" in (tmp_path / "k.h").read_text()
    (tmp_path / "main.c").write_text(
        '#include "k.h"\n#include "k.h"\n'
        "int broken(void);\n"
        "int main(void) {\n"
        "  double one[] = {1, 1}, lo[F_TERMS], hi[F_TERMS];\n"
        "  return !(f_GIVEN == 4 && f_GIVEN_b == 1 && F_TERMS == 10 && F_powers[7][0] == 2 &&\n"
        "           wide_factors[0][0] == -1 && wide_factors[WIDE_VARIABLES][0] == 1099 &&\n"
        "           F(one, one, one, NULL, lo, hi) == ABOUND_OK && lo[4] == 1);\n"
        "}\n"
    )
    for compiler in (["cc", "-std=c99"], ["c++", "-std=c++11", "-xc++"]):
        run(*compiler, *STRICT, "main.c", "-xnone", "k.o", "-o", "main", cwd=tmp_path)
        run(tmp_path / "main")
