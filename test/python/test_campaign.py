"""A short run of the soundness campaign, and proof that it finds and shrinks a false result."""

import pathlib
import re
import subprocess
import sys

import pytest

import abound

ROOT = pathlib.Path(__file__).parents[2]
sys.path.insert(0, str(ROOT / "test/campaign"))

import campaign  # noqa: E402
import cases  # noqa: E402
import oracle  # noqa: E402


def test_no_result_is_false():
    command = [sys.executable, "-B", campaign.__file__, "--programs", "4000", "--jobs", "1"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    queries = "bound call print minimize maximize range prove solve integrate jensen descend"
    assert all(f"{name}: " in done.stdout for name in [*queries.split(), "jit", "above 53 bits"])


def test_it_draws_every_function():
    table = (ROOT / "runtime/functions/table.h").read_text()
    names = set(re.findall(r"^ +X\(\w+, (\w+)\)", table, re.M))
    assert names == {*oracle.FUNCTIONS, "pown", "powr"}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", cases.KINDS)
def test_a_wrong_sine_is_found_and_shrunk(monkeypatch, kind):
    def run_wrongly(program, run=abound.run, **options):
        return run(re.sub(r"\bsin\(", "sinh(", program), **options)

    monkeypatch.setattr(abound, "run", run_wrongly)
    drawn = (cases.draw_case(1, number, [kind]) for number in range(20_000))
    suspects = (case for case in drawn if "'sin(" in str(case.trees) or "cos" in str(case.trees))
    case, (trial, failure) = next((c, r) for c in suspects if (r := cases.run_trial(c))[1])
    smaller, failure = campaign.shrunk(case, trial, failure)
    assert failure and "sin(" in smaller.program
    assert len(str(smaller.trees)) <= len(str(case.trees))
