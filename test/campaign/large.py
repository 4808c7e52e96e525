"""Trials with more variables, larger tensors and more time, for the parts that start only then."""

import functools
import random as random_module

from drawing import Region, Side, draw_side
from flint import arb, arb_mat
from oracle import (
    FORMS,
    FUNCTIONS,
    MINUS,
    PLUS,
    TIMES,
    ball,
    literal,
    need,
    substituted,
    text,
    value,
)
from queries import confirm_extremum, try_bound, try_solve
from trial import confirm_within

INPUTS = 20


def total(trees):
    return functools.reduce(lambda a, b: (PLUS, a, b), trees)


def draw_wide_region(trial):
    def side(name):
        lo = trial.random.choice([-2.0, -1.0, 0.0, 0.125, 0.25, 0.5])
        return Side(name, lo, lo + trial.random.choice([0.5, 1.0, 3.0]))

    trial.region = Region(map(side, trial.names))


def try_planted_minimum(trial):
    """The minimum is 0 at a drawn point, so that any cut that loses the point shows.

    Each term is a square, multiplied out so that its sign is not plain, or a multiple of a
    constraint's margin.
    """
    trial.lengthen()
    draw_wide_region(trial)
    point = trial.region.draw(trial.random)
    terms, constraints = [], []
    for k, tree in enumerate(trial.trees):
        level = trial.at(tree, point)
        if k == 0 or trial.random.random() < 0.5:
            relation = trial.random.choice([">=", ">=", "=="])
            constraints.append((f"{{0}} {relation} {{1}}", tree, level))
            terms.append((TIMES, trial.random.choice(["0.25", "1", "3"]), (MINUS, tree, level)))
        else:
            cross = (TIMES, (TIMES, "2", level), tree)
            terms.append((PLUS, (MINUS, ("({0}^2)", tree), cross), ("({0}^2)", level)))
    trial.f = total(terms)
    confirm_extremum(trial, "minimize", constraints, point)
    confirm_within(arb(0), trial.result.value, "the minimum")


def try_system(trial):
    """Each equation has its own variable as a term, so that most roots are isolated."""
    trial.lengthen()
    draw_wide_region(trial)
    trial.trees = [(PLUS, *pair) for pair in zip(trial.names, trial.trees, strict=True)]
    try_solve(trial)


def try_small_margin(trial):
    """The error of a polynomial that meets the function at some points, in Newton's form."""
    trial.lengthen()
    trial.region = Region([side := draw_side(trial.random, "x", is_plain=True)])
    count = trial.random.randint(4, 10)
    nodes = [side.lo + (side.hi - side.lo) * (k + 0.5) / count for k in range(count)]
    differences = [value(trial.f, {"x": ball(x)}) for x in nodes]
    for order in range(1, count):
        for k in reversed(range(order, count)):
            run = ball(nodes[k]) - nodes[k - order]
            differences[k] = (differences[k] - differences[k - 1]) / run
    need(all(abs(each) < 1e300 for each in differences), False)
    polynomial = "0"
    for x, difference in zip(reversed(nodes), reversed(differences), strict=True):
        polynomial = (
            PLUS,
            literal(float(difference)),
            (TIMES, (MINUS, "x", literal(x)), polynomial),
        )
    trial.f = (MINUS, trial.f, polynomial)
    confirm_extremum(trial, trial.random.choice(["minimize", "maximize", "range"]))


def try_tensor(trial):
    """The function is applied to a tensor too large to be spelled out, of multiples of a point."""
    need("[" not in text(trial.f), False)
    factors = trial.random.sample(["1", "0.5", "(-1)", "0.75", "2"], 2)
    tensor = f"reshape(zeros([1100, 1]) + [{', '.join(factors)}], [2200])"
    spread = text(substituted(trial.f, {name: f"({tensor}*{name})" for name in trial.names}))
    trial.spelling = f"sum({spread} + zeros([2200]))/1100"
    scaled = ({name: (TIMES, factor, name) for name in trial.names} for factor in factors)
    trial.f = total(substituted(trial.f, leaves) for leaves in scaled)
    if trial.random.random() < 0.8:
        return try_bound(trial)
    confirm_extremum(trial, "range")


def add_network(seed):
    """Makes a form of a network with two hidden layers, whose operands are its inputs."""
    random = random_module.Random(seed)
    name = random.choice(
        ["relu", "relu", "tanh", "sigmoid", "softplus", "swish", "gelu", "abs", "sin"]
    )
    sizes = [INPUTS, random.choice([5, 19, 40]), random.choice([8, 33]), 1]
    layers = [
        [[random.randint(-99, 99) / 256 for _ in range(inputs + 1)] for _ in range(outputs)]
        for inputs, outputs in zip(sizes, sizes[1:], strict=False)
    ]
    form = "[" + ", ".join(f"{{{k}}}" for k in range(INPUTS)) + "]"
    for rows in layers:
        form = f"{name}({[row[:-1] for row in rows]} @ {form} + {[row[-1] for row in rows]})"
    matrices = [arb_mat(rows) for rows in layers]

    def evaluate(*values):
        for matrix in matrices:
            column = arb_mat([[each] for each in (*values, 1)])
            values = [FUNCTIONS[name][0](each) for each in (matrix * column).entries()]
        return values[0]

    FORMS[f"{form}[0]"] = (evaluate, *[None] * INPUTS)
    return f"{form}[0]"


NETWORKS = [add_network(seed) for seed in range(24)]


def try_network(trial):
    """Its first inputs are drawn functions, and the others are variables."""
    inputs = [*trial.trees, *trial.random.choices(trial.names, k=INPUTS - len(trial.trees))]
    trial.f = (trial.random.choice(NETWORKS), *inputs)
    trial.region = Region(draw_side(trial.random, name, is_plain=True) for name in trial.names)
    trial.lengthen(can_resume=False)
    if trial.random.random() < 0.8:
        return try_bound(trial)
    confirm_extremum(trial, trial.random.choice(["minimize", "maximize"]))
