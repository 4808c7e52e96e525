"""Searches that are stopped, saved and resumed."""

import json
import os
import pathlib
import resource
import shutil
import signal
import struct
import subprocess
import time
import zlib

import numpy as np
import pytest

STORED = pathlib.Path(__file__).parent / "checkpoints"
EGGHOLDER = (
    "-sum((x[1:] + 47)*sin(sqrt(abs(x[1:] + 47 + x[:-1]/2)))"
    " + x[:-1]*sin(sqrt(abs(x[:-1] - x[1:] - 47))))"
)
WAVES = "sin(9*x[:-1]) + x[1:]/8 == cos(7*x[1:]), sin(3*sum(x)) == 0.3"
ENDLESS = f"minimize {EGGHOLDER} for x[12] in [-512, 512] with tol=1e-9"
EASY = "minimize sin(5*x) + x^2/8 for x in [-4, 4] with tol=1e-9"
BRACKETS = ("value", "minimum", "maximum", "margin")


def saved(abound, query, file, more="", *flags):
    (result,) = abound.results(f'{query}, checkpoint="{file}"{more}', *flags)
    return result


def refusal(abound, query, file):
    before = file.read_bytes()
    done = abound("run", "-", input=f'{query}, checkpoint="{file}"')
    assert done.returncode == 1 and done.stdout == ""
    assert "<stdin>:" in done.stderr and str(file) in done.stderr
    assert file.read_bytes() == before
    return done.stderr


def ends(bracket):
    return float(bracket[0]), float(bracket[1])


def assert_agree(one, other):
    for name in BRACKETS:
        if name in one:
            (a, b), (c, d) = ends(one[name]), ends(other[name])
            assert a <= d and c <= b, (one, other)


def with_checksum(body):
    return body + struct.pack("<I", zlib.crc32(body))


@pytest.mark.parametrize(
    "query",
    [
        f"minimize {EGGHOLDER} for x[4] in [-512, 512] with tol=1e-9",
        f"maximize {EGGHOLDER} for x[4] in [-512, 512] subject to sum(x^2) == 4e5 with tol=1e-6",
        f"range {EGGHOLDER} for x[4] in [-512, 512] with tol=1e-9",
        f"prove {EGGHOLDER} > -2809 for x[4] in [-512, 512] with memory=1",
        f"prove {EGGHOLDER} > -2808 for x[4] in [-512, 512] with memory=1",
        f"minimize {EGGHOLDER} for x[2] in [-512, 512] with tol=1e-30, precision=128",
        "minimize sum(x*sin(x^2) + cos(40*x)*x) for x[40] in [-9, 9] with tol=1e-10",
        "maximize abs(sin(9*x)^2 + cos(9*x)^2 - 1 + 1e-18*x) for x in [0, 30] with rtol=1e-6",
        f"solve {WAVES} for x[4] in [-1, 1] with tol=1e-9",
        f"solve {WAVES} for x[3] in [-0.6, 0.6] with tol=1e-30, precision=128",
    ],
)
def test_a_search_in_many_runs_ends_as_it_does_in_one(abound, tmp_path, query):
    (whole,) = abound.results(query, "--threads", "1")
    file, seconds, runs = tmp_path / "search", whole["seconds"] / 16, []
    while not runs or runs[-1].get("reason") == "timeout":
        threads = 1 + len(runs) % 2
        runs.append(saved(abound, query, file, f", timeout={seconds:.6f}", "--threads", threads))
        assert_agree(runs[-1], whole)
        seconds *= 1.2
    assert [run["resumed"] for run in runs] == [False] + [True] * (len(runs) - 1)
    assert len(runs) > 1 and runs[-1]["status"] == whole["status"]
    assert len(runs[-1].get("solutions", [])) == len(whole.get("solutions", []))
    again = saved(abound, query, file)
    assert again["status"] == whole["status"]
    assert again["boxes"] <= runs[-1]["boxes"] + 8


def test_a_resumed_search_starts_from_its_bracket_and_its_count(abound, tmp_path):
    file = tmp_path / "search"
    first = json.loads(abound.search(f'{ENDLESS}, checkpoint="{file}"', 5000).stdout)
    assert "run it again" in first["message"]
    start = saved(abound, ENDLESS, file, ", timeout=0.5, trace=true")["trace"][0]
    assert start["boxes"] >= first["boxes"]
    assert first["value"][0] <= start["bracket"][0] <= start["bracket"][1] <= first["value"][1]


def test_a_smaller_tolerance_goes_on_from_a_finished_search(abound, tmp_path):
    query = f"minimize {EGGHOLDER} for x[4] in [-512, 512] with tol="
    rough = saved(abound, query + "1e-2", tmp_path / "search")
    fine = saved(abound, query + "1e-12", tmp_path / "search")
    (whole,) = abound.results(query + "1e-12")
    assert rough["status"] == fine["status"] == "ok" and fine["resumed"]
    assert fine["value"][1] - fine["value"][0] <= 3e-9 < rough["value"][1] - rough["value"][0]
    assert fine["boxes"] < 1.3 * whole["boxes"]
    assert_agree(fine, whole)


def test_a_smaller_tolerance_narrows_the_solutions(abound, tmp_path):
    query = "solve x^2 == 2 for x in [-2, 2] with precision=200, tol="
    saved(abound, query + "1e-3", tmp_path / "search")
    fine = saved(abound, query + "1e-50", tmp_path / "search")
    assert fine["status"] == "ok"
    assert fine["solutions"][1]["box"][0][0].startswith("1.414213562373095048801688724209698078569")


def test_another_instruction_set_resumes(abound, tmp_path):
    query, file = f"minimize {EGGHOLDER} for x[5] in [-512, 512] with tol=1e-9", tmp_path / "search"
    program = f'{query}, checkpoint="{file}", timeout=0.05'
    (first,) = abound.results(program, env=os.environ | {"ABOUND_CPU": "sse2"})
    last = saved(abound, query, file, ", trace=true")
    assert last["status"] == "ok" and last["trace"][0]["boxes"] >= first["boxes"]
    assert last["value"][0] <= -3719.7248363 and last["value"][1] >= -3719.7248364


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_search_outlives_its_process(abound, tmp_path, how):
    file = tmp_path / "search"
    program = f'{ENDLESS}, checkpoint="{file}", timeout=600'
    with subprocess.Popen([abound.path, "-e", program], stdout=subprocess.DEVNULL) as process:
        while not file.exists():
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(how)
    result = saved(abound, ENDLESS, file, ", timeout=1, trace=true")
    assert result["resumed"] and result["trace"][0]["boxes"] > 1000


def test_a_full_disk_leaves_the_last_checkpoint(abound, tmp_path):
    def no_room():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    file = tmp_path / "search"
    saved(abound, ENDLESS, file, ", timeout=0.2")
    before = file.read_bytes()
    program = f'{ENDLESS}, checkpoint="{file}", timeout=3.6'
    done = abound("run", "--json", "-", input=program, preexec_fn=no_room)
    assert done.returncode == 1 and json.loads(done.stdout)["reason"] == "timeout"
    assert "warning: cannot write" in done.stderr and "error: cannot write" in done.stderr
    assert file.read_bytes() == before and list(tmp_path.iterdir()) == [file]
    assert saved(abound, ENDLESS, file, ", timeout=0.1")["resumed"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (EASY, EASY.replace("minimize", "maximize")),
        (EASY, EASY.replace("/8", "/9")),
        (EASY, EASY.replace("4]", "4.000000000000000000001]")),
        (EASY, EASY.replace("4]", "4)")),
        (EASY, EASY.replace("with", "subject to x >= 1 with")),
        ("prove x >= 0 for x in [0, 1] with memory=1", "prove x > 0 for x in [0, 1] with memory=1"),
        tuple(f"minimize x for x in [0, 2] subject to x^2 == 2 with within=0.{d}" for d in "12"),
    ],
)
def test_the_file_of_another_problem_is_refused_and_kept(abound, tmp_path, first, second):
    saved(abound, first, tmp_path / "search")
    assert "another problem" in refusal(abound, second, tmp_path / "search")


def test_data_is_part_of_the_problem_and_names_are_not(abound, tmp_path):
    query = (
        f'let a = load("{tmp_path}/a.npy")\nminimize sum(sin(a*x)) for x in [0, 1] with tol=1e-6'
    )
    data = np.linspace(1, 2, 5000)
    np.save(tmp_path / "a.npy", data)
    saved(abound, query, tmp_path / "search")
    assert saved(abound, query.replace("x)) for x", "t)) for t"), tmp_path / "search")["resumed"]
    data[4321] = np.nextafter(data[4321], 3)
    np.save(tmp_path / "a.npy", data)
    assert "another problem" in refusal(abound, query, tmp_path / "search")


def test_a_damaged_file_is_refused_and_kept(abound, tmp_path):
    file = tmp_path / "search"
    saved(abound, EASY, file)
    good = file.read_bytes()
    flipped = [good[:i] + bytes([good[i] ^ 4]) + good[i + 1 :] for i in range(14, len(good), 23)]
    # The last is whole as a file, but its record ends in the middle of a number.
    cut_record = good[:104] + struct.pack("<Q", 11) + good[112:123]
    for bad in [*flipped, good[:14], good[:17], good[:-1], good + b"\0", with_checksum(cut_record)]:
        file.write_bytes(bad)
        assert "is damaged" in refusal(abound, EASY, file)
    for foreign in (b"", b"my thesis\n"):
        file.write_bytes(foreign)
        assert "is not a checkpoint" in refusal(abound, EASY, file)
    file.write_bytes(with_checksum(good[:14] + b"\7\0" + good[16:-4]))
    assert "version 7" in refusal(abound, EASY, file)


@pytest.mark.parametrize(
    ("path", "message"),
    [("", "empty"), (".", "cannot write"), ("no/such", "cannot write"), ("pipe", "regular")],
)
def test_a_path_that_cannot_hold_a_search_is_an_error(abound, tmp_path, path, message):
    os.mkfifo(tmp_path / "pipe")
    done = abound("-e", f'{EASY}, checkpoint="{path}"', cwd=tmp_path)
    assert done.returncode == 1 and message in done.stderr and done.stdout == ""


def test_the_word_is_still_a_name(abound):
    (result,) = abound.results("minimize checkpoint^2 for checkpoint in [1, 2]")
    assert result["value"] == [1, 1] and "resumed" not in result


def test_files_of_version_1_resume(abound, tmp_path):
    """Each was stopped early. They are never to be made again."""
    folder = shutil.copytree(STORED / "1", tmp_path / "1")
    expected = json.loads((folder / "expected.json").read_text())
    results = abound.parse(abound("run", "--json", folder / "searches.ab"))
    for result, (boxes_saved, answer) in zip(results, expected, strict=True):
        assert result["resumed"] and result["status"] == answer["status"]
        assert result["trace"][0]["boxes"] >= boxes_saved
        assert len(result.get("solutions", [])) == answer.get("solutions", 0)
        assert_agree(answer, result)


@pytest.mark.parametrize(
    ("problem", "least", "greatest"),
    [
        ("floor(x) - floor(y) for x in [0, 1), y in [0, 1]", -1, 0),
        ("ceil(x) - ceil(y) for x in [1e-400, 1], y in [0, 1]", 0, 1),
    ],
)
def test_summands_that_differ_in_an_end_keep_their_own_records(
    abound, tmp_path, problem, least, greatest
):
    for _ in range(2):
        result = saved(abound, f"range {problem} with precision=53", tmp_path / "search")
        for name, truth in (("minimum", least), ("maximum", greatest)):
            lo, hi = ends(result[name])
            assert lo <= truth <= hi <= lo + 1


def test_a_cluster_just_outside_the_region_is_not_saved(abound, tmp_path):
    query = "solve (x - 0.099999999999999995)^2 == 0 for x in [0.1, 1] with precision=100"
    for _ in range(2):
        assert saved(abound, query, tmp_path / "search")["solutions"] == []
