"""What abound.jax makes of ordinary JAX functions and Flax models."""

import numpy as np
import pytest

jax = pytest.importorskip("jax")

from abound.jax import taylor_bounds  # noqa: E402

jnp, lax, nn = jax.numpy, jax.lax, jax.nn
CENTER = np.array([0.15, 0.35, -0.2, 0.6])
RANDOM = np.random.RandomState(1)
MATRIX, IMAGE, FILTERS = (RANDOM.normal(size=s) / 2 for s in [(4, 4), (4, 100), (2, 2, 2, 4)])
MASK = np.array([True, False, True, True])
CAUSAL = np.tri(4, dtype=bool)


@pytest.fixture(autouse=True)
def doubles():
    before = jax.config.jax_enable_x64
    jax.config.update("jax_enable_x64", True)
    yield
    jax.config.update("jax_enable_x64", before)


def image(x):
    return (x @ IMAGE).reshape(1, 5, 5, 4)


def convolve(x, filters=FILTERS):
    axes = ("NHWC", "HWIO", "NHWC")
    return lax.conv_general_dilated(
        image(x), filters, (2, 1), ((1, 0), (-1, 2)), (1, 2), (2, 1), axes, feature_group_count=2
    )


def pool(x, initial, operation):
    return lax.reduce_window(image(x), initial, operation, (1, 2, 3, 1), (1, 2, 2, 1), "SAME")


def gradient(f):
    return jax.grad(lambda x: jnp.sum(jnp.sin(f(x))))


def recurrence(x):
    def step(state, row):
        return jnp.tanh(state * row + x), state.sum()

    state, sums = lax.scan(step, x, MATRIX, reverse=True)
    return state * sums


@jax.custom_vjp
def cube(x):
    return x**3


cube.defvjp(lambda x: (cube(x), x), lambda x, g: (3 * x**2 * g,))

ACTIVATIONS = """softplus relu relu6 leaky_relu elu selu celu swish mish gelu sigmoid glu
    log_sigmoid soft_sign hard_tanh hard_swish softmax log_softmax logsumexp standardize
    squareplus"""
ARRAY_FUNCTIONS = """tan arcsin arccos arctan sinh cosh arcsinh arctanh exp2 expm1 log1p cbrt abs
    sinc var std prod cumsum cumprod max min diff flip diag round floor sign nan_to_num
    reciprocal"""
# Each is smooth within 0.01 of the center.
FUNCTIONS = {
    **{name: getattr(nn, name) for name in ACTIVATIONS.split()},
    **{name: getattr(jnp, name) for name in ARRAY_FUNCTIONS.split()},
    "exact gelu": lambda x: nn.gelu(x, approximate=False),
    "erf": jax.scipy.special.erf,
    "lgamma": lambda x: lax.lgamma(x + 1),
    "norm": jnp.linalg.norm,
    "hypot": lambda x: jnp.hypot(x, x[::-1]),
    "arctan2": lambda x: jnp.arctan2(x, x[0]),
    "powers": lambda x: (x + 1) ** 1.5 + 2**x + x**-2 + x**3.0 + (x + 2) ** x,
    "logaddexp": lambda x: jnp.logaddexp(x, x[::-1] ** 2),
    "remainder": lambda x: (5 * x) % 0.67,
    "clip": lambda x: jnp.clip(x, 0, 0.5) + lax.clamp(-jnp.inf, x, 0.3),
    "linspace": lambda x: jnp.polyval(jnp.linspace(0, 1, 4), x),
    "index": lambda x: x[0] * jnp.sin(x[jnp.array([1, -1, 7])]),
    "take": lambda x: jnp.take(x, np.array([[3, 9]]), fill_value=2.0),
    "take along": lambda x: jnp.take_along_axis(x * MATRIX, np.array([[0], [3], [1], [1]]), 1),
    "gathered_slices": lambda x: image(x)[0, np.array([1, 4]), 1:3, np.array([0, 2])],
    "dynamic slice": lambda x: lax.dynamic_update_slice(x, lax.dynamic_slice(x, [3], [2]), [1]),
    "set": lambda x: jnp.outer(x, x).at[np.array([2, 0, 9]), 1:3].set(jnp.exp(x[:2])),
    "add at": lambda x: x.at[np.array([0, 0, 3])].add(x[1:] ** 2),
    "max at": lambda x: x.at[np.array([0, 0, 3])].max(x[1:]),
    "pad": lambda x: lax.pad(x, x[0] ** 2, [(2, -1, 1)]) + jnp.pad(x, 2, "reflect"),
    "stack": lambda x: jnp.stack(jnp.split(jnp.tile(jnp.roll(x, 1), 2), 4), 1).T,
    "empty": lambda x: jnp.concatenate([x[:0], x]) + x[:0].sum(),
    "empty reductions": lambda x: x * x[:0].prod() * x[:0].max(initial=2.0) + jnp.all(x[:0] > 0),
    "pooled mask": lambda x: x * lax.reduce_window(~MASK, False, lax.max, (1,), (2,), ((2, 2),)),
    "einsum": lambda x: jnp.einsum("abij,ik,bk->jba", image(x)[..., :4, :], MATRIX, image(x)[0, 0]),
    "reverse cummax": lambda x: lax.cummax(x * MATRIX[0], reverse=True),
    "masked softmax": lambda x: nn.softmax(x, where=MASK),
    "causal_softmax": lambda x: nn.softmax(jnp.where(CAUSAL, jnp.outer(x, x), -jnp.inf)),
    "added mask": lambda x: nn.softmax((x + np.where(CAUSAL, 0, -np.inf)) / 2),
    "weighted logsumexp": lambda x: nn.logsumexp(x * MATRIX, 0, b=np.abs(MATRIX)),
    "cross entropy": lambda x: -jnp.sum(nn.one_hot(2, 4) * nn.log_softmax(MATRIX @ x)),
    "convolve": lambda x: jnp.tanh(jnp.convolve(x, jnp.array([1.0, -2.0]))),
    "convolution": convolve,
    "sum_pool": lambda x: pool(x, 0.0, lax.add),
    "max_pool": lambda x: pool(x / 100 + 3 * CENTER, -jnp.inf, lax.max),
    "count": lambda x: x * jnp.sum(x > 0) + jnp.any(x > 0.5) + jnp.all((x > 0) ^ MASK),
    "product of conditions": lambda x: x * lax.dot(x > 0, x < 0.8, preferred_element_type=float),
    "where": lambda x: jnp.where(x > 0, jnp.log(x), x**2),
    "cond": lambda x: lax.cond(x[0] > 0, jnp.sin, jnp.log, x),
    "switch": lambda x: lax.switch(1, [jnp.sort, jnp.cos], x),
    "nested": jax.jit(jax.checkpoint(lambda x: jax.jit(cube)(x) * x)),
    "scan": recurrence,
    "fori": lambda x: lax.fori_loop(0, 4, lambda i, y: y * x[i // 2] + i, x),
    "while": lambda x: lax.while_loop(lambda s: s[0] < 3, lambda s: (s[0] + 1, s[1] * x), (0, x))[
        1
    ],
    "vmap": lambda x: jax.vmap(lambda row, i: (row * x)[i])(MATRIX, jnp.arange(4)),
    "argsort": lambda x: x[jnp.argsort(jnp.array([2.0, 0, 1, 0]))],
    "pool tangent": lambda x: jax.jvp(FUNCTIONS["max_pool"], (x,), (x**2,))[1],
    "transposed convolution": lambda x: lax.conv_transpose(
        image(x)[..., :2], FILTERS, (2, 1), "SAME"
    ),
    "hessian": jax.hessian(nn.logsumexp),
    "filter gradient": lambda x: gradient(lambda k: convolve(x, k))(FILTERS),
}
DIFFERENTIATED = """softplus relu gelu swish softmax log_softmax logsumexp standardize max clip
    index set pad convolution nested scan cond tan arcsin norm max_pool sum_pool causal_softmax
    gathered_slices"""
FUNCTIONS |= {f"gradient of {name}": gradient(FUNCTIONS[name]) for name in DIFFERENTIATED.split()}


def check(f):
    """The bounds hold on wide and narrow regions, and close in on f as those of degree 2 do."""
    steps = np.random.RandomState(0).uniform(-1, 1, (12, 4))
    steps = np.concatenate([steps, np.sign(steps)])
    radii = np.array([0.12, 0.01, 0.001])
    points = CENTER + radii[:, None, None] * steps
    flat = jax.jit(jax.vmap(f), compiler_options={"xla_backend_optimization_level": 0})
    values = np.asarray(flat(points.reshape(-1, 4)))
    values = values.reshape(points.shape[:2] + values.shape[1:])
    gaps = []
    for radius, x, value in zip(radii, points, values, strict=True):
        lower, upper = taylor_bounds(f, 2)(CENTER, (CENTER - radius, CENTER + radius))(x)
        slack = 1e-13 * (1 + np.abs(value))
        assert np.all(lower - slack <= value) and np.all(value <= upper + slack)
        gaps.append(np.max((upper - lower) / (1 + np.abs(value))))
    assert gaps[1] < 0.02 and gaps[2] <= gaps[1] / 500 + 1e-12


@pytest.mark.parametrize("name", FUNCTIONS)
def test_function(name):
    check(FUNCTIONS[name])


def models():
    import flax.linen as linen

    class Convolutional(linen.Module):
        @linen.compact
        def __call__(self, x):
            x = linen.Conv(2, (2, 2), strides=2)(image(x))
            x = linen.BatchNorm(use_running_average=False)(x)
            x = linen.avg_pool(linen.gelu(x), (2, 2), padding="SAME", count_include_pad=False)
            return linen.log_softmax(linen.Dense(3)(x.ravel()))

    class Attention(linen.Module):
        @linen.compact
        def __call__(self, x):
            tokens = linen.Embed(5, 4)(np.array([0, 2, 4, 1])) + x * MATRIX
            return linen.MultiHeadDotProductAttention(2)(tokens, mask=CAUSAL)

    class Recurrent(linen.Module):
        @linen.compact
        def __call__(self, x):
            return linen.GRUCell(4)(x, x**2)[0]

    layers = [linen.Dense(8), linen.LayerNorm(), linen.softplus, linen.Dense(2)]
    return {
        "perceptron": linen.Sequential(layers),
        "convolutional": Convolutional(),
        "attention": Attention(),
        "recurrent": Recurrent(),
    }


@pytest.mark.parametrize("name", ["perceptron", "convolutional", "attention", "recurrent"])
def test_flax_model(name):
    pytest.importorskip("flax")
    model, random = models()[name], np.random.RandomState(2)
    shapes = jax.eval_shape(lambda: model.init(jax.random.key(0), CENTER))
    weights = jax.tree.map(lambda leaf: random.normal(size=leaf.shape) / 2, shapes)
    check(lambda x: model.apply(weights, x, mutable=["batch_stats"])[0])
