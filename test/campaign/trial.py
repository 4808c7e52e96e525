"""A program under trial: how it is run, and the checks that all queries share.

A check fails only if the oracle proves the result false.
"""

import dataclasses
import pathlib
import random as random_module
import tempfile

from drawing import Region, draw_condition, draw_side
from oracle import NoValue, ball, holds, substituted, text, value

import abound

# A search that is stopped has to be as true as one that ends. Compiling starts only if time allows.
SECONDS = {"interp": 0.008, "jit": 0.15}
# Enough for the threads, the linear programs and the search on polynomials to start.
LONG_SECONDS = {"interp": 0.12, "jit": 0.5}


class FalseResult(Exception):
    pass


@dataclasses.dataclass(frozen=True)
class Case:
    """All that is not in the trees follows from the seed, so the trees can be shrunk alone."""

    kind: str
    names: tuple
    trees: tuple
    seed: int


def confirm(is_false, what):
    if is_false:
        raise FalseResult(what)


def confirm_within(truth, bracket, what):
    lo, hi = bracket
    if truth < ball(lo) or truth > ball(hi):
        raise FalseResult(f"{what} is {truth.str(25)}, outside {bracket}")


def is_certainly_undefined(tree, point):
    try:
        value(tree, point)
    except NoValue as failure:
        return failure.is_certain
    return False


class Trial:
    """Its methods raise NoValue to pass over a case that the oracle cannot judge."""

    def __init__(self, case):
        self.random = random = random_module.Random(case.seed)
        self.names, self.trees, self.f = case.names, case.trees, case.trees[0]
        self.region = Region(draw_side(random, name) for name in case.names)
        self.engine = "jit" if random.random() < 0.004 else "interp"
        self.precision = random.choice([None] * 20 + [53, 53, 64, 100, 200])
        self.spelling = self.program = self.result = None
        self.seconds, self.threads, self.resumes = SECONDS[self.engine], 1, False

    def expression(self):
        return self.spelling or text(self.f)

    def lengthen(self, can_resume=True):
        self.engine = "jit" if self.random.random() < 0.03 else "interp"
        self.seconds, self.threads = LONG_SECONDS[self.engine], self.random.choice([1, 1, 2])
        self.resumes = can_resume and self.random.random() < 0.2

    def ask(self, query, *options, has_value=False):
        """If abound finds no value anywhere, that is checked by `has_value`."""
        options += (self.precision and f"precision={self.precision}",)
        listed = ", ".join(filter(None, options))
        self.program = f"{query} with {listed}" if listed else query
        try:
            *_, self.result = abound.run(
                self.program, engine=self.engine, threads=self.threads, progress=False
            )
        except abound.Error as error:
            message = str(error).partition("\n")[0]
            confirm(has_value and "no value" in message, message)
            raise NoValue() from None
        return self.result

    def search(self, query, *options, has_value=False):
        if not self.resumes:
            return self.ask(query, *options, f"timeout={self.seconds}", has_value=has_value)
        with tempfile.TemporaryDirectory() as folder:
            options += (f"timeout={self.seconds / 2}", f'checkpoint="{pathlib.Path(folder, "s")}"')
            self.ask(query, *options, has_value=has_value)
            return self.ask(query, *options, has_value=has_value)

    def tolerance(self):
        return self.random.choice([None, None, "tol=1e-3", "tol=1e-13", "rtol=1e-12", "tol=1e-25"])

    def samples(self, count, constraints=(), tree=None):
        """Points with their values, of those drawn that surely have one and are feasible."""
        self.lacks_value_at = None
        found = []
        for point in (self.region.draw(self.random) for _ in range(count)):
            balls = self.region.balls(point)
            try:
                if all(holds(each, balls) for each in constraints):
                    found.append((point, value(tree or self.f, balls)))
            except NoValue as failure:
                if failure.is_certain and not constraints:
                    self.lacks_value_at = point
        return found

    def confirm_defined(self):
        confirm(self.result.defined and self.lacks_value_at, f"no value at {self.lacks_value_at}")

    def at(self, tree, point):
        """The tree with the point put in, which must have a value."""
        value(tree, self.region.balls(point))
        return substituted(tree, self.region.literals(point))

    def constraints(self, with_equations):
        """Some conditions, and a point that meets them exactly if they were planted."""
        kind = self.random.randrange(8)
        if kind > 3:
            return [], None
        if kind == 3:
            return [draw_condition(self.random, self.names, 1)], None
        point, tree = self.region.draw(self.random), self.trees[1]
        relation = self.random.choice(["<=", ">=", *["=="] * with_equations])
        return [(f"{{0}} {relation} {{1}}", tree, self.at(tree, point))], point

    def witnessed(self, point, box, constraints):
        """The balls of a reported point, once it is checked to be in the region and feasible."""
        confirm(not self.region.has(point), f"{point} is outside the region")
        balls = self.region.balls(point)
        if box:
            balls = {n: ball(a).union(ball(b)) for n, (a, b) in zip(self.names, box, strict=True)}
        for each in constraints:
            try:
                confirm(not holds(each, balls), f"{point} is not feasible")
            except NoValue as failure:
                confirm(failure.is_certain, f"a constraint has no value at {point}")
        confirm(is_certainly_undefined(self.f, balls), f"no value at {point}")
        return balls
