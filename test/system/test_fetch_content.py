"""A C project that fetches abound from a git URL, and so builds all of it again."""

import re
import shutil

from consumer import call, check_line_search

SOURCES = [
    "CMakeLists.txt",
    "api",
    "cmake",
    "codegen",
    "frontend",
    "grammar",
    "ir",
    "runtime",
    "solvers",
    "tools",
]


def test_fetch_content(abound, tmp_path):
    # A repository of its own, so that changes that are not committed are tested too.
    origin, build = tmp_path / "origin", tmp_path / "build"
    origin.mkdir()
    for name in SOURCES:
        copy = shutil.copytree if (abound.root / name).is_dir() else shutil.copy
        copy(abound.root / name, origin / name)
    git = ["git", "-C", origin, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    call(*git, "init", "--initial-branch=main")
    call(*git, "add", ".")
    call(*git, "-c", "commit.gpgsign=false", "commit", "--message=Snapshot")

    # With the options and the relative paths of the main build, ccache has every object already.
    cache = (abound.build / "CMakeCache.txt").read_text()
    options = re.findall(r"^ABOUND_(?:ISAS|WERROR|SANITIZE):.*", cache, re.M)
    check_line_search(
        abound.root / "examples/line_search",
        build,
        f"-DFETCH_ABOUND_FROM={origin.as_uri()}",
        f"-DABOUND_BINARY_DIR={build}/_deps/abound-src/{abound.build.name}",
        *(f"-D{option}" for option in options),
    )
