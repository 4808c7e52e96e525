"""The wheel, installed where there is nothing but NumPy. ccache has all of its objects."""

import os
import pathlib
import re
import subprocess
import sys
import sysconfig

import numpy as np
import pytest

ROOT = pathlib.Path(__file__).parents[2]
BUILD = pathlib.Path(os.environ.get("ABOUND_BUILD", ROOT / "build"))
OF_EVERY_SYSTEM = re.compile(r"lib(c|m|z|dl|pthread|stdc\+\+|gcc_s)\.so|ld-linux|linux-vdso")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    settings = re.findall(
        r"^(ABOUND_(?:WERROR|ISAS)):\w+(=.*)", (BUILD / "CMakeCache.txt").read_text(), re.M
    )
    run(
        ROOT / "python/wheel",
        sys.executable,
        folder,
        *(f"-Ccmake.define.{a}{b}" for a, b in settings),
    )
    (wheel,) = folder.glob("abound-*-manylinux*.whl")
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    run(sys.executable, "-m", "venv", "--without-pip", folder / "env")
    python = folder / "env/bin/python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", wheel, env=clean)
    packages = pathlib.Path(sysconfig.get_path("platlib", "venv", {"platbase": folder / "env"}))
    for part in pathlib.Path(np.__file__).parents[1].glob("numpy*"):
        (packages / part.name).symlink_to(part)
    return folder / "env/bin", packages


def test_the_package_and_the_command_run_without_any_tools(environment):
    scripts, _ = environment
    code = "import abound, numpy; print(abound.bound(numpy.exp, (0, 1), engine='jit').engine)"
    assert run(scripts / "python", "-c", code, env={}) == "jit\n"
    assert run(scripts / "abound", "-e", "print 1 + 1", env={}) == "1 + 1 = 2\n"


def test_it_carries_its_libraries_and_needs_only_numpy(environment):
    _, packages = environment
    binaries = [*packages.glob("abound/_core*.so"), *packages.glob("abound*scripts/abound")]
    assert len(binaries) == 2 and (packages / "abound/py.typed").exists()
    for line in "".join(run("ldd", binary) for binary in binaries).splitlines():
        assert "abound.libs" in line or OF_EVERY_SYSTEM.search(line), line
    (metadata,) = packages.glob("abound-*/METADATA")
    assert re.findall(r"^Requires-Dist: (\w+)[^;\n]*$", metadata.read_text(), re.M) == ["numpy"]
