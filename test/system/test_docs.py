"""Every program in the README, the manual and examples/ runs, and prints what the page says.

A block's label says how it ends: `ab` with every goal met, `ab-error` with an error, and
`ab-budget`, `ab-refuted` or `ab-unknown` with that status.
"""

import pathlib
import re
import shutil

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(ab(?:-\w+)?)\n(.*?)^```\n(?:\n?```text\n(.*?)^```$)?", re.M | re.S)
EXIT_STATUS = {"ab": 0, "ab-error": 1, "ab-budget": 3, "ab-refuted": 3, "ab-unknown": 3}
DURATION = re.compile(r"(compiled|interpreter) in [\d.]+ m?s")


def blocks():
    for page in PAGES:
        text = page.read_text()
        for block in BLOCK.finditer(text):
            line = text.count("\n", 0, block.start()) + 1
            yield pytest.param(*block.groups(), id=f"{page.name}:{line}")


def comparable(text):
    """A page may call the program's file anything, and times differ from run to run."""
    return DURATION.sub("", re.sub(r"^[^:\n]+(?=:\d+:\d+: )", "", text, flags=re.M))


def run_as_labelled(abound, folder, kind, program):
    (folder / "example.ab").write_text(program)
    done = abound("run", "--threads", 1, "example.ab", cwd=folder)
    assert done.returncode == EXIT_STATUS[kind], done.stdout + done.stderr
    if done.returncode == 1:
        assert re.search(r"^example\.ab:\d+:\d+: error: ", done.stderr, re.M), done.stderr
    if done.returncode == 3:
        statuses = {each["status"] for each in abound.results(program, "--threads", 1, cwd=folder)}
        assert statuses - {"ok", "infeasible", "proved"} == {kind.removeprefix("ab-")}
    return done


@pytest.mark.parametrize(("kind", "program", "expected"), list(blocks()))
def test_block(abound, tmp_path, kind, program, expected):
    done = run_as_labelled(abound, tmp_path, kind, program)
    if expected is not None:
        # A page may leave warnings out. They come before their result, and an error comes last.
        shown = [done.stdout + done.stderr]
        if done.returncode != 1:
            shown = [done.stdout, done.stderr + done.stdout]
        assert comparable(expected) in map(comparable, shown), shown[-1]


@pytest.mark.parametrize(
    ("kind", "program"),
    [
        ("ab-refuted", "prove x > for x in [0, 1]"),
        ("ab-error", "prove x > 1 for x in [0, 1]"),
        ("ab-budget", "prove x > 1 for x in [0, 1]"),
    ],
)
def test_a_wrong_label_fails(abound, tmp_path, kind, program):
    with pytest.raises(AssertionError):
        run_as_labelled(abound, tmp_path, kind, program)


def test_no_block_is_passed_over():
    for page in PAGES:
        text = page.read_text()
        assert len(re.findall(r"``` *ab", text)) == len(BLOCK.findall(text)), page.name


@pytest.mark.parametrize(
    "example",
    sorted(path.relative_to(ROOT) for path in ROOT.glob("examples/**/*.ab")),
    ids=str,
)
def test_example(abound, tmp_path, example):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    done = abound(example, cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout


def test_links_lead_to_files():
    for page in PAGES:
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
        for target in re.findall(r"\]\(([^)#:\s]+)(?:#[^)]*)?\)", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
