"""Random trees, regions and points. Many fall on 0 and 1, where the kinks and the poles are."""

import dataclasses
import math
from fractions import Fraction

from oracle import (
    AND,
    ARITHMETIC,
    BINARY,
    FORMS,
    MINUS,
    NOT,
    OR,
    PLUS,
    RELATIONS,
    TIMES,
    UNARY,
    WHERE,
    ball,
    literal,
)

CONSTANTS = ["0.3", "1", "1", "2", "0.5", "7", "pi", "0", "1e-9", "1e9", "1e200", "(1/3)"]
ANY_FORMS = [*UNARY, *BINARY, *list(ARITHMETIC) * 12]
DIFFERENTIABLE_FORMS = [form for form in ANY_FORMS if all(FORMS[form][1:])]
# A large program made of any forms would seldom have a value.
TAME_FORMS = [*ANY_FORMS, *[TIMES] * 90, *[PLUS, MINUS, "({0}^2)", "({0}^3)"] * 30]


def draw_tree(random, names, depth, forms=ANY_FORMS):
    if depth == 0:
        constants = CONSTANTS[:7] if forms is TAME_FORMS else CONSTANTS
        return random.choice(constants if random.random() < 0.22 else names)
    if forms is ANY_FORMS and random.random() < 0.08:
        branches = (draw_tree(random, names, random.randrange(depth + 1)) for _ in range(2))
        return (WHERE, draw_condition(random, names, depth - 1), *branches)
    form = random.choice(forms)
    depths = [depth - 1, random.randrange(depth)][: len(FORMS[form]) - 1]
    random.shuffle(depths)
    return (form, *(draw_tree(random, names, each, forms) for each in depths))


def draw_condition(random, names, depth):
    if depth > 0 and random.random() < 0.25:
        form = random.choice([NOT, AND, OR])
        count = 1 if form == NOT else 2
        return (form, *(draw_condition(random, names, depth - 1) for _ in range(count)))
    left = draw_tree(random, names, random.randint(0, depth))
    right = random.choice(["0", "0", "1", "0.5", "0.3", draw_tree(random, names, depth)])
    return (random.choice(list(RELATIONS)), left, right)


@dataclasses.dataclass
class Side:
    """The ends are doubles, or Fractions that are none."""

    name: str
    lo: float | Fraction
    hi: float | Fraction
    lacks_lo: bool = False
    lacks_hi: bool = False

    def __str__(self):
        lo, hi = (str(end) if math.isinf(end) else literal(end) for end in (self.lo, self.hi))
        return f"{self.name} in {'[('[self.lacks_lo]}{lo}, {hi}{'])'[self.lacks_hi]}"

    def __contains__(self, x):
        is_left_out = (self.lacks_lo and x == self.lo) or (self.lacks_hi and x == self.hi)
        return self.lo <= x <= self.hi and not is_left_out and abs(x) != math.inf

    def draw(self, random):
        while True:
            lo, hi = float(self.lo), float(self.hi)
            far = 2.0 ** random.choice([0, 2, 6, 30, 300])
            lo, hi = max(lo, min(hi, 0) - far), min(hi, max(lo, 0) + far)
            near = (hi - lo) * 2.0 ** -random.randrange(60)
            simple = random.choice([0.0, 1.0, -1.0, 0.5])
            inside = [random.uniform(lo, hi) for _ in range(4)]
            choices = [self.lo, self.hi, lo + near, hi - near, simple, simple + near, *inside]
            if (x := random.choice(choices)) in self:
                return x


def draw_side(random, name, is_plain=False):
    """A plain one is closed, and its ends are doubles."""
    center = random.choice([0.0, 1.0, 0.5, -1.0, random.uniform(-3, 3), random.uniform(0, 1)])
    scale = 2.0 ** random.choice([-40, -20, -8, -4, -2, -1, 0, 0, 0, 1, 1, 3, 6])
    below, above = random.choice([(1, 1), (1, 1), (0, 1), (1, 0), (0.25, 1)])
    side = Side(name, center - below * scale, center + above * scale)
    oddity = 99 if is_plain else random.randrange(24)
    if oddity in (0, 1):
        side.hi = math.inf
    if oddity in (1, 2):
        side.lo = -math.inf
    if oddity in (3, 4):
        side.lo = Fraction(random.randint(-10, 10), 10)
        side.hi = side.lo + Fraction(random.randint(1, 9), 3)
    side.lacks_lo, side.lacks_hi = oddity in (4, 5, 6), oddity in (6, 7)
    return side


class Region(list):
    def __str__(self):
        return ", ".join(map(str, self))

    def draw(self, random):
        return [side.draw(random) for side in self]

    def has(self, point):
        return all(x in side for x, side in zip(point, self, strict=True))

    def balls(self, point):
        return {side.name: ball(x) for x, side in zip(point, self, strict=True)}

    def literals(self, point):
        return {side.name: literal(x) for x, side in zip(point, self, strict=True)}
