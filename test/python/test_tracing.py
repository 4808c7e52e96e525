"""A traced function means what it means in NumPy."""

import math
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.optimize
import scipy.special as special

import abound

X = np.random.default_rng(1).uniform(0.2, 0.9, (3, 4))
A = np.arange(20.0).reshape(4, 5) / 7


def assigns(x):
    y = np.zeros_like(x)
    y[0] = x[1]
    y[1:, ::2] += x[:2, 1::2]
    y[2][1] = x[0, 0] ** 2
    row = y[0]
    y *= 2
    row[3] = -1
    return y + row


def aliases(x):
    y = x * 1
    same, copy, flat = y, y.copy(), y.reshape(-1)
    y += 1
    flat[5] = 7
    total = x[0, 0]
    total += 1
    return same + copy + total + x


def updates_through_views(x):
    y, mask = 9 * x, x > 0.5
    first, second, corner, flags = y[0], y[1], y[:, :3], mask[0]
    diagonal = np.diag(y)
    first %= 2
    second //= 2
    corner @= x[:, :3]
    flags ^= x[1] > 0.4
    flags |= x[2] > 0.8
    flags &= x[2] > 0.3
    np.einsum("ii->i", corner)[1:] += 1
    y.astype(float, copy=False)[0, 3] = 5
    return y + mask + diagonal[:, None]


# ruff: noqa: E501, F401
EXPRESSIONS = """
    (x + 1) * (2 - x) / (x + 3) - x**2 + 2**x + x**0.3 + abs(-x) + (+x)
    np.exp(x) + np.expm1(x) + np.log(x) + np.log1p(x) + np.log2(x) + np.log10(x) + np.exp2(x)
    np.sin(x) + np.cos(x) + np.tan(x) + np.arcsin(x) + 2*np.arccos(x) + np.arctan(x)
    np.sinh(x) + np.cosh(x) + np.tanh(x) + np.arcsinh(x) + np.arccosh(x + 1) + np.arctanh(x)
    np.sqrt(x) + np.cbrt(-x) + np.square(x) + np.reciprocal(x) + np.deg2rad(x) + np.degrees(x)
    np.floor(9*x) + np.ceil(7*x) + np.sign(x - 0.5) + np.trunc(3 - 7*x) + (9*x) // 2 + (-9*x) % 2
    np.hypot(x, 2) + np.arctan2(x - 0.5, -x) + np.logaddexp(x, 1) + np.logaddexp(0, x) + np.sinc(x)
    np.maximum(x, x[0]) + np.minimum(0.5, x) + np.clip(x, 0.3, 0.6) + x.clip(0.5, np.inf) + np.maximum(-np.inf, x)
    special.erf(x) + special.erfc(x) + special.gamma(x) + special.gammaln(x) + special.expit(x)
    special.logit(x) + special.log_expit(x) + special.ndtr(x) + special.xlogy(x, x + 1)
    np.where((x > 0.3) & ~(x >= 0.8) | (x == x[0, 0]), x, -1) + (x < 0.5)*x + np.heaviside(x - 0.5, 0)
    1.0*((x > 0.5) + (x > 0.3)) + ((x > 0.5) ^ (x > 0.3)) + np.logical_not(x > 0.4)
    np.select([x < 0.4, x < 0.7], [x, -x], 9) + np.where(np.all(x > 0.3, axis=0), 1, np.any(x > 0.8))
    x[1] + x[-1, ::-1] + x[..., None][0, :, 0] + x[[0, 2, 2, 1], [3, 0, 1, 1]] + x[X > 0.5][:4]
    x.T.reshape(2, 6) + x.ravel().reshape(2, -1, order="F") + np.flip(x).flatten().reshape(2, 6)
    np.roll(x, 2, axis=1) + np.tile(x[0], (3, 1)) + np.repeat(x[:, :2], 2, axis=1) + np.tril(x)
    np.concatenate([x, X, x[:1], np.empty((0, 4))]) + np.vstack([x, np.ones((4, 4))])
    np.stack([x[0], x[1], [1, 2, 3, x[2, 2]]], axis=1) + np.column_stack(np.split(x.T, 3, axis=1))
    np.pad(x, 1) + np.pad(x, 1, "reflect") + np.pad(x, 1, constant_values=2)
    np.diag(x[0]) + np.diag(x).sum() + np.trace(x) + x.trace(1) + np.append(x[0, :3], 5) + np.delete(x, 1, 0)[0]
    np.sum(x) + x.sum(0) + np.mean(x, axis=(0, 1)) + x.max(axis=1, keepdims=True) + np.min(x)
    np.prod(x, axis=1) + np.var(x, axis=1, ddof=1) + x.std() + np.ptp(x) + np.average(x, 1, X[0])
    np.cumsum(x, axis=1) + np.cumprod(x, axis=0) + x.cumsum().reshape(3, 4) + np.maximum.accumulate(x)
    np.add.reduce(x) + np.multiply.outer(x[0], x[1]) + np.logaddexp.reduce(x, axis=0)
    np.linalg.norm(x) + np.linalg.norm(x, 1, axis=0) + np.linalg.norm(x[0], np.inf) + np.linalg.norm(x[1], 3)
    np.diff(x, 2) + np.trapezoid(x, dx=0.5)[:, None] + np.polyval([1, -2, 3], x[:, :2])
    x @ A + np.dot(x, A) + (A.T @ x.T).T + np.inner(x, A.T) + np.tensordot(x, A, 1) + np.vdot(x, x)
    np.einsum("ij,jk->ik", x, A) + np.einsum("ij,ij", x, x) + np.einsum("...j,j->...", x, x[0])[:, None]
    np.einsum("ii", x[:, :3]) + np.einsum("ij,kj,k->i", x, x, x[:, 0]) + np.einsum("ji", x)[0]
    np.outer(x[0], x[1]) + np.kron(x[:2, :2], A[:2, :2]) + np.cross(x[0, :3], x[1, 1:])[0]
    np.concatenate([f(x[0], v, m) for f in (np.convolve, np.correlate) for v in (x[1, :2], A[1]) for m in ("full", "same", "valid")])
    np.array([x[0, 0], x[1, 1]*2, 3]) @ x + np.exp(np.asarray(x))[0] + sum(x) + np.sum(list(x[0]))
    sum(a*b for a, b in zip(x[0], x[1])) + len(x) + x.size + x.ndim + np.shape(x)[1]
    scipy.optimize.rosen(x[0])
    assigns(x)
    aliases(x)
    updates_through_views(x)
    np.linalg.diagonal(cube := x[0, :, None, None] * np.outer(x[1], x[2])) + np.linalg.trace(cube, offset=1)
    np.trapezoid(x, dx=x[0, 1:]) + np.trapezoid(x[:, :2], dx=[1, 2], axis=0)[0]
    sum(np.atleast_1d(x[0], 2.0)) + sum(np.atleast_2d(x[0], x[1])) + np.take(x, [20], mode="wrap")
"""


@pytest.mark.parametrize("expression", EXPRESSIONS.strip().split("\n    "))
def test_as_in_numpy(expression):
    function = eval(f"lambda x: {expression}", globals())
    expected = function(X.copy())
    lo, hi = abound.bound(function, (X, X), degree=0).range
    assert np.shape(lo) == np.shape(expected)
    assert np.allclose(lo, expected, rtol=1e-12, atol=1e-12)
    assert np.all(hi - lo <= 1e-12 * (1 + abs(expected)))


ON_CONDITIONS = """
    a*b + a
    a[[0, 2, 1]] + (b[[0, 2, 1]] & a)
    [f(a, b) + a for f in (np.maximum, np.minimum, np.fmax, np.fmin)]
    [f(a) + a for f in (abs, np.floor, np.ceil, np.trunc, np.square, np.ones_like)]
    [np.clip(a, b, None) + a, np.clip(a, 0, 1) + a, a + [True, True, False, True]]
    [a @ b.T, np.dot(a, b.T), np.inner(a, b), np.einsum("ij,kj", a, b), a @ (1*b.T)]
    [np.vdot(a, b), np.tensordot(a, b), np.einsum("ij->", a), np.einsum("ij,ij,", a, b, 1.0)]
    [np.outer(a, b) + np.outer(a, b), np.kron(a.ravel(), b.ravel()).reshape(12, 12) + True]
    [np.convolve(a[0], a[1]), np.correlate(a[0], a[1], "full")]
    [np.diff(b), np.diff(1*b)]
    [a.max(0) + a[0], a.min(0) + a[0], a.sum(0), a.prod(0) + a[0], np.polyval(a[0], b[0])]
    [f.reduce(a) + a[0] for f in (np.maximum, np.add, np.multiply, np.logical_or)]
    [np.maximum.accumulate(a) + a, np.add.accumulate(a), np.logical_and.accumulate(x)]
    [np.logical_or.reduce(x[:1]), np.hypot.reduce(-x[:1])]
    [np.pad(a, 1) + np.pad(a, 1), np.pad(a, 1, constant_values=2)]
    [np.insert(a, 1, 2), np.append(a, 2)]
    [np.full_like(a, 2), np.full_like(a, 2, float), np.concatenate([a], dtype=float) + a]
    (a.__setitem__(0, 2), a + a)[1]
    a.__iadd__(b).__iadd__(b)
"""


@pytest.mark.parametrize("expression", ON_CONDITIONS.strip().split("\n    "))
def test_conditions_are_bools_as_in_numpy(expression):
    function = eval(f"lambda x, a, b: {expression}", globals())
    expected = np.array(function(X, X > 0.3, X > 0.5), float)
    lo, hi = abound.bound(lambda x: function(x, x > 0.3, x > 0.5), (X, X), degree=0).range
    assert np.array_equal(lo, expected) and np.array_equal(hi, expected)


def test_the_functions_that_numpy_lacks():
    images = np.random.default_rng(2).normal(size=(1, 4, 4, 2))
    for ours, theirs in [
        (abound.softmax(X, axis=1), special.softmax(X, axis=1)),
        (abound.logsumexp(X, 0, keepdims=True), special.logsumexp(X, 0, keepdims=True)),
        (abound.gelu(X) + abound.swish(X), X * special.ndtr(X) + X * special.expit(X)),
        (abound.relu(X - 0.5) + abound.softplus(X), np.maximum(X - 0.5, 0) + np.logaddexp(0, X)),
        (abound.maxpool2d(images), images.reshape(1, 2, 2, 2, 2, 2).max((2, 4))),
        (abound.avgpool2d(images, 4), images.mean((1, 2), keepdims=True)),
        (abound.conv2d(images, np.ones((1, 1, 2, 1))), images.sum(3, keepdims=True)),
    ]:
        assert np.allclose(abound.print(ours).value, theirs, rtol=1e-13, atol=1e-15)


@pytest.mark.parametrize(
    ("value", "exactly"),
    [
        (0.1, Fraction(0.1)),
        (np.float32(0.1), Fraction(float(np.float32(0.1)))),
        (np.longdouble(1) / 3, Fraction(*(np.longdouble(1) / 3).as_integer_ratio())),
        (Decimal("0.1"), Fraction(1, 10)),
        (Fraction(1, 3), Fraction(1, 3)),
        (10**400 + 1, 10**400 + 1),
        (np.array([2**60 + 1]), 2**60 + 1),
        ([2**60 + 1, 0.5], 2**60 + 1),
        (np.array([Fraction(1, 3)]), Fraction(1, 3)),
    ],
)
def test_numbers_are_taken_exactly(value, exactly):
    lo, hi = abound.print(value, precision=2000).values[0]
    assert Fraction(lo) <= exactly <= Fraction(hi) and Fraction(hi - lo) < Fraction(1, 10**150)


def test_pi_is_exact_and_np_pi_is_not():
    assert float(2 * abound.pi) == pytest.approx(2 * np.pi, rel=1e-15)
    assert abound.prove(np.pi < abound.pi).status == "proved"
    lo, hi = abound.integrate(
        np.cos, (0, np.sqrt(abound.pi**2) / 2), precision=200, tol=1e-50
    ).value
    assert lo <= 1 <= hi and hi - lo <= Decimal("1e-50")


def test_an_unknown_constant_is_one_number_within_a_call():
    a = abound.interval(1, 2)
    assert tuple(abound.bound(lambda x: (x + a) - a, (0, 1)).range) == (0, 1)
    assert tuple(abound.bound(lambda x: x + abound.interval(1, 2), (0, 1)).range) == (1, 3)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: np.where(x > 0, np.log(x), 0),
        lambda x: np.where(x > 0, np.where(x < 1, np.log(x * (1 - x)), np.sqrt(x - 1)), 0),
        lambda x: np.where((x > 0) & (np.log(x) < 0), 1, 2),
        lambda x: (np.log(x), x)[1],
    ],
)
def test_only_what_is_used_needs_a_value(function):
    assert abound.bound(function, (-np.ones(2), 2)).defined


@pytest.mark.parametrize(
    "function",
    [
        lambda x: 0 * np.log(x),
        lambda x: np.where(x > 0, y := np.log(x), 0) + y,
        lambda x: np.where(x > 0, y := np.log(x), -y),
        lambda x: np.where(x > 0, np.sum(np.log(x)), 0),
    ],
)
def test_a_missing_value_is_a_warning_with_its_line(function):
    place = f"test_tracing.py:{function.__code__.co_firstlineno}: .* log"
    with pytest.warns(abound.DomainWarning, match=place) as caught:
        assert not abound.bound(function, (-np.ones(2), 2)).defined
    assert caught[0].filename == __file__


def fills_floats(x):
    y = np.zeros(2)
    y[0] = x[0]
    return y


def adds_to_floats(x):
    y = np.zeros(2)
    y += x
    return y


@pytest.mark.parametrize(
    ("function", "error", "says"),
    [
        (lambda x: x if x[0] > 0 else -x, TypeError, "np.where"),
        (lambda x: max(x[0], x[1]), TypeError, "np.maximum"),
        (lambda x: 0 < x[0] < 1, TypeError, "chain"),
        (lambda x: math.exp(x[0]), TypeError, "np.exp"),
        (lambda x: int(x[0]), TypeError, "np.floor"),
        (lambda x: np.array(x, float), TypeError, "np.stack"),
        (fills_floats, (TypeError, ValueError), "np.zeros_like|sequence"),
        (adds_to_floats, TypeError, "a = a \\+ x"),
        (lambda x: x[x > 0], TypeError, "np.where"),
        (lambda x: x & x, TypeError, "conditions"),
        (lambda x: (x > 0).__imul__(x), TypeError, "cannot take numbers"),
        (lambda x: x.ravel("K"), TypeError, "no order in memory"),
        (lambda x: x.reshape(-1, order="A"), TypeError, "no order in memory"),
        (lambda x: np.concatenate([x], 0, np.zeros(2)), TypeError, "`out`"),
        (lambda x: np.take(x, [0], out=np.zeros(1, int)), TypeError, "`out`"),
        (lambda x: np.var(x, ddof=3), abound.Error, "no value anywhere"),
        (np.sort, TypeError, "numpy.sort"),
        (special.j0, TypeError, "j0"),
        (np.subtract.reduce, TypeError, "order"),
        (lambda x: x.astype(int), TypeError, "int64"),
        (lambda x: x * 1j, TypeError, "complex"),
        (lambda x: x + "1", TypeError, "str"),
        (lambda x: x + np.ma.masked_array([1, 2], [0, 1]), TypeError, "masked"),
        (lambda x: None, TypeError, "None"),
        (lambda x, y: x, TypeError, "'y'"),
        (lambda x: x + np.ones(3), abound.Error, r"shapes \[2\] and \[3\]"),
        (lambda x: x @ np.ones((3, 3)), abound.Error, "no matrix product"),
        (lambda x: [x, x[0]], abound.Error, "one shape"),
        (lambda x: x[:0], abound.Error, "at least one element"),
        (lambda x: x[2], IndexError, "out of bounds"),
        (lambda x: x.sum(axis=1), ValueError, "no axis"),
        (lambda x: x + np.nan, abound.Error, "NaN"),
        (lambda x: x * [1, np.inf], abound.Error, "inf"),
        (lambda x: np.log(-1 - x), abound.Error, "test_tracing.py:.*no value anywhere"),
    ],
)
def test_what_cannot_be_traced_says_so(function, error, says):
    with pytest.raises(error, match=says), warnings.catch_warnings():
        warnings.simplefilter("error")
        abound.bound(function, (np.zeros(2), 1))


def test_a_value_cannot_leave_its_query():
    kept = []
    abound.bound(lambda x: kept.append(x) or x, (0, 1))
    for function in (lambda x: x + kept[0], lambda x: kept[0] * 2):
        with pytest.raises(TypeError, match="another query"):
            abound.bound(function, (0, 1))
