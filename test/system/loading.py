"""Helpers for the tests of `load`."""

import json
from fractions import Fraction

import numpy as np


def printer(abound, folder):
    """A function that prints each expression, from a program that lies beside the data."""

    def run(*expressions):
        (folder / "program.ab").write_text("".join(f"print {each}\n" for each in expressions))
        return abound("run", "--json", "--engine", "interp", folder / "program.ab")

    return run


def results_of(done):
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def assert_narrowest(result, expected):
    """Each value is between neighbouring doubles, or is one."""
    expected = np.array(expected, dtype=object)
    assert result["shape"] == list(expected.shape)
    for (lo, hi), value in zip(result["values"], map(Fraction, expected.flat), strict=True):
        assert lo == value == hi or (lo < value < hi and hi == np.nextafter(lo, np.inf))
