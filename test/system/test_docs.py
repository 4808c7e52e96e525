"""Every program in the README, the manual and examples/ runs, and prints what the page says."""

import pathlib
import re
import shutil

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(ab|ab-error)\n(.*?)^```\n(?:\n?```text\n(.*?)^```$)?", re.M | re.S)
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


@pytest.mark.parametrize(("kind", "program", "expected"), list(blocks()))
def test_block(abound, tmp_path, kind, program, expected):
    (tmp_path / "example.ab").write_text(program)
    done = abound("run", "--threads", 1, "example.ab", cwd=tmp_path)
    assert done.returncode in ((0,) if kind == "ab" else (1, 3)), done.stdout + done.stderr
    if expected is not None:
        # A page may leave warnings out. They come before their result, and an error comes last.
        shown = [done.stdout + done.stderr]
        if done.returncode != 1:
            shown = [done.stdout, done.stderr + done.stdout]
        assert comparable(expected) in map(comparable, shown), shown[-1]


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
