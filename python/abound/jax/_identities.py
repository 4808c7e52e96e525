"""Finds the functions that JAX writes in pieces, each by an identity of real numbers.

No name of a function is trusted, so a user's own `softplus` is what its arithmetic says.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from abound.jax._terms import Term, after, broadcast, constant, is_spread, term


def _same(a: Term, b: Term) -> bool:
    if a.is_constant and b.is_constant:
        return bool(np.all(a.data == b.data))
    return a.bare is b.bare


def _same_pair(first: tuple[Term, ...], second: tuple[Term, ...]) -> bool:
    return len(first) == len(second) == 2 and all(map(_same, first, second))


def _logaddexp(larger: Term, rest: Term) -> Term | None:
    """max(a, b) + log1p(exp(-|a - b|))."""
    pair, distance = larger.match("max"), rest.match("log1p", "exp", "neg", "abs")
    if not pair or not distance:
        return None
    for a, b in (pair, pair[::-1]):
        if b.equals(0) and _same(distance[0], a):
            return term("softplus", a)
        if _same_pair(distance[0].match("sub"), (a, b)):
            return term("logaddexp", a, b)
    return None


def _logistic(exponent: Term) -> Term | None:
    """exp(a - logaddexp(a, b)), which is the derivative of logaddexp."""
    if not (difference := exponent.match("sub")):
        return None
    a, total = difference
    if (inner := total.match("softplus")) and _same(inner[0], a):
        return term("logistic", a)
    pair = total.match("logaddexp")
    for own, other in (pair, pair[::-1]) if pair else ():
        if _same(own, a):
            return term("logistic", term("sub", a, other))
    return None


def _swish(x: Term, gate: Term) -> Term | None:
    inner = gate.match("logistic")
    return term("swish", x) if inner and _same(inner[0], x) else None


def _gelu(half: Term, tail: Term) -> Term | None:
    """(x/2) erfc(-x c) is gelu(k x)/k with k = c sqrt(2), which is only near 1 for a float c."""
    halved, scaled = half.match("mul"), tail.match("erfc", "mul")
    if not halved or not scaled or not halved[0].equals(0.5):
        return None
    x, negated, c = halved[1], scaled[0].match("neg"), scaled[1]
    if not (negated and _same(negated[0], x) and c.is_constant and np.all(c.data > 0)):
        return None
    k = term("mul", c, term("sqrt", constant(2.0)))
    return term("div", term("gelu", term("mul", x, k)), k)


def _squared(x: Term) -> Term | None:
    power = x.match("pow")
    return power[0] if power and power[1].equals(2) else None


def _averaged(x: Term | None) -> Term | None:
    """The sum, if `x` is that over its number of elements."""
    if x is None or not x.match("div", "reduce_sum"):
        return None
    total, count = x.match("div")
    is_mean = count.equals(total.bare.operands[0].size // total.size) and x.shape == total.shape
    return total.bare if is_mean else None


def _variance(mean_square: Term, squared_mean: Term) -> Term | None:
    """mean(x^2) - mean(x)^2, as a sum of squares, which is never negative."""
    squares, total = _averaged(mean_square), _averaged(_squared(squared_mean))
    if squares is None or total is None or squares.options != total.options:
        return None
    x, axes = total.operands[0], total.options["axis"]
    if _squared(squares.operands[0]) is not x or squares.operands[0].shape != x.shape:
        return None
    count = constant(float(math.prod(x.shape[axis] for axis in axes)))
    mean = term("move", term("div", total, count), at=np.expand_dims(total.positions, axes))
    deviations = term("pow", term("sub", x, mean), constant(2.0))
    return term("div", term("reduce_sum", deviations, axis=axes), count)


def _is_extreme(x: Term, extreme: Term) -> Term | None:
    """x == max(x, y) is x >= y, which intervals can decide. Derivatives of max test this."""
    for operation, comparison in (("max", "ge"), ("min", "le")):
        pair = extreme.match(operation)
        for own, other in (pair, pair[::-1]) if pair else ():
            if _same(own, x):
                return term(comparison, x, other)
        reduction = (extreme.match("move") or (extreme,))[0].bare
        if reduction.match(f"reduce_{operation}") == (x,) and is_spread(extreme, reduction):
            return _leads(x, comparison, reduction.options["axis"])
    return None


def _leads(x: Term, comparison: str, axes: tuple[int, ...]) -> Term | None:
    count = math.prod(x.shape[axis] for axis in axes)
    if count == 1 or x.size * count > 2**20:
        return None
    rows = np.moveaxis(x.positions, axes, range(-len(axes), 0)).reshape(-1, count)
    rivals = np.empty((x.size, count - 1), np.int64)
    rivals[rows] = rows[:, (np.arange(count)[:, None] + np.arange(1, count)) % count]
    own = term("move", x, at=np.arange(x.size)[:, None])
    leads = term("reduce_and", term(comparison, own, term("move", x, at=rivals)), axis=(1,))
    return term("move", leads, at=x.positions)


def _where(condition: Term, then: Term, otherwise: Term) -> Term | None:
    return then if condition.equals(True) else otherwise if condition.equals(False) else None


def _either_order(rule: Callable[[Term, Term], Term | None]) -> Callable[..., Term | None]:
    return lambda a, b: rule(a, b) or rule(b, a)


_RULES: dict[str, Callable[..., Term | None]] = {
    "add": _either_order(_logaddexp),
    "sub": lambda a, b: a if b.equals(0) else _variance(a, b),
    "mul": _either_order(lambda a, b: _swish(a, b) or _gelu(a, b)),
    "exp": _logistic,
    "eq": _either_order(_is_extreme),
    "ne": lambda a, b: after(constant(np.zeros(a.shape, bool)), [a]) if a is b else None,
    "where": _where,
}


def simplified(operation: str, *operands: Term, **options: Any) -> Term:
    """The operation on finite operands."""
    plain = term(operation, *operands, **options)
    if plain.is_constant or operation not in _RULES:
        return plain
    better = _RULES[operation](*operands)
    if better is None:
        return plain
    if operation != "where":
        better = after(better, _passed_over(operands))
    return broadcast(better, plain.shape)


def _passed_over(operands: tuple[Term, ...], depth: int = 6) -> list[Term]:
    """What a match may have looked past, and what must still have a value."""
    found: list[Term] = []
    for x in operands:
        if x.operation in ("after", "constant"):
            found += x.operands[x.operation == "after" :]
        if x.may_lack_value and depth > 0 and x.operation != "where":
            found += _passed_over(x.operands, depth - (x.operation != "after"))
    return list(dict.fromkeys(found))
