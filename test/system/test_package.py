"""The Debian package, unpacked outside the checkout, and the examples that it holds."""

import json
import os
import sys

import pytest
from consumer import call, check_line_search


@pytest.fixture(scope="module")
def package(abound, tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    quickly = ["-D", "CPACK_DEBIAN_COMPRESSION_TYPE=zstd"]
    call("cpack", "--config", abound.build / "CPackConfig.cmake", "-B", folder, *quickly)
    (deb,) = folder.glob("abound_*.deb")
    return deb


@pytest.fixture(scope="module")
def prefix(package):
    call("dpkg-deb", "--extract", package, package.parent / "root")
    return package.parent / "root/usr"


def test_dependencies_are_libraries_only(package):
    depends = call("dpkg-deb", "--field", package, "Depends")
    names = [entry.split()[0] for entry in depends.split(",")]
    assert {"libc6", "libedit2", "libmpfr6", "libtbb12"} <= set(names)
    assert not [name for name in names if any(word in name for word in ("llvm", "clang", "jre"))]


def test_contents(abound, prefix):
    version = call(prefix / "bin/abound", "--version").strip()
    assert version in (prefix / "share/man/man1/abound.1").read_text()
    assert (prefix / "share/bash-completion/completions/abound").is_file()
    assert (prefix / "share/doc/abound/docs/cli.md").is_file()
    for path in (prefix / "share/cmake/abound").iterdir():
        assert str(abound.root) not in path.read_text()


def test_compiles_with_no_other_program_in_reach(prefix, tmp_path):
    alone = {"cwd": tmp_path, "env": {"PATH": os.devnull}}
    query = "bound exp(x)/(x + 2) for x in [-1, 1] at 0"
    output = call(prefix / "bin/abound", "-e", query, "--engine", "jit", "--json", **alone)
    result = json.loads(output)
    lo, hi = result["outputs"][0]["terms"][-1]["coefficient"]
    assert result["engine"] == "jit" and -0.14076 <= lo <= 0.125 <= hi <= 0.69675
    call(prefix / "bin/abound", "compile", "-e", "kernel k = bound x for x", "-o", "k.o", **alone)
    assert (tmp_path / "k.o").read_bytes().startswith(b"\x7fELF")


def test_find_package(prefix, tmp_path):
    example = prefix / "share/doc/abound/examples/line_search"
    check_line_search(example, tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")


def test_kernels_as_a_library_that_follows_its_source(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        """cmake_minimum_required(VERSION 3.25)
        project(app C)
        find_package(abound 0.1 REQUIRED)
        abound_add_kernels(bounds "my k.ab" CPU native)
        add_executable(app app.c)
        target_link_libraries(app PRIVATE bounds)"""
    )
    (tmp_path / "app.c").write_text(
        """#include <stdio.h>
        #include "my k.h"
        int main(void) {
          double x = 3, lo[K_TERMS], hi[K_TERMS];
          int status = k(&x, &x, &x, NULL, lo, hi);
          printf("%d %d %g", status, K_TERMS, hi[0]);
        }"""
    )
    (tmp_path / "my k.ab").touch()
    call("cmake", "-G", "Ninja", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    for power, expected in [(2, "0 3 9"), (3, "0 4 27")]:
        (tmp_path / "my k.ab").write_text(f"kernel k = bound x^{power} for x with degree={power}")
        call("cmake", "--build", "build", cwd=tmp_path)
        assert call(tmp_path / "build/app") == expected


def test_numpy_example(prefix, tmp_path):
    example = prefix / "share/doc/abound/examples/python"
    call(prefix / "bin/abound", "compile", example / "wave.ab", "-o", tmp_path / "wave.so")
    table = call(sys.executable, example / "envelope.py", "wave.so", cwd=tmp_path)
    cells, gaps, inside = zip(*(row.split() for row in table.splitlines()[1:]), strict=True)
    assert cells == inside == ("10", "100", "1000")
    assert float(gaps[-1]) < 1e-6
