"""The ways to start abound, and its exit statuses."""

import json
import signal
import subprocess
import time

import pytest

# The minimum is 0 everywhere, which no enclosure shows to this tolerance in any time.
ENDLESS = (
    "minimize sin(a*b*c*d)^2 + cos(a*b*c*d)^2 - 1"
    " for a in [1, 9], b in [1, 9], c in [1, 9], d in [1, 9] with tol=1e-11"
)


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "a.ab"],
        ["a.ab"],
        ["run", "-"],
        ["-"],
        [],
        ["-e", "print 1 + 1"],
        ["run", "-e", "let a = 1", "-e", "print 1 + 1"],
        ["--engine", "interp", "run", "a.ab", "--threads", "1"],
        ["a.ab", "--threads=3"],
    ],
    ids=" ".join,
)
def test_ways_to_run(abound, tmp_path, arguments):
    (tmp_path / "a.ab").write_text("print 1 + 1\n")
    done = abound(*arguments, cwd=tmp_path, input="print 1 + 1")
    assert (done.returncode, done.stdout, done.stderr) == (0, "1 + 1 = 2\n", "")


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["--frobnicate"], "--frobnicate"),
        (["run"], "no program"),
        (["rnu", "a.ab"], "neither a file"),
        (["print 1"], "put -e before"),
        (["-e"], "--eval"),
        (["-e", "print 1", "--engine", "gpu"], "auto, interp or jit"),
        (["-e", "print 1", "--threads", "0"], "from 1 to"),
        (["-e", "print 1", "--threads", "2x"], "whole number"),
        (["emit", "tokens", "-e", "print 1"], "ast, ir, lowered, llvm or asm"),
        (["emit", "lowered", "-e", "print 1", "--degree", "999"], "--degree"),
        (["compile", "a.ab"], "--output"),
        (["compile", "a.ab", "-o", "a.exe"], ".o or .so"),
        (["compile", "a.ab", "b.ab", "-o", "a.o"], "one program"),
        (["compile", "a.ab", "-o", "a.o", "--cpu", "z80"], "z80"),
    ],
)
def test_wrong_usage(abound, tmp_path, arguments, says):
    done = abound(*arguments, cwd=tmp_path, input="")
    assert (done.returncode, done.stdout) == (2, "")
    assert says in done.stderr and "--help" in done.stderr


@pytest.mark.parametrize(
    ("program", "status"),
    [
        ("", 0),
        ("bound log(x) for x in [-1, 2]", 0),
        ("minimize x for x in [0, 1] subject to x >= 2", 0),
        ("prove x^2 >= 0 for x in [-1, 1]", 0),
        ("prove x > 0 for x in [-1, 1]; print 1", 3),
        (ENDLESS + ", timeout=0.05", 3),
        ("prove x > 0 for x in [-1, 1]; bound log(x) for x in [-2, -1]", 1),
        ("print y", 1),
    ],
)
def test_exit_status(abound, program, status):
    assert abound("-e", program).returncode == status


def test_all_files_are_checked_before_any_runs(abound, tmp_path):
    for name, text in [("a", "let k = 1; print k"), ("b", "print k"), ("c", "print (")]:
        (tmp_path / f"{name}.ab").write_text(text)
    for command in ("run", "check"):
        done = abound(command, "a.ab", "b.ab", "c.ab", "d.ab", cwd=tmp_path)
        assert (done.returncode, done.stdout) == (1, "")
        for place in ("b.ab:1:7: error", "c.ab:1:7: error", "cannot read 'd.ab'"):
            assert place in done.stderr


def test_check_runs_nothing(abound):
    done = abound("check", "-e", ENDLESS)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_a_budget_result_says_why(abound):
    (result,) = abound.parse(abound.search(ENDLESS + ", trace=true", 1000))
    assert (result["status"], result["reason"]) == ("budget", "timeout")
    assert float(result["value"][0]) <= 0 <= result["value"][1]
    work = [round["boxes"] for round in result["trace"]]
    assert work and work == sorted(work)
    assert "the time ran out (timeout=0.05)" in abound("-e", ENDLESS + ", timeout=0.05").stdout


def catches_interrupts(process):
    with open(f"/proc/{process.pid}/status") as status:
        mask = next(line for line in status if line.startswith("SigCgt"))
    return int(mask.split()[1], 16) >> (signal.SIGINT - 1) & 1


def test_interrupt_gives_the_bracket_so_far(abound):
    command = [abound.path, "--json", "-e", ENDLESS, "-e", "print 1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        while not catches_interrupts(process):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=30)
    (result,) = map(json.loads, output.splitlines())
    assert (process.returncode, result["status"], result["reason"]) == (3, "budget", "interrupt")
    assert float(result["value"][0]) <= 0 <= float(result["value"][1])
    assert b"1 query not run" in errors


def test_help_man_page_and_completion_agree(abound):
    manual = (abound.build / "abound.1").read_text().replace("\\-", "-")
    script = abound.root / "tools/share/abound.bash"
    for command in ([], ["run"], ["repl"], ["check"], ["compile"], ["emit"]):
        options = abound(*command, "--help").stdout.split("Options:")[1].split("\n\n")[0]
        flags = {word for word in options.replace(",", " ").split() if word.startswith("--")}
        complete = 'source "$0"; COMP_WORDS=(abound "$@"); COMP_CWORD=$#; _abound'
        offered = subprocess.check_output(
            ["bash", "-c", complete + '; echo "${COMPREPLY[@]}"', script, *command, "--"], text=True
        )
        assert flags == set(offered.split())
        assert all(flag in manual for flag in flags)
