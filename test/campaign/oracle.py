"""Expression trees, their text, and their values in Arb's ball arithmetic.

Arb shares no code with abound or with MPFR. A tree is a tuple of a form and its operands. A leaf
is a variable's name, or the text of a constant.
"""

from fractions import Fraction

from flint import arb, ctx

ctx.prec = 320


class NoValue(Exception):
    """The expression has no value there, or else the balls are too wide to tell."""

    def __init__(self, is_certain=False):
        self.is_certain = is_certain


def need(holds, fails):
    """A comparison of balls is true only if it is so for all their points."""
    if not holds:
        raise NoValue(fails)


def within(function, lo=None, hi=None, closed=True):
    def checked(x):
        if lo is not None:
            need(*((x >= lo, x < lo) if closed else (x > lo, x <= lo)))
        if hi is not None:
            need(*((x <= hi, x > hi) if closed else (x < hi, x >= hi)))
        return function(x)

    return checked


def divide(a, b):
    need(b != 0, b == 0)
    return a / b


def power(a, b):
    if a == 0 and b > 0:
        return a
    need(a > 0, a < 0 and not b.contains_integer())
    return (b * a.log()).exp()


def gamma(x):
    need(not (x.contains_integer() and not x > 0), x.is_integer() and x <= 0)
    return x.gamma()


def atan2(y, x):
    need(x != 0 or y != 0, x == 0 and y == 0)
    return arb.atan2(y, x)


def sigmoid(x):
    return 1 / (1 + (-x).exp())


def hypot(*parts):
    return sum(part * part for part in parts).sqrt()


log, sqrt = within(arb.log, 0, closed=False), within(arb.sqrt, 0)

# A form's value, and the text of its derivative in each operand: None if the form may jump, or if
# the language cannot say it.
FUNCTIONS = {
    "exp": (arb.exp, "exp({0})"),
    "expm1": (arb.expm1, "exp({0})"),
    "log": (log, "1/{0}"),
    "log1p": (within(arb.log1p, -1, closed=False), "1/(1 + {0})"),
    "log2": (lambda x: log(x) / arb(2).log(), "1/({0}*log(2))"),
    "log10": (lambda x: log(x) / arb(10).log(), "1/({0}*log(10))"),
    "sqrt": (sqrt, "0.5/sqrt({0})"),
    "cbrt": (lambda x: x if x == 0 else x.sgn() * abs(x).root(3), "1/(3*cbrt({0})^2)"),
    "sin": (arb.sin, "cos({0})"),
    "cos": (arb.cos, "-sin({0})"),
    "tan": (arb.tan, "1 + tan({0})^2"),
    "asin": (within(arb.asin, -1, 1), "1/sqrt(1 - {0}^2)"),
    "acos": (within(arb.acos, -1, 1), "-1/sqrt(1 - {0}^2)"),
    "atan": (arb.atan, "1/(1 + {0}^2)"),
    "sinh": (arb.sinh, "cosh({0})"),
    "cosh": (arb.cosh, "sinh({0})"),
    "tanh": (arb.tanh, "1/cosh({0})^2"),
    "asinh": (arb.asinh, "1/sqrt(1 + {0}^2)"),
    "acosh": (within(arb.acosh, 1), "1/sqrt({0}^2 - 1)"),
    "atanh": (within(arb.atanh, -1, 1, closed=False), "1/(1 - {0}^2)"),
    "erf": (arb.erf, "2*exp(-{0}^2)/sqrt(pi)"),
    "erfc": (arb.erfc, "-2*exp(-{0}^2)/sqrt(pi)"),
    "gamma": (gamma, None),
    "lgamma": (lambda x: abs(gamma(x)).log(), None),
    "abs": (abs, "sign({0})"),
    "relu": (lambda x: x.max(0), "(1 + sign({0}))/2"),
    "sigmoid": (sigmoid, "sigmoid({0})*sigmoid(-{0})"),
    "softplus": (lambda x: x.exp().log1p(), "sigmoid({0})"),
    "swish": (lambda x: x * sigmoid(x), "sigmoid({0})*(1 + {0}*sigmoid(-{0}))"),
    "gelu": (
        lambda x: x * (-x / arb(2).sqrt()).erfc() / 2,
        "erfc(-{0}/sqrt(2))/2 + {0}*exp(-{0}^2/2)/sqrt(2*pi)",
    ),
    "floor": (arb.floor, None),
    "ceil": (arb.ceil, None),
    "sign": (arb.sgn, None),
}
UNARY = {f"{name}({{0}})": each for name, each in FUNCTIONS.items()} | {
    "(-{0})": (lambda x: -x, "-1"),
    **{f"({{0}}^{n})": (lambda x, n=n: x**n, f"{n}*{{0}}^{n - 1}") for n in (2, 3, 4, 5, 7, 12)},
    **{
        f"({{0}}^-{n})": (lambda x, n=n: divide(1, x**n), f"-{n}*{{0}}^-{n + 1}") for n in (1, 2, 3)
    },
    "({0}^(4/3))": (lambda x: power(x, arb(4) / 3), "4/3*{0}^(1/3)"),
    "({0}^-0.5)": (lambda x: divide(1, sqrt(x)), "-0.5*{0}^-1.5"),
    "(3^{0})": (lambda x: power(arb(3), x), "log(3)*3^{0}"),
    # What the compiler rewrites.
    "log(1 + exp({0}))": FUNCTIONS["softplus"],
    "(1/(1 + exp(-{0})))": FUNCTIONS["sigmoid"],
    "({0}*sigmoid({0}))": FUNCTIONS["swish"],
    "(2*{0}*{0}*{0})": (lambda x: 2 * x**3, "6*{0}^2"),
    "(0*{0})": (lambda x: 0 * x, "0"),
    # What has limits, or cancels.
    "(sin({0})/{0})": (lambda x: divide(x.sin(), x), "cos({0})/{0} - sin({0})/{0}^2"),
    "({0}/expm1({0}))": (lambda x: divide(x, x.expm1()), None),
    "((1 - cos({0}))/{0}^2)": (lambda x: divide(1 - x.cos(), x * x), None),
    "({0}*log({0}))": (lambda x: x * log(x), "1 + log({0})"),
    "exp(-1/{0}^2)": (lambda x: (-divide(1, x * x)).exp(), None),
    "(exp({0}) - 1 - {0})": (lambda x: x.expm1() - x, "expm1({0})"),
    "(sqrt(1 + {0}^2) - {0})": (lambda x: hypot(arb(1), x) - x, "{0}/sqrt(1 + {0}^2) - 1"),
}
PLUS, MINUS, TIMES = "({0} + {1})", "({0} - {1})", "({0}*{1})"
ARITHMETIC = {
    PLUS: (lambda a, b: a + b, "1", "1"),
    MINUS: (lambda a, b: a - b, "1", "-1"),
    TIMES: (lambda a, b: a * b, "{1}", "{0}"),
    "({0}/{1})": (divide, "1/{1}", "-{0}/{1}^2"),
}
BINARY = {
    "max({0}, {1})": (arb.max, "where({0} > {1}, 1, 0)", "where({0} > {1}, 0, 1)"),
    "min({0}, {1})": (arb.min, "where({0} < {1}, 1, 0)", "where({0} < {1}, 0, 1)"),
    "atan2({0}, {1})": (atan2, None, None),
    "hypot({0}, {1})": (hypot, "{0}/hypot({0}, {1})", "{1}/hypot({0}, {1})"),
    "clip({0}, -1, {1})": (lambda a, b: a.max(-1).min(b), None, None),
    "({0}^({1} + pi))": (lambda a, b: power(a, b + arb.pi()), None, None),
    # Tensors.
    "logsumexp([{0}, {1}])": (
        lambda a, b: a + (b - a).exp().log1p(),
        "sigmoid({0} - {1})",
        "sigmoid({1} - {0})",
    ),
    "softmax([{0}, {1}, 1])[0]": (lambda a, b: 1 / (1 + (b - a).exp() + (1 - a).exp()), None, None),
    "norm([{0}, {1}, 0.5])": (lambda a, b: hypot(a, b, arb(0.5)), None, None),
    "sum([[{0}, 1], [-2, {1}]] @ [{1}, {0}])": (
        lambda a, b: 2 * a * b + a - 2 * b,
        "2*{1} + 1",
        "2*{0} - 2",
    ),
    "([1, -3] @ relu([[1, -2], [0.5, 1]] @ [{0}, {1}] - 0.25))": (
        lambda a, b: (a - 2 * b - 0.25).max(0) - 3 * (a / 2 + b - 0.25).max(0),
        None,
        None,
    ),
    "mean(tanh([[1, 2], [-1, 0.5]] @ [{0}, {1}]))": (
        lambda a, b: ((a + 2 * b).tanh() + (b / 2 - a).tanh()) / 2,
        None,
        None,
    ),
}
FORMS = UNARY | ARITHMETIC | BINARY
# Whether it surely holds, and whether it surely fails.
RELATIONS = {
    "{0} < {1}": lambda a, b: (a < b, a >= b),
    "{0} <= {1}": lambda a, b: (a <= b, a > b),
    "{0} > {1}": lambda a, b: (a > b, a <= b),
    "{0} >= {1}": lambda a, b: (a >= b, a < b),
    "{0} == {1}": lambda a, b: (a == b, a != b),
    "{0} != {1}": lambda a, b: (a != b, a == b),
}
WHERE, NOT, AND, OR = "where({0}, {1}, {2})", "not ({0})", "({0} and {1})", "({0} or {1})"
# An unknown stands for any of its values.
UNKNOWNS = {
    "interval(0.5, 0.625)": arb(0.625),
    "interval(1/2, 5/8)": arb(0.5),
    "interval(0, 0)": arb(0),
}
NAMED = {"pi": arb.pi(), "e": arb(1).exp(), **UNKNOWNS}


def text(tree):
    return tree if isinstance(tree, str) else tree[0].format(*map(text, tree[1:]))


def literal(number):
    """The text of a double or a Fraction."""
    if isinstance(number, Fraction):
        return f"({number})"
    return f"({number.hex()})" if number < 0 else (number + 0.0).hex()


def ball(number):
    """Of a leaf's text, or of any number that abound returns."""
    if isinstance(number, str):
        if number in NAMED:
            return NAMED[number]
        digits = number.strip("()")
        number = float.fromhex(digits) if "x" in digits else Fraction(digits)
    if isinstance(number, float):
        return arb(number)
    if isinstance(number, Fraction):
        return arb(number.numerator) / number.denominator
    return arb(str(number)) if number.is_finite() else arb(float(number))


def value(tree, point):
    """Holds the value all over the balls, given by name. Raises NoValue if it may lack one."""
    if isinstance(tree, str):
        return point[tree] if tree in point else ball(tree)
    if tree[0] == WHERE:
        return value(tree[2 if holds(tree[1], point) else 3], point)
    result = FORMS[tree[0]][0](*(value(operand, point) for operand in tree[1:]))
    need(result.is_finite(), False)
    return result


def holds(condition, point):
    form, *parts = condition
    if form == NOT:
        return not holds(parts[0], point)
    if form in (AND, OR):
        return (all if form == AND else any)(holds(part, point) for part in parts)
    surely, surely_not = RELATIONS[form](*(value(part, point) for part in parts))
    need(surely or surely_not, False)
    return surely


def substituted(tree, leaves):
    if isinstance(tree, str):
        return leaves.get(tree, tree)
    return (tree[0], *(substituted(part, leaves) for part in tree[1:]))


def derivative(tree, name):
    """Its text, which holds almost everywhere. Raises NoValue if there is none."""
    if isinstance(tree, str):
        return "1" if tree == name else "0"
    need(tree[0] in FORMS and all(FORMS[tree[0]][1:]), False)
    operands = [text(part) for part in tree[1:]]
    inner = [derivative(part, name) for part in tree[1:]]
    pairs = zip(FORMS[tree[0]][1:], inner, strict=True)
    terms = [f"({outer.format(*operands)})*({each})" for outer, each in pairs if each != "0"]
    return " + ".join(terms) or "0"
