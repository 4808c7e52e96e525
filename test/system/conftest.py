"""Fixtures for tests that drive the executable from outside."""

import json
import os
import pathlib
import subprocess

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("ABOUND_BUILD", ROOT / "build")).resolve()


class Abound:
    root, build, path = ROOT, BUILD, str(BUILD / "bin" / "abound")

    def __call__(self, *arguments, timeout=120, **options):
        """Runs the executable and returns the finished process."""
        command = [self.path, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)

    def results(self, program, *flags, **options):
        """Runs a program that has no errors and returns its JSON objects."""
        done = self("run", "--json", *flags, "-", input=program, **options)
        assert done.returncode in (0, 3), done.stderr
        return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.fixture(scope="session")
def abound():
    return Abound()
