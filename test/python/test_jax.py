"""taylor_bounds: its results, its rounding, JAX's transformations, and what it refuses."""

import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import abound

jax = pytest.importorskip("jax")

from abound.jax import Unsupported, taylor_bounds  # noqa: E402

jnp, lax, nn = jax.numpy, jax.lax, jax.nn
X0 = np.array([0.25, 0.5, -0.125])


@pytest.fixture(autouse=True)
def doubles():
    before = jax.config.jax_enable_x64
    jax.config.update("jax_enable_x64", True)
    with mpmath.workprec(200):
        yield
    jax.config.update("jax_enable_x64", before)


@pytest.fixture
def floats():
    jax.config.update("jax_enable_x64", False)


def around(f, x0=X0, radius=0.5, degree=2):
    return taylor_bounds(f, degree)(x0, (x0 - radius, x0 + radius))


def assert_same(first, second, tolerance=0.0):
    for a, b in zip(jax.tree.leaves(first), jax.tree.leaves(second), strict=True):
        np.testing.assert_allclose(a, b, rtol=tolerance, atol=tolerance)


def test_abound_alone_does_not_load_jax():
    code = "import abound, sys; assert 'jax' not in sys.modules"
    subprocess.run([sys.executable, "-B", "-c", code], check=True)


def test_coefficients_are_symmetric_taylor_tensors():
    def f(x):
        return jnp.stack([jnp.exp(x[0] * x[1]), x[2] ** 3 + x[0] * x[1] * x[2]])

    bounds = around(f, degree=3)
    value, slope, curvature, (lo, hi) = bounds.coefficients
    assert_same(
        (value, slope, 2 * curvature), (f(X0), jax.jacfwd(f)(X0), jax.hessian(f)(X0)), 1e-14
    )
    assert lo.shape == hi.shape == (2, 3, 3, 3)
    assert Fraction(lo[1, 2, 0, 1]) < Fraction(1, 6) < Fraction(hi[1, 0, 1, 2]) < 0.1667
    assert lo[1, 2, 2, 2] == hi[1, 2, 2, 2] == 1
    assert_same(bounds.final_interval(), bounds.intervals[3])
    assert_same((bounds.x0, bounds.x_trust_region), (X0, (X0 - 0.5, X0 + 0.5)))


def test_low_degrees_and_other_shapes():
    assert_same(taylor_bounds(jnp.exp, 0)(0, (0, 1)).coefficients, (1, np.e), 1e-14)
    assert_same(taylor_bounds(jnp.exp, 1, True)(0, (0, 1)).coefficients, (1, 1, np.e - 1), 1e-14)
    bounds = taylor_bounds(lambda x: x @ x.T, 2)(np.ones((2, 3)), (0, 2))
    assert bounds.final_interval()[0].shape == (2, 2, 2, 3, 2, 3)
    assert bounds.lower(np.ones((5, 2, 3))).shape == (5, 2, 2)
    assert_same(around(lambda x: jnp.ones(2))(X0), (np.ones(2), np.ones(2)))


def logsumexp(x):
    return mpmath.log(sum(map(mpmath.exp, x)))


def softmax(x):
    return [mpmath.exp(a - logsumexp(x)) for a in x]


def each(function):
    return lambda x: [function(a) for a in x]


TRUTHS = {
    "softplus": (nn.softplus, each(lambda a: mpmath.log1p(mpmath.exp(a)))),
    "sigmoid": (jax.grad(lambda x: nn.softplus(x).sum()), each(mpmath.sigmoid)),
    "swish": (nn.swish, each(lambda a: a * mpmath.sigmoid(a))),
    "gelu": (lambda x: nn.gelu(x, False), each(lambda a: a / 2 * mpmath.erfc(-a * np.sqrt(0.5)))),
    "softmax": (nn.softmax, softmax),
    "log_softmax": (nn.log_softmax, lambda x: [a - logsumexp(x) for a in x]),
    "logsumexp": (lambda x: nn.logsumexp(x, keepdims=True), lambda x: [logsumexp(x)]),
    "constants": (
        lambda x: x + (jnp.add(0.1, 1e9) - 1e9) + jnp.sqrt(2.0),
        each(lambda a: a + 0.1 + mpmath.sqrt(2)),
    ),
}


def assert_holds(bounds, points, truth, width):
    for x, lower, upper in zip(points, *bounds(points), strict=True):
        values = truth([mpmath.mpf(float(a)) for a in x])
        for lo, value, hi in zip(lower.tolist(), values, upper.tolist(), strict=True):
            assert lo <= value <= hi and hi - lo <= width


@pytest.mark.parametrize("name", TRUTHS)
@pytest.mark.parametrize(("radius", "width"), [(0.5, 0.4), (1e-7, 1e-14)])
def test_bounds_hold_with_no_tolerance(name, radius, width):
    f, truth = TRUTHS[name]
    points = X0 + np.random.RandomState(0).uniform(-radius, radius, (10, 3))
    assert_holds(around(f, radius=radius), points, truth, max(width, 1e-6 * (name == "constants")))


@pytest.mark.parametrize("wrap", [lambda f: f, jax.jit])
def test_float32_is_rounded_outward(floats, wrap):
    x0 = X0.astype(np.float32)
    bounds = wrap(lambda x: around(nn.softmax, x, 0.002))(x0)
    points = x0 + np.random.RandomState(0).uniform(-0.001, 0.001, (20, 3)).astype(np.float32)
    assert bounds.lower(x0).dtype == bounds.coefficients[0].dtype == np.float32
    assert_holds(wrap(bounds), points, softmax, 2e-7)


def test_a_region_of_doubles_is_rounded_outward(floats):
    bounds = taylor_bounds(lambda x: x * 0.1, 1)(0.5, (0.1, 0.7))
    for x in (0.1, 0.7):
        lo, hi = map(float, bounds(x))
        assert lo <= Fraction(x) * Fraction(float(np.float32(0.1))) <= hi < lo + 1e-7


def test_subnormal_numbers_survive_xla(floats):
    def bounds(x, scale):
        return taylor_bounds(lambda y: y * scale, 1)(x, (x, x))(x)

    for x, scale in np.float32([[1e-40, 1e30], [1e-30, 1e-12], [1e30, -1e-40], [1e30, 1e30]]):
        lo, hi = map(float, jax.jit(bounds)(x, scale))
        assert lo <= float(x) * float(scale) <= hi and np.isfinite(lo)


@pytest.mark.parametrize(
    ("f", "ours"),
    [
        (nn.softplus, abound.softplus),
        (nn.swish, abound.swish),
        (nn.relu, abound.relu),
        (lambda x: nn.gelu(x, False), abound.gelu),
        (nn.softmax, abound.softmax),
        (nn.logsumexp, abound.logsumexp),
        (lambda x: nn.logsumexp(jnp.log(x + 1)), lambda x: abound.logsumexp(np.log(x + 1))),
        (nn.log_softmax, lambda x: x - abound.logsumexp(x)),
        (jax.grad(nn.logsumexp), abound.softmax),
        (jax.grad(lambda x: nn.softplus(x).sum()), abound.sigmoid),
    ],
)
def test_library_functions_are_as_tight_as_our_own(f, ours):
    direct = abound.kernel(ours, shapes=[3])((X0 - 0.5, X0 + 0.5), center=X0)
    assert_same(around(f)(X0 + 0.4), tuple(direct.at(X0 + 0.4)), 1e-12)


def test_nothing_is_recognised_by_its_name_or_by_a_likeness():
    @jax.jit
    def softplus(x):
        return jnp.maximum(x, 0) + jnp.log1p(jnp.exp(-jnp.abs(x - 1)))

    def rows(x):
        return jnp.outer(x, jnp.array([1.0, -2, 3]))

    def crossed(x):
        powers = jnp.exp(rows(x) - rows(x).max(0, keepdims=True))
        return powers / powers.sum(1, keepdims=True)

    for f in (
        softplus,
        crossed,
        lambda x: jnp.exp(x - lax.stop_gradient(x.max())),
        lambda x: jnp.exp(x - x.max()) / jnp.exp(x - x.max()).sum() ** 2,
        lambda x: jnp.exp(x - x.max()) / (1 + jnp.exp(x - x.max()).sum()),
        lambda x: jnp.log(jnp.exp(x - x.max()).sum()) - x.max(),
        lambda x: x * nn.sigmoid(x[::-1]),
        lambda x: jnp.mean(x**2) - (jnp.sum(x) / 2) ** 2,
    ):
        assert_same(around(f, radius=1e-6)(X0), (f(X0), f(X0)), 1e-13)


@pytest.mark.parametrize("wrap", [lambda f: f, jax.jit])
@pytest.mark.parametrize("f", [jnp.floor, jnp.abs, nn.elu, lambda x: jnp.where(x > 0, x + 1, 0)])
def test_plain_coefficients_give_no_false_bound(f, wrap):
    x0 = np.array([0.0, 1e-4, 0.5])
    bounds = wrap(lambda x: around(f, x, 0.25))(x0)
    value, slope, last = jax.tree.map(np.asarray, bounds.coefficients)
    assert np.isfinite([end[2] for end in last]).all() and value[1] == pytest.approx(f(x0)[1])
    for step in (-0.25, -0.01, 0.01, 0.25):
        lo, hi = (value + slope.sum(1) * step + end.sum((1, 2)) * step**2 for end in last)
        truth = f(x0 + step)
        assert not np.any((truth < lo - 1e-15) | (hi + 1e-15 < truth))
        lower, upper = bounds(x0 + step)
        assert np.all((lower <= truth + 1e-15) & (truth - 1e-15 <= upper) & (upper - lower < 1.6))


def test_a_jump_opens_the_last_coefficient():
    bounds = taylor_bounds(jnp.floor, 1)(0.75, (0.5, 1.5))
    assert_same(bounds.coefficients, (0, (-np.inf, np.inf)))
    assert_same(bounds.intervals, ((0, 1), (0, 0)))


def test_cancellation_does_not():
    assert np.isfinite(
        around(lambda x: nn.softmax(x).sum() - jnp.sin(x) / 3).final_interval()
    ).all()
    assert np.isfinite(around(lambda x: jnp.exp(x - X0 + 0.1) - np.exp(0.1)).final_interval()).all()


def test_outside_the_region_nothing_is_claimed():
    assert_same(around(jnp.sum)(X0 + 1), (-np.inf, np.inf))


@pytest.mark.parametrize(
    "f",
    [
        jnp.log,
        lambda x: jnp.nan_to_num(jnp.log(x)),
        lambda x: jnp.where(jnp.isnan(jnp.log(x)), 5.0, x),
        lambda x: jnp.isfinite(jnp.log(x)) * 1.0,
        lambda x: jnp.where(jnp.isfinite(jnp.log(x)) & (x < 0.3), 1.0, 0.0),
        lambda x: x[jnp.isnan(jnp.log(x)).astype(int)],
        lambda x: jnp.isnan(jnp.where(x > 0, x, jnp.nan)) * 1.0,
        lambda x: jnp.where(x > 0, jnp.log(x)[::-1], 0),
        lambda x: jnp.where(x > 0, jnp.log(x).sum(), 0),
        lambda x: jnp.where(x > 0, jnp.where(jnp.isnan(jnp.log(x))[::-1], 5, x), 0),
        lambda x: jnp.where(x > 0, jnp.where(jnp.isnan(y := jnp.log(x))[::-1], 5, y), 0),
        lambda x: jnp.where(x > 0, jnp.where(jnp.isnan(y := jnp.log(x)).any(), 5, y), 0),
        lambda x: x + jnp.divide(1.0, 0.0) ** -1,
    ],
)
def test_where_jax_may_meet_a_nan_no_bound_is_finite(f):
    with pytest.warns(abound.DomainWarning):
        bounds = around(f, radius=0.1)
    assert not bounds.defined and np.isinf(bounds(X0)).all()
    assert np.isinf(bounds.final_interval()).all()


def test_a_branch_needs_no_value_where_it_is_not_taken():
    assert around(lambda x: jnp.where(x > 0.1, nn.softplus(jnp.log(x)), 0)).defined
    assert around(lambda x: lax.cond(x[0] > 0.1, lambda: jnp.log(x[0]), lambda: x[1])).defined
    assert around(lambda x: jnp.where(X0 > 0, jnp.log(x), 0), radius=0.1).defined


def test_integers_wrap_and_widen_as_in_jax():
    small = np.array([100, 100], np.int8)

    def f(x):
        wide = lax.dot(small, small, preferred_element_type=np.int32)
        return x * wide + jnp.add(small, small)[0] + lax.div(-7, 2) + lax.rem(-7, 2)

    assert_same(around(f)(X0), (f(X0), f(X0)))


def test_jit_and_vmap_agree_with_plain_calls():
    def bounds(x0, scale, label):
        return around(lambda x: nn.log_softmax(scale * x)[label], x0)

    centers, scales, labels = X0 + np.array([[0.0], [1]]), np.array([1.0, 2]), np.array([2, 0])
    for axes in ((0, None, None), (None, 0, None), (0, 0, 0)):
        pairs = list(zip((centers, scales, labels), axes, strict=True))
        arguments = [x if axis == 0 else x[0] for x, axis in pairs]
        batch = jax.jit(jax.vmap(bounds, axes))(*arguments)
        for i in range(2):
            single = bounds(*(x[i if axis == 0 else 0] for x, axis in pairs))
            assert_same(jax.tree.map(lambda leaf, i=i: leaf[i], batch), single, 1e-13)
            assert_same(batch.lower(batch.x0 + 0.25)[i], single.lower(single.x0 + 0.25), 1e-13)


def test_evaluation_under_nested_vmaps():
    def widths(x0, step):
        bounds = around(jnp.exp, x0)
        return bounds(x0 + step * np.array([[0.5], [1], [-1]])), bounds.intervals

    centers, steps = X0 + np.array([[0.0], [1]]), np.array([0.125, 0.25])
    batch = jax.vmap(jax.vmap(widths, (None, 0)), (0, None))(centers, steps)
    assert_same(jax.tree.map(lambda leaf: leaf[1, 0], batch), widths(centers[1], steps[0]))


def test_a_traced_mask_may_hold_infinities():
    def bounds(mask):
        return around(lambda x: nn.softmax(x + mask))(X0 + 0.25)

    mask = np.array([0, -np.inf, 1])
    assert_same(jax.jit(bounds)(mask), bounds(mask))


def test_each_call_sees_what_the_function_closes_over():
    scale = [1.0]
    bound = taylor_bounds(lambda x: scale[0] * x, 1)
    assert bound(1.0, (0, 2)).upper(1.0) == 1
    scale[0] = 3.0
    assert bound(1.0, (0, 2)).upper(1.0) == 3


@pytest.mark.parametrize(
    ("f", "words"),
    [
        (jnp.sort, "sort"),
        (lambda x: jnp.fft.fft(x).real, "fft|complex"),
        (jax.jit(lambda x: jnp.exp(lax.digamma(x))), "digamma"),
        (lambda x: x[jnp.argmax(x)], "argmax"),
        (lambda x: x.astype(int) * 1.0, "convert_element_type"),
        (lambda x: ((x > 0) @ (x < 1)) * 1.0, "dot_general"),
        (lambda x: lax.while_loop(lambda y: y[0] < 9, jnp.exp, x), "while"),
        (lambda x: x.at[np.array([0, 0])].set(x[1:]), "scatter"),
        (lambda x: x * jax.random.normal(jax.random.key(0)), "random|bitcast"),
        (lambda x: nn.softmax(jnp.where(x > 0, x, -jnp.inf)), "select_n.*-inf"),
        (lambda x: x * jnp.inf, "mul.*inf"),
        (lambda x: jnp.take(x, np.array([5])), "nan"),
    ],
)
def test_what_is_refused_is_named(f, words):
    with pytest.raises(Unsupported, match=words):
        around(f)
    with pytest.raises(Unsupported, match=words):
        jax.make_jaxpr(lambda x0: around(f, x0))(X0)


def test_differentiating_is_an_error():
    for f in (
        lambda a: around(jnp.exp, a).coefficients[0],
        lambda a: around(lambda x: a * x, 1.0).upper(1.0),
        lambda a: around(jnp.exp, 1.0).upper(a),
    ):
        with pytest.raises(TypeError, match="taylor_bounds cannot be differentiated"):
            jax.grad(f)(1.0)
    step = jax.grad(lambda a: a * around(jnp.exp, lax.stop_gradient(a)).coefficients[0])
    assert step(0.0) == 1


def test_bad_arguments():
    bound = taylor_bounds(jnp.exp, 2)
    for x0, region in ((2, (0, 1)), (0, (np.nan, 1)), (X0, (np.zeros(2), 1)), (X0[:0], (0, 1))):
        with pytest.raises(abound.Error):
            bound(x0, region)
    with pytest.raises(abound.Error, match="max_degree"):
        taylor_bounds(jnp.exp, -1)
    with pytest.raises(TypeError, match="one array"):
        around(lambda x: (x, x))


@pytest.mark.parametrize("use", [jnp.exp, lambda y: jnp.maximum(y, 0.0), lambda y: 1.0 * (y < 1)])
def test_an_infinite_mask_hides_no_missing_value(use):
    x0, mask = np.array([1.5, -1.5]), np.array([0, -np.inf])
    with pytest.warns(abound.DomainWarning):
        bounds = taylor_bounds(lambda x: use(jnp.log(x) + mask), 1)(x0, (x0 - 0.25, x0 + 0.25))
    assert not bounds.defined


def test_a_tiny_bound_is_rounded_up_on_a_thread_of_xla():
    jax.config.update("jax_enable_x64", False)

    def upper(_):
        bounds = taylor_bounds(lambda x: x * 1e-30 * 1e-10, 0)(1.0, (1.0, 2.0))
        return np.float32(bounds.upper(1.5))

    result = jax.jit(lambda x: jax.pure_callback(upper, x, x))(np.float32(0))
    assert 1.5e-40 <= float(result) < 1e-37
