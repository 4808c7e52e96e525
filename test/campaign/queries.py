"""One kind of trial for each query: it writes a small program, and checks what abound says of it.

Where a true answer is hard to come by, it is planted: an equation is made to hold at a drawn point,
and an integrand is a derivative.
"""

import math
from fractions import Fraction

from drawing import Region, draw_side
from flint import arb
from oracle import (
    MINUS,
    PLUS,
    TIMES,
    NoValue,
    ball,
    derivative,
    holds,
    literal,
    need,
    substituted,
    text,
    value,
)
from trial import confirm, confirm_within, is_certainly_undefined


def subject_to(constraints):
    return " subject to " + ", ".join(map(text, constraints)) if constraints else ""


def confirm_enclosure(trial, samples):
    result = trial.result
    trial.confirm_defined()
    centers = [ball(float(x)) for x in result.center]
    terms = [(powers, ball(lo), ball(hi)) for powers, (lo, hi) in result.terms.items()]
    for point, truth in samples:
        confirm_within(truth, result.range, f"the value at {point}")
        offsets = [ball(x) - center for x, center in zip(point, centers, strict=True)]
        least = greatest = arb(0)
        for powers, lo, hi in terms:
            monomial = math.prod(z**power for z, power in zip(offsets, powers, strict=True))
            if not monomial == 0:  # noqa: SIM201 (for balls, != means surely different)
                least += (lo * monomial).min(hi * monomial)
                greatest += (lo * monomial).max(hi * monomial)
        confirm(truth < least or truth > greatest, f"the polynomial misses the value at {point}")


def method_options(trial, methods):
    method = trial.random.choice(methods)
    degree = trial.random.choice([0, 1, 2, 2, 3, 4] + [6, 9, 16] * (len(trial.names) == 1))
    rule = trial.random.choice([None] * 9 + ["exact", "midrad", "split"])
    has_degree = method not in ("affine", "backward", "diagonal")
    return f"method={method}", has_degree and f"degree={degree}", rule and f"bilinear={rule}"


METHODS = ["fast"] * 8 + ["tight", "lagrange", "affine", "backward", "diagonal"] * 2


def centered(trial):
    """The region's text, and whether the function surely has a value at its center."""
    if trial.random.random() < 0.4:
        return str(trial.region), False
    center = [float(x) for x in trial.region.draw(trial.random)]
    sides = (f"{side} at {literal(x)}" for side, x in zip(trial.region, center, strict=True))
    try:
        has_value = (
            trial.region.has(center) and value(trial.f, trial.region.balls(center)) is not None
        )
    except NoValue:
        has_value = False
    return ", ".join(sides), has_value


def try_bound(trial):
    samples = trial.samples(8)
    options = method_options(trial, METHODS + ["sharp"] * (len(trial.names) == 1))
    region, has_value = centered(trial)
    trial.search(f"bound {trial.expression()} for {region}", *options, has_value=has_value)
    confirm_enclosure(trial, samples)


def try_call(trial):
    samples = trial.samples(8)
    options = ", ".join(filter(None, method_options(trial, METHODS)))
    body = text(substituted(trial.f, {"0.3": "c"}))
    kernel = f"kernel k = bound {body} for {', '.join(trial.names)} given c with {options}"
    region, has_value = centered(trial)
    trial.ask(f"{kernel}\ncall k for {region} given c = 0.3", has_value=has_value)
    confirm_enclosure(trial, samples)


def try_print(trial):
    point = trial.region.draw(trial.random)
    constant = substituted(trial.f, trial.region.literals(point))
    if is_certainly_undefined(constant, {}):
        confirm(trial.ask(f"print {text(constant)}").defined, "it has no value")
        return
    truth = value(constant, {})
    confirm_within(truth, trial.ask(f"print {text(constant)}", has_value=True).value, "the value")


def try_extremum(trial):
    keyword = trial.random.choice(["minimize", "maximize", "range"])
    confirm_extremum(trial, keyword, *trial.constraints(with_equations=True))


def confirm_extremum(trial, keyword, constraints=(), planted=None):
    samples = trial.samples(24, constraints)
    if planted:
        samples.append((planted, value(trial.f, trial.region.balls(planted))))
    query = f"{keyword} {trial.expression()} for {trial.region}{subject_to(constraints)}"
    result = trial.search(query, trial.tolerance(), has_value=bool(samples))
    trial.confirm_defined()
    if result.status == "infeasible":
        return confirm(samples, f"{samples[:1]} is feasible")
    for end in ("minimum", "maximum"):
        if keyword != "range" and keyword[:3] != end[:3]:
            continue
        fields = (
            (end, f"{end}_point", f"{end}_box") if keyword == "range" else ("value", "point", "box")
        )
        bracket, point, box = (getattr(result, name, None) for name in fields)
        outer = (bracket.lo, math.inf) if end == "minimum" else (-math.inf, bracket.hi)
        for sample, truth in samples:
            confirm_within(truth, outer, f"the value at {sample}")
        if point:
            balls = trial.witnessed(point, box, constraints)
            confirm_within(value(trial.f, balls), bracket, f"the value at its point {point}")


def try_prove(trial):
    """The level is a value that the function takes, or a little off it."""
    hypotheses, planted = trial.constraints(with_equations=True)
    samples = trial.samples(24, hypotheses)
    if planted:
        samples.append((planted, value(trial.f, trial.region.balls(planted))))
    need(samples, False)
    lowest, _ = min(samples, key=lambda sample: sample[1].mid())
    shift = trial.random.choice(["0", "0", "1e-30", "1e-12", "(-1e-12)", "(-0.1)"])
    is_strict = trial.random.random() < 0.5
    level = (PLUS, trial.at(trial.f, lowest), shift)
    claim = ("{0} > {1}" if is_strict else "{0} >= {1}", trial.f, level)
    query = f"prove {text(claim)} for {trial.region}{subject_to(hypotheses)}"
    result = trial.search(query, has_value=True)
    trial.confirm_defined()
    fails_at_lowest = ball(shift) > 0 or (is_strict and shift == "0")
    confirm(result.status == "proved" and fails_at_lowest, f"it fails at {lowest}")
    confirm_within(-ball(shift), (result.margin.lo, math.inf), f"the margin at {lowest}")
    if result.status == "refuted":
        balls = trial.witnessed(result.point, result.box, hypotheses)
        confirm(holds(claim, balls), f"it holds at {result.point}")


def try_solve(trial):
    """It has one planted solution, and in one variable a second."""
    roots = [trial.region.draw(trial.random)]
    sides = [(MINUS, tree, trial.at(tree, roots[0])) for tree in trial.trees[: len(trial.names)]]
    if len(sides) == 1 and (other := trial.region.draw(trial.random)) != roots[0]:
        sides[0] = (TIMES, sides[0], (MINUS, "x", literal(other[0])))
        value(sides[0], trial.region.balls(other))
        roots.append(other)
    equations = ", ".join(f"{text(side)} == 0" for side in sides)
    result = trial.search(
        f"solve {equations} for {trial.region}", trial.tolerance(), has_value=True
    )
    missing = list(roots)
    for box, is_unique in ((each.box, each.unique) for each in result.solutions):
        inside = [r for r in roots if all(a <= x <= b for x, (a, b) in zip(r, box, strict=True))]
        missing = [root for root in missing if root not in inside]
        if is_unique:
            confirm(len(inside) > 1, f"{box} holds both of {roots}")
    confirm(missing, f"the solution {missing} is in no box")
    for box in (each.box for each in result.solutions[:8] if each.unique):
        balls = {n: ball(a).union(ball(b)) for n, (a, b) in zip(trial.names, box, strict=True)}
        confirm(any(value(side, balls) != 0 for side in sides), f"{box} holds no solution")


def pieces_of(lo, hi, count):
    cuts = [ball(lo) + (ball(hi) - ball(lo)) * k / count for k in range(count + 1)]
    return [a.union(b) for a, b in zip(cuts, cuts[1:], strict=False)]


def require_regular(tree, lo, hi):
    """That it is continuous there, and that the text of its derivative has a value.

    The operands are widened a little, which keeps them from the ends of their domains.
    """
    if isinstance(tree, str):
        return
    for part in tree[1:]:
        require_regular(part, lo, hi)
    for piece in pieces_of(lo, hi, 4):
        operands = [value(part, {"x": piece}) + arb(0, 1e-30) for part in tree[1:]]
        value((tree[0], *"ab"[: len(operands)]), dict(zip("ab", operands, strict=False)))


def antiderivative(trial):
    """A tree, an interval, and by how much the tree rises over it. An end may be singular."""
    side, tree = draw_side(trial.random, "x", is_plain=True), trial.f
    shape = trial.random.choice(["plain"] * 4 + ["root", "logarithm", "tail"])
    if shape != "plain":
        side.lo, side.hi = 0.0, 1.0
    require_regular(tree, side.lo, side.hi)
    first, last = (value(tree, {"x": ball(end)}) for end in (side.lo, side.hi))
    if shape == "tail":
        side.hi = math.inf
        falling = trial.random.choice(
            [("exp({0})", ("(-{0})", "x")), ("({0}^-1)", (PLUS, "x", "1"))]
        )
        return substituted(tree, {"x": falling}), side, first - last
    if shape == "root":
        return (TIMES, ("sqrt({0})", "x"), tree), side, last
    if shape == "logarithm":
        return (TIMES, ("({0}*log({0}))", "x"), tree), side, arb(0)
    return tree, side, last - first


def try_integrate(trial):
    tree, side, truth = antiderivative(trial)
    query = f"integrate {derivative(tree, 'x')} for {side}"
    is_finite = not math.isinf(side.hi)
    if is_finite and trial.random.random() < 0.15:
        # Over the triangle under x, the integral of g(x) is that of (x - lo) g(x).
        upper = trial.random.choice(["x]", f"{literal(side.hi)}] subject to y <= x"])
        start = literal(side.lo)
        query = (
            f"integrate ({derivative(tree, 'x')})/(x - {start}) for {side}, y in [{start}, {upper}"
        )
    grid = is_finite and trial.random.random() < 0.15 and f"cells={trial.random.randint(1, 9)}"
    result = trial.search(query, grid or trial.tolerance(), has_value=True)
    confirm_within(truth, result.value, "the integral")
    confirm("diverges" in (result.message or ""), "it converges")


def try_riemann(trial):
    """Any function, jumps included, against the sum of its ranges."""
    trial.region = Region(draw_side(trial.random, name, is_plain=True) for name in trial.names)
    cells = [{}]
    for side in trial.region:
        pieces = pieces_of(side.lo, side.hi, 24 if len(trial.names) == 1 else 4)
        cells = [cell | {side.name: piece} for cell in cells for piece in pieces]
    volume = math.prod(ball(side.hi) - ball(side.lo) for side in trial.region)
    truth = sum(value(trial.f, cell) for cell in cells) * volume / len(cells)
    query = f"integrate {text(trial.f)} for {trial.region}"
    confirm_within(truth, trial.search(query, "tol=1e-4", has_value=True).value, "the integral")


def expectation_by_parts(trial):
    """For a density p, the mean of (p w g)'/p is 0 if p w g vanishes at both ends."""
    name, w, slope_of_log = trial.random.choice(
        [
            ("normal(0.5, 2)", "1", "(0.5 - x)/4"),
            ("exponential(3)", "x", "1 - 3*x"),
            ("beta(2, 0.5)", "x*(1 - x)", "2 - 2.5*x"),
            ("truncnormal(1, 1, -1, 1)", "(1 - x^2)", "(1 - x)*(1 - x^2) - 2*x"),
        ]
    )
    require_regular(trial.f, -1.0, 1.0)
    g = substituted(trial.f, {"x": ("tanh({0})", "x")})
    return f"{w}*({derivative(g, 'x')}) + ({slope_of_log})*{text(g)}", name, arb(0), None


def try_jensen(trial):
    kind = trial.random.choice(["uniform", "by parts", "samples", "moments"])
    side = draw_side(trial.random, "x", is_plain=True)
    a, b = Fraction(side.lo), Fraction(side.hi)
    if kind == "by parts":
        f, distribution, truth, at_mean = expectation_by_parts(trial)
    elif kind == "uniform":
        require_regular(trial.f, side.lo, side.hi)
        rise = value(trial.f, {"x": ball(b)}) - value(trial.f, {"x": ball(a)})
        f, distribution = derivative(trial.f, "x"), f"uniform({a}, {b})"
        truth, at_mean = rise / ball(b - a), None
    else:
        points = [Fraction(side.draw(trial.random)) for _ in range(3)]
        mean = sum(points) / 3
        variance = sum((x - mean) ** 2 for x in points) / 3
        f, distribution = text(trial.f), f"samples([{', '.join(map(str, points))}])"
        if kind == "moments":
            distribution = f"moments({mean}, {variance}, {a}, {b})"
        truth = sum(value(trial.f, {"x": ball(x)}) for x in points) / 3
        at_mean = value(trial.f, {"x": ball(mean)})
    options = [
        f"degree={trial.random.choice([1, 2, 3, 6])}",
        kind != "moments" and trial.tolerance(),
    ]
    result = trial.search(f"jensen {f} for x ~ {distribution}", *options)
    confirm_within(truth, result.expectation, "the expectation")
    if at_mean is not None:
        confirm_within(truth - at_mean, result.gap, "the gap")


def try_descend(trial):
    start = [float(x) for x in trial.region.draw(trial.random)]
    starts = ", ".join(f"{n} from {literal(x)}" for n, x in zip(trial.names, start, strict=True))
    first = value(trial.f, trial.region.balls(start))
    method = trial.random.choice(
        [None, "method=safecombination", "method=direct", "direction=momentum", "direction=adam"]
    )
    result = trial.search(
        f"descend {text(trial.f)} for {starts}", "steps=3", method, has_value=True
    )
    need(result.losses, False)
    confirm_within(first, result.losses[0], "the first loss")
    end = trial.region.balls(result.point)
    confirm(is_certainly_undefined(trial.f, end), f"no value at {result.point}")
    confirm_within(value(trial.f, end), result.losses[-1], "the last loss")
    confirm(value(trial.f, end) > first, "the loss rose")
