"""Output that cannot be written gives a message and a failing status, and spoils nothing."""

import os
import resource
import subprocess

import numpy as np
import pytest

DESCEND = "descend sum((w - 1)^2) + b^2 for w[20, 2] from 0, b from 3 with steps=30"
WRITERS = {
    "out.svg": ["-e", 'bound exp(x) for x in [0, 1] with plot="{}"'],
    "out.npz": ["-e", DESCEND + ', save="{}"'],
    "out.o": ["compile", "-e", "kernel k = bound x^2 for x", "-o", "{}"],
}


def arguments(name, path):
    return [argument.format(path) for argument in WRITERS[name]]


def limit(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", WRITERS)
def test_full_disk(abound, tmp_path, name):
    for earlier in (name, "out.h"):
        (tmp_path / earlier).write_text("earlier")
    before = contents(tmp_path)
    done = abound(
        *arguments(name, name), cwd=tmp_path, preexec_fn=limit(resource.RLIMIT_FSIZE, 100)
    )
    assert done.returncode == 1 and "cannot write" in done.stderr
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("folder", ["missing", "file", "taken"])
def test_unwritable_path_is_found_before_any_work(abound, tmp_path, name, folder):
    (tmp_path / "file").touch()
    (tmp_path / "taken" / name).mkdir(parents=True)
    done = abound(*arguments(name, f"{folder}/{name}"), cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert "cannot write" in done.stderr and f"{folder}/{name}" in done.stderr


def test_replacing_keeps_links_and_permissions(abound, tmp_path):
    (tmp_path / "real.svg").touch(0o600)
    (tmp_path / "out.svg").symlink_to("real.svg")
    assert abound(*arguments("out.svg", "out.svg"), cwd=tmp_path).returncode == 0
    assert (tmp_path / "out.svg").is_symlink()
    assert (tmp_path / "real.svg").stat().st_mode & 0o777 == 0o600
    assert "<svg" in (tmp_path / "real.svg").read_text()


@pytest.mark.parametrize(
    "program",
    ["print 1", "kernel k = bound y for x", "kernel k = bound x for x with precision=100"],
)
def test_failed_compile_changes_nothing(abound, tmp_path, program):
    for earlier in ("k.o", "k.h"):
        (tmp_path / earlier).write_text("earlier")
    assert abound("compile", "-e", program, "-o", "k.o", cwd=tmp_path).returncode == 1
    assert contents(tmp_path) == {"k.o": b"earlier", "k.h": b"earlier"}


def test_numpy_reads_the_saved_point(abound, tmp_path):
    shown, saved = abound.results(f'{DESCEND}\n{DESCEND}, save="out.npz"', cwd=tmp_path)
    assert "point" not in saved
    with np.load(tmp_path / "out.npz") as arrays:
        assert (arrays["w"].shape, arrays["b"].shape) == ((20, 2), ())
        assert [*arrays["w"].flat, arrays["b"]] == shown["point"]


@pytest.mark.parametrize(
    "command", [["-"], ["--json", "-"], ["repl"], ["emit", "ir", "-"], ["--help"]], ids=" ".join
)
def test_closed_pipe(abound, command):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [abound.path, *command], input=b"print 1\nprint 2\n", stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert done.returncode == 1
    assert done.stderr == b"abound: error: cannot write to standard output: Broken pipe\n"


def test_lack_of_memory_is_an_error(abound):
    if abound.setting("ABOUND_SANITIZE"):
        pytest.skip("a sanitizer needs more address space")
    program = "bound sum(exp(w)) for w[60000000] in [0, 1] with degree=0"
    done = abound("-e", program, preexec_fn=limit(resource.RLIMIT_AS, 1 << 29))
    assert done.returncode == 1 and ":1:1: error: " in done.stderr
