"""The REPL, through a pseudo-terminal and through pipes."""

import json
import os
import re
import subprocess
import time

import pexpect
import pytest
from test_command_line import ENDLESS

UP = "\x1b[A"


class Terminal:
    def __init__(self, path, home, *flags, **environment):
        environment = {"HOME": str(home), "TERM": "xterm", "NO_COLOR": "1", **environment}
        self.process = pexpect.spawn(
            path,
            [*flags],
            cwd=home,
            env={"PATH": os.environ["PATH"], **environment},
            encoding="utf-8",
            dimensions=(30, 200),
            timeout=60,
        )
        self.process.delaybeforesend = None
        self.banner = self.until_prompt()

    def until_prompt(self, prompt="ab>"):
        self.process.expect_exact(prompt)
        # The editor shows its prompt before it turns the terminal's echo off, and keys that
        # arrive in between would be echoed twice.
        deadline = time.monotonic() + self.process.timeout
        while self.process.getecho():
            assert time.monotonic() < deadline, "the editor never took the terminal"
            time.sleep(0.001)
        return self.process.before.replace("\r", "")

    def type(self, keys, prompt="ab>"):
        """Types a line and returns what follows its echo."""
        self.process.send(keys + "\r")
        self.process.expect_exact("\n")
        return self.until_prompt(prompt)

    def leave(self, keys=":quit\r"):
        self.process.send(keys)
        self.process.expect(pexpect.EOF)
        return self.process.wait()

    def resident_kibibytes(self):
        with open(f"/proc/{self.process.pid}/status") as status:
            return int(re.search(r"RssAnon:\s*(\d+)", status.read())[1])


@pytest.fixture
def start(abound, tmp_path):
    terminals = []

    def start(*flags, **environment):
        terminals.append(Terminal(abound.path, tmp_path, *flags, **environment))
        return terminals[-1]

    yield start
    for terminal in terminals:
        terminal.process.close(force=True)


@pytest.fixture
def repl(start):
    return start()


def test_definitions_outlast_errors(repl):
    assert ":help" in repl.banner
    assert repl.type("let θ = 2") == ""
    assert "<repl>:2:5: error" in repl.type("θ + φ")
    assert "no value" in repl.type("bound log(x) for x in [-2, -1]")
    assert "no command ':nope'" in repl.type(":nope")
    assert repl.type("θ^3") == "θ^3 = 8\n"
    repl.type("let θ = θ + 1")
    assert repl.type("θ") == "θ = 3\n"
    assert repl.leave("\x04") == 0


def test_kernels_compile_when_defined(start):
    repl = start("repl")
    assert re.search(r"compiled in [\d.]+ m?s", repl.type("kernel k = bound a*x^2 for x given a"))
    assert "∈ 3 x²" in repl.type("call k for x in [-1, 1] given a = 3")
    repl.type("kernel k = bound x^2 + x for x")
    assert "∈ x + x²" in repl.type("call k for x in [-1, 1]")
    assert "interpreter" in start("--engine", "interp").type("kernel k = bound x for x")


def test_statements_of_several_lines(repl):
    for line in ("def f(x) = {", "  let y = x +", "1", "y^2"):
        repl.type(line, prompt="..>")
    repl.type("}")
    repl.type("bound f(x)", prompt="..>")
    assert "∈ 1 + 2 x + x²" in repl.type("for x in [-1, 1]")
    assert "∈ [0, 4]" in repl.type("with degree=0")
    repl.type("(1 +", prompt="..>")
    assert "never closed" in repl.type("")


def test_pasted_lines_are_one_statement(repl):
    output = repl.type("kernel k = bound a*x\r\tfor x\r\r  # the slope\r  given a")
    assert "compiled" in output and "error" not in output


def test_interrupt_discards_what_is_typed(repl):
    repl.type("let a = 1")
    repl.type("let a = (2 +", prompt="..>")
    repl.process.send("33")
    repl.process.expect_exact("33")
    repl.process.sendintr()
    repl.until_prompt()
    assert repl.type("a") == "a = 1\n"


def test_interrupt_ends_a_search_that_shows_progress(repl):
    repl.type("let k = 7")
    repl.process.send(ENDLESS + "\r")
    repl.process.expect(r"minimize: [\d.]+ s, \d+ boxes, \[")
    repl.process.sendintr()
    assert re.search(r"min .* ∈ \[.*stopped short: interrupted", repl.until_prompt(), re.S)
    assert "proved" in repl.type("prove x < k for x in [0, 1]")


def test_interrupt_abandons_other_work(start):
    repl = start("--threads", "1")
    slow = "sum(erf(sin(x + i)) for i in 0:3000) for x in [0, 1] with degree=40, precision=8000"
    repl.process.send(f"print 6*7; bound {slow}\r")
    repl.process.expect_exact("42")
    repl.process.sendintr()
    assert "interrupted" in repl.until_prompt()
    assert repl.type("1 + 1") == "1 + 1 = 2\n"
    assert repl.leave() == 0


def complete(repl, keys, expected):
    repl.process.send(keys + "\t")
    repl.process.expect(expected)


def test_completion(repl, tmp_path):
    (tmp_path / "defs.ab").write_text("let λ_long = 5\n")
    complete(repl, ":lo", "ad")
    complete(repl, " de", r"fs\.ab")
    repl.type("")
    complete(repl, "2*λ", "_long")
    assert repl.type("") == "2*λ_long = 10\n"
    complete(repl, "soft", r"softmax +softplus")
    repl.process.sendintr()
    repl.process.expect(r"\^C\s+ab>")
    assert repl.type("minimi\t z\tfor z in [1, 2]").startswith("min z = 1")


def test_history_is_kept_between_runs(start):
    first = start()
    first.type("20 + 22")
    first.leave("\x04")
    assert start().type(UP) == "20 + 22 = 42\n"


def test_colour(start):
    for environment, coloured in [({"NO_COLOR": ""}, True), ({}, False)]:
        repl = start(**environment)
        assert bool(re.search(r"\x1b\[[\d;]+m.*error", repl.type("nope"))) == coloured


def test_commands(repl, tmp_path):
    (tmp_path / "my defs.ab").write_text("def f(x) = exp(x)\nkernel k = bound f(x) for x\nprint 5")
    assert all(f":{name}" in repl.type(":help") for name in ("load", "list", "emit", "time"))
    assert "nothing to draw" in repl.type(":plot")
    assert "cannot read" in repl.type(":load missing.ab")
    assert repl.type(':load "my defs.ab"').endswith("5\n")
    assert repl.type(":list") == "def f(x) = exp(x)\nkernel k = bound f(x) for x\n"
    for stage, shows in [("ast", "exp"), ("ir", "exp"), ("lowered", "exp")]:
        assert shows in repl.type(f":emit {stage} f")
    assert "k_batch" in repl.type(":emit llvm k")
    assert "'g' is not defined" in repl.type(":emit ir g")
    assert re.fullmatch(r"f\(0\) = 1\ntook [\d.]+ m?s\n", repl.type(":time f(0)"))
    repl.type(":time")
    assert "took" in repl.type("call k for x in [0, 1]")
    assert re.search("[\u2801-\u28ff]", repl.type(":plot"))
    repl.type(":plot last.svg")
    assert "<svg" in (tmp_path / "last.svg").read_text()


def test_redefinition_does_not_grow_memory(repl):
    def redefine(numbers):
        for n in numbers:
            assert "compiled" in repl.type(f"kernel k = bound x + {n} for x with degree=0")
        return repl.resident_kibibytes()

    settled = redefine(range(1, 100))
    # Only the history grows, until it is full. A kernel that stayed would take a page at least.
    assert redefine(range(100, 1100)) - settled < 1000
    assert "[1099, 1100]" in repl.type("call k for x in [0, 1]")


def test_piped_input(abound):
    script = "let a = 2\nnope\nbound a*x\n  for x in [0, 1]\n  with degree=0\n:list\na"
    done = abound("repl", input=script)
    assert done.stdout == "a*x ∈ [0, 2]\n  for x ∈ [0, 1]\nlet a = 2\na = 2\n"
    assert done.returncode == 1 and done.stderr.startswith("<stdin>:2:1: error")


def test_a_program_can_converse_through_pipes(abound):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([abound.path, "repl", "--json"], **pipes) as process:
        for n in range(3):
            print(f":list\n{n}^2", file=process.stdin, flush=True)
            assert json.loads(process.stdout.readline())["values"] == [[n * n, n * n]]
    assert process.returncode == 0
