"""Programs past a limit are refused within 1 GiB, and those at real sizes run."""

import io
import json
import resource

import numpy as np
import pytest

GIB = 1 << 30


@pytest.fixture
def capped(abound, tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (GIB, GIB))

    def run(program):
        flags = ["--json", "--engine", "interp", "--threads", 1]
        return abound("run", *flags, "-", input=program, preexec_fn=cap, cwd=tmp_path)

    return run


def tower(first, step, levels=60):
    """Each level is defined from the one below, which `step` calls F."""
    defs = (f"def f{i + 1}(x) = {step.replace('F', f'f{i}')}\n" for i in range(levels))
    return f"def f0(x) = {first}\n{''.join(defs)}bound f{levels}(x) for x in [0, 1]"


def doubling_lets(levels):
    lets = (f"let a{i + 1} = concat([a{i}, a{i}])\n" for i in range(levels))
    return f"let a0 = [1, 2]\n{''.join(lets)}"


REFUSED = {
    "file size": (lambda: "#" * (17 << 20), "16 MiB"),
    "statements": (lambda: "".join(f"def f{i}()=1\n" for i in range(200_001)), "200000 statements"),
    "tokens": (lambda: "print 1" + "+1" * 750_000, "1500000 tokens"),
    "name": (lambda: "print " + "x" * 257, "256 bytes"),
    "string": (lambda: f'print load("{"x" * 5000}")', "4096 bytes"),
    "brackets": (lambda: "print " + "(" * 5000 + "1" + ")" * 5000, "1000 levels"),
    "signs": (lambda: "print " + "-" * 5000 + "1", "1000 levels"),
    "powers": (lambda: "print " + "1^" * 5000 + "1", "1000 levels"),
    "loops": (lambda: "print sum(1" + " for i in 0:1" * 5000 + ")", "1000 levels"),
    "calls": (lambda: tower("x", "sum(F(x) for i in 0:1)", 3000), "5000 levels"),
    "doubling work": (lambda: tower("x", "F(x) + F(x)"), "5000000 subexpressions"),
    "doubling operations": (
        lambda: tower("sin(cos(tan(erf(x))))", "F(F(x))"),
        "1500000 operations",
    ),
    "doubling tensors": (lambda: doubling_lets(60), "67108864 elements"),
    "huge loop": (lambda: "print sum(i for i in 0:10^15)", "5000000 subexpressions"),
    "long fractions": (lambda: "print sum(1e19000 for i in 0:10^5)", "5000000 subexpressions"),
    "literal": (lambda: "print 1e999999999", "65536 bits"),
    "literals": (lambda: "print 1" + "+1e19000" * 10_000, "536870912 bits"),
    "constant power": (lambda: "print 9^9^9^9", "2^1048576"),
    "exponent": (lambda: "bound x^1e16 for x in [0, 1]", "2^53"),
    "axes": (lambda: "print [[[[[[[1]]]]]]]", "6 axes"),
    "shape": (lambda: "print zeros([10^9, 10^9, 10^9])", "67108864 elements"),
    "variable": (lambda: "bound sum(w) for w[10^10] in [0, 1]", "67108864 elements"),
    "broadcast": (lambda: "print ones([10^5, 1]) * ones(10^5)", "67108864 elements"),
    "patches": (lambda: "print conv2d(ones([1, 999, 999, 1]), ones([99, 99, 1, 1]))", "67108864"),
    "degree": (lambda: "bound x for x in [0, 1] with degree=65", "from 0 to 64"),
    "terms": (lambda: "bound exp(sum(w)) for w[40] in [0, 1] with degree=16", "100000"),
    "precision": (lambda: "print pi with precision=10^9", "to 16384"),
    "cells": (lambda: "integrate x for x in [0, 1] with cells=10^10", "to 1000000000"),
    "steps": (lambda: "descend x^2 for x from 1 with steps=10^8", "to 10000000"),
}


@pytest.mark.parametrize("limit", REFUSED)
def test_a_program_past_a_limit_is_refused(capped, limit):
    program, says = REFUSED[limit]
    done = capped(program())
    assert done.returncode == 1 and says in done.stderr and len(done.stderr) < 1000


@pytest.mark.parametrize(
    ("shape", "says"), [((1 << 26,), "cut off"), ((1 << 40, 1 << 40), "limit")]
)
def test_a_header_that_lies_is_refused(capped, tmp_path, shape, says):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    (tmp_path / "lie.npy").write_bytes(header.getvalue() + bytes(64))
    done = capped('print load("lie.npy")')
    assert done.returncode == 1 and says in done.stderr


def test_a_data_file_past_the_limit_is_not_read(capped, tmp_path):
    with open(tmp_path / "sparse.csv", "wb") as file:
        file.truncate(GIB + 1)
    assert "1024 MiB" in capped('print load("sparse.csv")').stderr


def chain_of_lets(length):
    lets = (f"let a{i + 1} = a{i} + u\n" for i in range(length))
    return f"let u = interval(1, 1); let a0 = 0\n{''.join(lets)}bound a{length}*x"


ACCEPTED = {
    "written sum": (lambda: "bound x" + " + x" * 99_999, 100_000),
    "index sum": (lambda: "bound sum(i*x for i in 0:100000)", 4_999_950_000),
    "nesting": (lambda: "bound " + "(x + 1*" * 1000 + "x" + ")" * 1000, 1001),
    "chain of lets": (lambda: chain_of_lets(30_000), 30_000),
}


@pytest.mark.parametrize("size", ACCEPTED)
def test_a_large_program_within_the_limits_runs(capped, size):
    program, greatest = ACCEPTED[size]
    done = capped(program() + " for x in [0, 1] with degree=0")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["outputs"][0]["range"] == [0, greatest]
