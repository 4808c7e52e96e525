"""Bounds a function on many cells at once, by calling a kernel through ctypes on NumPy arrays.

abound compile wave.ab -o wave.so --cpu native
python3 envelope.py wave.so
"""

import ctypes
import pathlib
import sys

import numpy as np
import numpy.typing as npt

Doubles = npt.NDArray[np.float64]
TERMS = 4  # WAVE_TERMS in wave.h: 1, z, z^2 and z^3, where z = x - center.
FREQUENCY = 5.0


def enclose(library: ctypes.CDLL, edges: Doubles) -> tuple[Doubles, Doubles]:
    """The lower and upper coefficients about each cell's left edge, one row for each term."""
    doubles = np.ctypeslib.ndpointer(np.float64, flags="C_CONTIGUOUS")
    statuses = np.ctypeslib.ndpointer(np.uint8, flags="C_CONTIGUOUS")
    library.wave_batch.argtypes = [ctypes.c_size_t, *[doubles] * 6, statuses]
    library.wave_batch.restype = None

    lo, hi = edges[:-1], edges[1:]
    lower, upper = np.empty((TERMS, lo.size)), np.empty((TERMS, lo.size))
    status = np.empty(lo.size, np.uint8)
    library.wave_batch(lo.size, lo, lo, hi, np.array([FREQUENCY]), lower, upper, status)
    if status.any():
        raise ValueError(f"the kernel returned status {status.max()}")
    return lower, upper


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    library = ctypes.CDLL(str(pathlib.Path(sys.argv[1]).resolve()))
    print(f"{'cells':>6}  {'widest gap':>10}  middles inside")
    for cells in (10, 100, 1000):
        edges = np.linspace(0.0, 10.0, cells + 1, dtype=np.float64)
        lower, upper = enclose(library, edges)

        # No offset from a left edge is negative, so the lower coefficients give the lower bound.
        offset = np.diff(edges) / 2
        powers = offset ** np.arange(TERMS)[:, None]
        below, above = (lower * powers).sum(axis=0), (upper * powers).sum(axis=0)
        x = edges[:-1] + offset
        value = np.exp(-x / 4) * np.sin(FREQUENCY * x)
        inside = np.count_nonzero((below <= value) & (value <= above))
        print(f"{cells:6}  {np.max(above - below):10.1e}  {inside}")


if __name__ == "__main__":
    main()
