"""Which trials there are, and the case that a seed and a number stand for."""

import random as random_module

import large
import queries
from drawing import ANY_FORMS, CONSTANTS, DIFFERENTIABLE_FORMS, TAME_FORMS, draw_tree
from oracle import UNKNOWNS, NoValue, substituted
from trial import Case, FalseResult, Trial

# Each kind's function, its share of the programs, and its numbers of variables.
KINDS = {
    "bound": (queries.try_bound, 45, [1, 1, 1, 2, 2, 3]),
    "call": (queries.try_call, 5, [1, 2, 3]),
    "print": (queries.try_print, 8, [1, 2]),
    "extremum": (queries.try_extremum, 12, [1, 1, 2, 2, 3]),
    "prove": (queries.try_prove, 7, [1, 1, 2, 2, 3]),
    "solve": (queries.try_solve, 6, [1, 1, 1, 2]),
    "integrate": (queries.try_integrate, 6, [1]),
    "riemann": (queries.try_riemann, 2, [1, 1, 2]),
    "jensen": (queries.try_jensen, 3, [1]),
    "descend": (queries.try_descend, 3, [1, 2, 3]),
    "tensor": (large.try_tensor, 2, [1, 1, 2]),
    "minimum": (large.try_planted_minimum, 0.4, [2, 3, 4, 6, 8]),
    "system": (large.try_system, 0.2, [3, 4, 6, 8]),
    "margin": (large.try_small_margin, 0.15, [1]),
    "network": (large.try_network, 0.25, [1, 2, 5, 8]),
}


def draw_trees(random, kind, names):
    def tree(most_depth, forms=ANY_FORMS):
        return draw_tree(random, names, random.randint(1, most_depth), forms)

    if kind in ("integrate", "jensen", "margin"):
        return (tree(3, DIFFERENTIABLE_FORMS),)
    if kind in ("minimum", "system", "network"):
        return tuple(tree(3, TAME_FORMS) for _ in names)
    first = tree(4 if kind in ("bound", "call", "print") else 3)
    if kind in ("bound", "tensor") and random.random() < 0.1:
        first = substituted(first, {each: random.choice(list(UNKNOWNS)) for each in CONSTANTS})
    return first, tree(2)


def draw_case(seed, number, kinds):
    random = random_module.Random(f"{seed} {number}")
    (kind,) = random.choices(kinds, [KINDS[each][1] for each in kinds])
    names = tuple("xyzuvwpq"[: random.choice(KINDS[kind][2])])
    return Case(kind, names, draw_trees(random, kind, names), random.getrandbits(64))


def run_trial(case):
    """The trial, and what is false in its result if anything is."""
    trial = Trial(case)
    try:
        KINDS[case.kind][0](trial)
    except NoValue:
        pass
    except FalseResult as failure:
        return trial, str(failure)
    return trial, None
