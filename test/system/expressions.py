"""Random expressions, each with a rigorous evaluator that shares no code with abound."""

import dataclasses
from collections.abc import Callable

from mpmath import iv, mp

iv.prec = 400


class NoValue(Exception):
    """The expression has no value at the point, or the evaluator cannot tell."""

    def __init__(self, certain):
        self.certain = certain


def need(holds):
    # Comparisons of intervals give None when they overlap.
    if not holds:
        raise NoValue(holds is False)


def increasing(function):
    """Lifts a monotone function of mpmath, which is good to its last few bits, to intervals."""

    def lifted(x):
        with mp.workprec(2 * iv.prec):
            ends = [function(mp.mpf(end)) for end in (x.a, x.b)]
            return iv.mpf(ends) * (1 + iv.mpf([-1, 1]) * 2**-iv.prec)

    return lifted


def exp(x):
    if abs(x).b > 1e6:
        raise NoValue(False)
    return iv.exp(x)


def log(x):
    need(x > 0)
    return iv.log(x)


def sqrt(x):
    need(x >= 0)
    return iv.sqrt(x)


def asin(x):
    need(abs(x) <= 1)
    return increasing(mp.asin)(x)


def acosh(x):
    need(x >= 1)
    return increasing(mp.acosh)(x)


def atanh(x):
    need(abs(x) < 1)
    return increasing(mp.atanh)(x)


def erfc(x):
    if abs(x).b > 1e3:
        raise NoValue(False)
    return increasing(lambda t: mp.erfc(-t))(-x)


def stepped(function):
    """Lifts an exact function that never falls to intervals."""

    def lifted(x):
        with mp.workprec(2 * iv.prec):
            return iv.mpf([function(mp.mpf(end)) for end in (x.a, x.b)])

    return lifted


def gamma(x):
    if abs(x).b > 1e5:
        raise NoValue(False)
    with mp.workprec(2 * iv.prec):
        lo, hi = mp.mpf(x.a), mp.mpf(x.b)
        if mp.ceil(lo) <= min(hi, 0):
            raise NoValue(lo == hi)
        # Between two poles digamma rises, and gamma turns only where that changes sign.
        if mp.digamma(lo) * mp.digamma(hi) <= 0:
            raise NoValue(False)
        direction = 1 if mp.gamma(lo) <= mp.gamma(hi) else -1
    return direction * increasing(lambda t: direction * mp.gamma(t))(x)


def divide(a, b):
    need(abs(b) > 0)
    return a / b


def maximum(a, b):
    return iv.mpf([max(a.a, b.a), max(a.b, b.b)])


def real_power(a, b):
    need(a >= 0)
    if not a > 0:
        raise NoValue(False)
    return exp(b * iv.log(a))


def periodic(function):
    def guarded(x):
        if abs(x).b > 1e100:
            raise NoValue(False)
        return function(x)

    return guarded


def atan2(y, x):
    need(abs(x) + abs(y) > 0)
    if abs(x) > abs(y):
        if x > 0:
            return FUNCTIONS["atan"](y / x)
        return FUNCTIONS["atan"](y / x) + (iv.pi if decided(y >= 0) else -iv.pi)
    if not abs(y) > 0:
        raise NoValue(False)
    return (iv.pi if y > 0 else -iv.pi) / 2 - FUNCTIONS["atan"](x / y)


def decided(truth):
    if truth is None:
        raise NoValue(False)
    return truth


def sigmoid(x):
    return 1 / (1 + exp(-x))


erf = increasing(mp.erf)
FUNCTIONS = {
    "exp": exp,
    "expm1": lambda x: exp(x) - 1,
    "log": log,
    "log1p": lambda x: log(1 + x),
    "sqrt": sqrt,
    "cbrt": increasing(lambda x: mp.sign(x) * mp.cbrt(abs(x))),
    "sin": periodic(iv.sin),
    "cos": periodic(iv.cos),
    "tan": periodic(lambda x: divide(iv.sin(x), iv.cos(x))),
    "asin": asin,
    "acos": lambda x: iv.pi / 2 - asin(x),
    "atan": increasing(mp.atan),
    "sinh": lambda x: (exp(x) - exp(-x)) / 2,
    "cosh": lambda x: (exp(x) + exp(-x)) / 2,
    "tanh": increasing(mp.tanh),
    "erf": erf,
    "abs": abs,
    "relu": lambda x: maximum(x, iv.mpf(0)),
    "sigmoid": sigmoid,
    "softplus": lambda x: log(1 + exp(x)),
    "swish": lambda x: x * sigmoid(x),
    "gelu": lambda x: x * (1 + erf(x / iv.sqrt(2))) / 2,
    "asinh": increasing(mp.asinh),
    "acosh": acosh,
    "atanh": atanh,
    "log2": lambda x: log(x) / iv.log(2),
    "log10": lambda x: log(x) / iv.log(10),
    "erfc": erfc,
    "gamma": gamma,
    "lgamma": lambda x: log(abs(gamma(x))),
    "floor": stepped(mp.floor),
    "ceil": stepped(mp.ceil),
    "sign": stepped(mp.sign),
}
UNARY = [(f"{name}({{0}})", function) for name, function in FUNCTIONS.items()] + [
    ("(-{0})", lambda x: -x),
    *((f"({{0}}^{n})", lambda x, n=n: x**n) for n in (2, 3, 4, 5, 7)),
    ("({0}^-2)", lambda x: divide(1, x**2)),
    ("({0}^(4/3))", lambda x: real_power(x, iv.mpf(4) / 3)),
    ("(3^{0})", lambda x: exp(x * iv.log(3))),
    # The shapes that the compiler rewrites.
    ("log(1 + exp({0}))", FUNCTIONS["softplus"]),
    ("(1/(1 + exp({0})))", lambda x: sigmoid(-x)),
    ("({0}*sigmoid({0}))", FUNCTIONS["swish"]),
    ("(2*{0}*{0}*{0})", lambda x: 2 * x**3),
    ("(0*{0})", lambda x: 0 * x),
]
BINARY = [
    *2 * [("({0} + {1})", lambda a, b: a + b), ("({0} - {1})", lambda a, b: a - b)],
    *3 * [("({0}*{1})", lambda a, b: a * b), ("({0}/{1})", divide)],
    ("max({0}, {1})", maximum),
    ("min({0}, {1})", lambda a, b: -maximum(-a, -b)),
    ("atan2({0}, {1})", atan2),
    ("hypot({0}, {1})", lambda a, b: iv.sqrt(a**2 + b**2)),
    ("clip({0}, -1, {1})", lambda a, b: -maximum(-maximum(a, iv.mpf(-1)), -b)),
    ("({0}^({1} + pi))", lambda a, b: real_power(a, b + iv.pi)),
]


@dataclasses.dataclass
class Expression:
    text: str
    at: Callable  # From a list of the variables' values to an interval. May raise NoValue.


RELATIONS = {
    "<": lambda a, b: decided(a < b),
    "<=": lambda a, b: decided(a <= b),
    ">": lambda a, b: decided(a > b),
    ">=": lambda a, b: decided(a >= b),
    "==": lambda a, b: decided(a >= b) and decided(a <= b),
    "!=": lambda a, b: decided(a < b) or decided(a > b),
}


def draw_condition(random, names, depth):
    """Its `at` gives a bool. Most compare something simple with a constant, as people's do."""
    kind = random.choice(["and", "or", "not", *5 * ["comparison"]])
    if kind == "not":
        inner = draw_condition(random, names, depth)
        return Expression(f"not ({inner.text})", lambda point: not inner.at(point))
    if kind != "comparison" and depth > 0:
        a, b = (draw_condition(random, names, depth - 1) for _ in range(2))
        join = all if kind == "and" else any
        return Expression(
            f"({a.text} {kind} {b.text})", lambda point: join(part.at(point) for part in (a, b))
        )
    symbol = random.choice([*RELATIONS, "<", ">", "<=", ">="])
    left = draw(random, names, random.choice([0, 0, min(depth, 1), depth]))
    literal = random.choice(["0", "0", "1", "0.5", "-1", "0.3"])
    right = Expression(literal, lambda point: iv.mpf(literal))
    if random.random() < 0.3:
        right = draw(random, names, depth)
    return Expression(
        f"{left.text} {symbol} {right.text}",
        lambda point: RELATIONS[symbol](left.at(point), right.at(point)),
    )


def draw_branching(random, names, depth):
    """An expression with `where` in it. Only the chosen branch is evaluated."""
    if depth == 0 or random.random() < 0.2:
        return draw(random, names, depth)
    if random.random() < 0.35:
        form, function = random.choice(UNARY + BINARY)
        count = 2 if "{1}" in form else 1
        return combined(
            form, function, [draw_branching(random, names, depth - 1) for _ in range(count)]
        )
    condition = draw_condition(random, names, depth - 1)
    a = draw_branching(random, names, depth - 1)
    b = draw(random, names, random.randint(1, depth))
    a, b = random.sample([a, b], 2)
    return Expression(
        f"where({condition.text}, {a.text}, {b.text})",
        lambda point: (a if condition.at(point) else b).at(point),
    )


def combined(form, function, parts):
    return Expression(
        form.format(*(part.text for part in parts)),
        lambda point: function(*(part.at(point) for part in parts)),
    )


def draw(random, names, depth):
    if depth == 0:
        if random.random() < 0.25:
            literal = random.choice(["0.3", "1", "2", "0.5", "7"])
            return Expression(literal, lambda point: iv.mpf(literal))
        index = random.randrange(len(names))
        return Expression(names[index], lambda point: point[index])
    depths = [depth - 1] if random.random() < 0.5 else [depth - 1, random.randrange(depth)]
    random.shuffle(depths)
    form, function = random.choice(UNARY if len(depths) == 1 else BINARY)
    return combined(form, function, [draw(random, names, each) for each in depths])


def bracket(pair):
    """An interval of the JSON output."""
    return iv.mpf(list(pair))


def enclosure_at(result, point, output=0):
    """What a bound's polynomial gives at a point."""
    total = iv.mpf(0)
    for term in result["outputs"][output]["terms"]:
        monomial = iv.mpf(1)
        for x, center, power in zip(point, result["center"], term["powers"], strict=True):
            monomial *= (x - iv.mpf(center)) ** power if power else 1
        if monomial != 0:
            total += bracket(term["coefficient"]) * monomial
    return total


def meet(a, b):
    return a.a <= b.b and b.a <= a.b
