"""The package inside other people's programs: signals, threads, rounding and imports."""

import ctypes
import locale
import os
import pathlib
import pty
import re
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import abound

ENDLESS = "abound.maximize(lambda w: np.sin(np.outer(w, w) * range(14)).sum(), ([1]*14, 9), {})"
ROOT = pathlib.Path(__file__).parents[2]


def endless(**options):
    return eval(ENDLESS.format("**options"))


def python(code, **options):
    return subprocess.Popen(
        [sys.executable, "-c", f"import abound, numpy as np\n{code}"], **options
    )


@pytest.mark.parametrize(
    "query",
    [
        ENDLESS.format("timeout=600"),
        "abound.bound(lambda x: sum(abound.erf(k*x) for k in range(999)), (0, 1), degree=64, precision=16000)",  # noqa: E501
    ],
)
def test_ctrl_c_raises_keyboard_interrupt_and_leaves_all_in_order(query):
    code = f"""
try:
    print(flush=True)
    {query}
except KeyboardInterrupt:
    print(abound.integrate(np.sin, (0, 1)).status)"""
    with python(code, stdout=subprocess.PIPE, text=True) as child:
        child.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            child.wait(1)
        child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60)[0] == "ok\n"


def test_other_threads_run_during_a_search():
    """This ends only if another thread gets the lock while the search holds none."""
    started, seen = threading.Event(), threading.Event()
    threading.Thread(target=lambda: started.wait() and seen.set(), daemon=True).start()

    def progress(work, lo, hi):
        assert work > 0 and lo <= hi
        if seen.is_set():
            raise StopIteration
        started.set()

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with pytest.raises(StopIteration):
            endless(timeout=100, progress=progress)
    finally:
        sys.setswitchinterval(interval)


def test_a_terminal_gets_a_progress_bar_and_a_pipe_nothing():
    query = ENDLESS.format("timeout=2")
    reader, terminal = pty.openpty()
    with python(query, stderr=terminal), python(query, stderr=subprocess.PIPE) as piped:
        assert piped.stderr.read() == b""
    os.close(terminal)
    shown = os.read(reader, 1 << 16).decode()
    assert re.search(r"\r\[#+ *\] \d s, [\d,]+ boxes", shown) and shown.endswith(" \r")


@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00])
def test_the_rounding_mode_neither_changes_nor_matters(mode):
    def work():
        k = abound.kernel(np.exp)((np.array([0.1, 0.2]), 0.7))
        found = abound.minimize(lambda x: np.cos(x) + x / 3, (0, 5), threads=1)
        return [tuple(found.value), repr(found), *map(list, k.terms[(2,)]), list(k.upper(0.3))]

    expected, libm = work(), ctypes.CDLL("libm.so.6")
    libm.fesetround(mode)
    try:
        found, after = work(), libm.fegetround()
    finally:
        libm.fesetround(0)
    assert (found, after) == (expected, mode)


def test_importing_loads_nothing_but_numpy():
    code = "import sys; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = python(code, stdout=subprocess.PIPE, text=True).communicate()[0].split()
    assert "numpy" in loaded and not {"jax", "scipy", "sympy", "IPython"} & set(loaded)


def test_the_stubs_match_the_module_and_everything_public_has_a_docstring():
    stubs = (ROOT / "python/abound/_core.pyi").read_text()
    for name, member in vars(abound._core).items():
        for each in [name, *(vars(member) if isinstance(member, type) else [])]:
            assert each.startswith("_") or re.search(rf"\b{each}\b", stubs), each
    assert all(getattr(abound, name).__doc__ for name in abound.__all__)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/long-searches.md"])
def test_the_examples_in_the_docs_run(page):
    blocks = re.findall(
        r"```python\n(.*?)```(?:\n```text\n(.*?)```)?", (ROOT / page).read_text(), re.S
    )
    code, shown = ("".join(parts) for parts in zip(*blocks, strict=True))
    printed = subprocess.check_output([sys.executable, "-W", "error", "-c", code], text=True)

    def roughly(text):
        return re.sub(r"(\d\.\d{4})\d+|\d+ (boxes|cells)|1 (box|cell)", r"\1", text)

    assert shown and roughly(printed) == roughly(shown)


def test_a_decimal_comma_in_the_locale_changes_no_result(tmp_path, monkeypatch):
    def results():
        precise = abound.bound(np.exp, (0, 1.5), precision=100)
        return precise.terms, str(precise), str(abound.bound(np.exp, (0, 1.5)))

    expected = results()
    define = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "comma"]
    if subprocess.run(define, capture_output=True).returncode != 0:
        pytest.skip("the sources of the system's locales are not installed")
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "comma")
        assert locale.localeconv()["decimal_point"] == ","
        assert results() == expected
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)
