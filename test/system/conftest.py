"""Fixtures for tests that drive the executable from outside."""

import json
import os
import pathlib
import re
import subprocess
import sys

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("ABOUND_BUILD", ROOT / "build")).resolve()
EXIT_STATUS = {"ok": 0, "infeasible": 0, "proved": 0, "budget": 3, "refuted": 3, "unknown": 3}

sys.set_int_max_str_digits(0)  # A result at 16,384 bits has more digits than Python reads.


class Abound:
    root, build = ROOT, BUILD
    path = os.environ.get("ABOUND_EXECUTABLE", str(BUILD / "bin" / "abound"))

    def __call__(self, *arguments, timeout=120, **options):
        """Runs the executable and returns the finished process."""
        command = [self.path, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)

    def results(self, program, *flags, **options):
        """Runs a program that has no errors and returns its JSON objects."""
        return self.parse(self("run", "--json", *flags, "-", input=program, **options))

    def parse(self, done):
        """The JSON objects of a run, whose exit status must be the one that they call for."""
        results = [json.loads(line) for line in done.stdout.splitlines()]
        expected = max((EXIT_STATUS[result["status"]] for result in results), default=0)
        assert done.returncode == expected, done.stderr
        return results

    def search(self, query, work, *flags):
        """Runs a query until it ends by itself or has taken `work` boxes or cells.

        The query ends in its options. A timeout stops it, and is raised until that much is done,
        so a slow or busy machine tests as much as a fast one. Returns the finished process.
        """
        seconds = 0.05
        while True:
            done = self("run", "--json", *flags, "-", input=f"{query}, timeout={seconds}")
            result = json.loads(done.stdout or "{}")
            if (
                result.get("reason") != "timeout"
                or result.get("boxes", result.get("cells")) >= work
            ):
                return done
            seconds *= 2

    def setting(self, name):
        """The value of a CMake option in this build."""
        return re.search(rf"^{name}:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.M)[1]

    def instruction_sets(self):
        built = self.setting("ABOUND_ISAS").split(";")
        return [name for name in ("sse2", "avx2", "avx512") if name in built]


@pytest.fixture(scope="session")
def abound():
    return Abound()
