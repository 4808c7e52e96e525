"""Builds and runs examples/line_search, a C project that uses abound through CMake."""

import itertools
import math
import subprocess


def call(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def check_line_search(source, build, *definitions):
    call("cmake", "-S", source, "-B", build, "-DCMAKE_C_COMPILER=gcc", *definitions)
    call("cmake", "--build", build)
    losses = [float(row.split()[1]) for row in call(build / "line_search").splitlines()[1:]]
    assert all(after <= before for before, after in itertools.pairwise(losses))
    assert losses[0] > 100
    assert abs(losses[-1] - math.sqrt(8) * math.exp(-0.1)) < 1e-6
