"""A line that shows a long search's progress."""

import sys
import time

_QUIET_SECONDS = 1.0
_CELLS = 20


def in_notebook() -> bool:
    return "ipykernel" in sys.modules


def has_reader() -> bool:
    return in_notebook() or (sys.stderr is not None and sys.stderr.isatty())


class ProgressBar:
    """The bar is the share of the timeout that is spent: a search cannot know how far it is."""

    def __init__(self, timeout: float, unit: str) -> None:
        self._timeout, self._unit = timeout, unit
        self._start = time.monotonic()
        self._shown = 0

    def __call__(self, work: int, lo: float, hi: float) -> None:
        seconds = time.monotonic() - self._start
        if seconds < _QUIET_SECONDS:
            return
        bar = "#" * min(round(_CELLS * seconds / self._timeout), _CELLS)
        text = f"[{bar:{_CELLS}}] {seconds:.0f} s, {work:,} {self._unit}, width {hi - lo:.2g}"
        self._write(text.ljust(self._shown))
        self._shown = max(self._shown, len(text))

    def close(self) -> None:
        if self._shown:
            self._write(" " * self._shown + "\r")

    def _write(self, text: str) -> None:
        sys.stderr.write("\r" + text)
        sys.stderr.flush()
