"""True values in mpmath, and the check that a bracket holds one."""

from mpmath import mp

# About -0.6156. Only with some 200 bits is the argument seen to be positive.
DELICATE = "log((sin(1 + 1e-60) - sin(1))*1e60)"


def number(x):
    return mp.mpf(x.numerator) / x.denominator


def assert_holds(pair, truth, tol=None, where=""):
    lo, hi = map(mp.mpf, pair)
    assert lo <= truth <= hi, where
    assert tol is None or hi - lo <= tol * max(1, abs(truth)), where


def exact(text):
    return eval(text.replace("^", "**"), {name: getattr(mp, name) for name in dir(mp)})
