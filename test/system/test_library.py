"""The query library works inside another program, which it leaves alone."""

import json
import subprocess
import sys

import pytest

HOST = """
import ctypes, json, signal, sys
library, libm = ctypes.CDLL(sys.argv[1]), ctypes.CDLL("libm.so.6")

def caught_signals():
    return [line for line in open("/proc/self/status") if line.startswith(("SigCgt", "SigIgn"))]

# The C library takes a signal for itself when the first thread starts.
import threading; threading.Thread().start()
before = caught_signals()
brackets, reports = (ctypes.c_double * 4)(), (ctypes.c_int * 2)()
libm.fesetround(0x400)
successes = library.minimize_twice(10, int(sys.argv[2]), brackets, reports)
mode = libm.fegetround()
libm.fesetround(0)
with open(sys.argv[3], "w") as file:
    json.dump([successes, list(brackets), list(reports), mode, caught_signals() == before], file)
"""


@pytest.mark.parametrize("use_jit", [0, 1])
def test_two_threads_minimize_in_silence(abound, tmp_path, use_jit):
    library, found = abound.build / "test" / "liblibrary_client.so", tmp_path / "found.json"
    command = [sys.executable, "-c", HOST, library, str(use_jit), found]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    successes, brackets, reports, mode, kept_signals = json.loads(found.read_text())
    assert (successes, mode, kept_signals) == (20, 0x400, True)
    assert min(reports) >= 10
    for shift, (lo, hi) in enumerate([brackets[:2], brackets[2:]], 1):
        (written,) = abound.results(
            f"minimize sin(x*y) + (x - {shift})^2 + y^2/10 for x in [-8, 8], y in [-8, 8]"
            " with tol=1e-13"
        )
        assert lo <= written["value"][1] and written["value"][0] <= hi
        assert hi - lo <= 1e-9


def test_the_library_holds_no_parser_and_no_console(abound):
    library = abound.build / "test" / "liblibrary_client.so"
    symbols = subprocess.check_output(["nm", "-C", library], text=True)
    assert "abound::api::run" in symbols
    for foreign in ("antlr", "abound::frontend", "abound::tools"):
        assert foreign not in symbols
    assert "create(tbb::detail::d1::global_control" not in symbols
