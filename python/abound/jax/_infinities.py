"""Infinities and NaNs at constant positions, as masks and initial values put them there.

They are kept beside a finite term, until an operation such as exp or max is rid of them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from abound._arrays import Array
from abound.jax._identities import simplified
from abound.jax._operations import COMPARISONS, OPERATIONS
from abound.jax._terms import (
    Term,
    Unsupported,
    after,
    broadcast,
    constant,
    positions_after,
    term,
)


def _has_special(x: Term) -> bool:
    return x.operation == "masked" or (x.is_constant and not np.isfinite(x.data).all())


def special_of(x: Term) -> Array:
    """The infinite and NaN elements, and 0 for the others."""
    if x.is_constant:
        return np.where(np.isfinite(x.data), 0.0, x.data)
    return np.broadcast_to(x.options["special"] if x.operation == "masked" else 0.0, x.shape)


def finite_part(x: Term) -> Term:
    if x.operation == "masked":
        return x.operands[0]
    if not _has_special(x):
        return x
    return after(constant(np.where(np.isfinite(x.data), x.data, 0.0)), x.operands)


def _masked(x: Term, special: Array) -> Term:
    special = np.broadcast_to(special, x.shape)
    if not special.any():
        return x
    if x.is_constant or special.all():
        data = np.where(special == 0, x.data, special) if x.is_constant else special
        return after(constant(data), x.operands if x.is_constant else [x])
    return Term("masked", [x], x.shape, special=special)


def _where(mask: Array, then: Term, otherwise: Term) -> Term:
    return simplified("where", constant(mask), then, otherwise)


def _scaled(operation: str, a: Term, b: Term) -> Term | None:
    x, factor = (b, a) if operation == "mul" and _has_special(b) else (a, b)
    if not factor.is_constant or _has_special(factor):
        return None
    special = special_of(x)
    scaled = np.where(special == 0, 0.0, OPERATIONS[operation](special, factor.data))
    return _masked(simplified(operation, finite_part(x), factor), scaled)


def _extreme(operation: str, a: Term, b: Term) -> Term:
    first, second = special_of(a), special_of(b)
    x, y = finite_part(a), finite_part(b)
    finite = _where(first != 0, y, _where(second != 0, x, simplified(operation, x, y)))
    return _masked(after(finite, [x, y]), OPERATIONS[operation](first, second))


def _reduced_extreme(operation: str, x: Term, axis: tuple[int, ...]) -> Term:
    """A finite element of the same row stands in for each that is not."""
    special = special_of(x)
    stand_in = np.where(special == 0, x.positions, 0).max(axis, keepdims=True)
    rows = term("move", finite_part(x), at=np.where(special == 0, x.positions, stand_in))
    return _masked(term(operation, rows, axis=axis), OPERATIONS[operation](special, axis=axis))


def _chosen(condition: Term, a: Term, b: Term) -> Term | None:
    if condition.is_constant:
        special = np.where(condition.data, special_of(a), special_of(b))
        return _masked(simplified("where", condition, finite_part(a), finite_part(b)), special)
    # A branch of NaNs says that there is no value, as 1/0 does.
    for lost, kept, divisors in ((a, b, (0.0, 1.0)), (b, a, (1.0, 0.0))):
        if np.isnan(special_of(lost)).all():
            divisor = term("where", condition, *map(constant, divisors))
            return after(kept, [term("div", constant(1.0), divisor)])
    return None


def _with_special(operation: str, operands: tuple[Term, ...], options: Any) -> Term | None:
    finite = [finite_part(x) for x in operands]
    specials = [special_of(x) for x in operands]
    function = OPERATIONS[operation]
    if operation in ("move", "add", "sub", "neg", "abs", "reduce_sum"):
        return _masked(simplified(operation, *finite, **options), function(*specials, **options))
    if operation in ("mul", "div"):
        return _scaled(operation, *operands)
    if operation in ("max", "min"):
        return _extreme(operation, *operands)
    if operation in ("reduce_max", "reduce_min"):
        return _reduced_extreme(operation, operands[0], **options)
    if operation == "exp":
        vanishes = specials[0] == -np.inf
        result = _where(vanishes, constant(0.0), simplified("exp", *finite))
        return _masked(after(result, finite), np.where(vanishes, 0.0, specials[0]))
    if operation in COMPARISONS:
        is_decided = (specials[0] != 0) | (specials[1] != 0)
        result = _where(is_decided, constant(function(*specials)), simplified(operation, *finite))
        return after(result, finite)
    return _chosen(*operands) if operation == "where" else None


def compute(operation: str, *operands: Term, **options: Any) -> Term:
    """The operation on any operands."""
    if not any(map(_has_special, operands)):
        return simplified(operation, *operands, **options)
    plain = term(operation, *operands, **options)
    if plain.is_constant:
        return plain
    with np.errstate(all="ignore"):
        result = _with_special(operation, operands, options)
    if result is None:
        raise Unsupported(f"it is applied to {describe_special(*operands)}")
    if result.operation == "masked":
        return _masked(broadcast(finite_part(result), plain.shape), special_of(result))
    return broadcast(result, plain.shape)


def describe_special(*terms: Term) -> str:
    """Such as "-inf and nan". It is empty if all elements are finite."""
    found = {str(each) for x in terms for each in np.unique(special_of(x)) if each != 0}
    return " and ".join(sorted(found))


def moved(move: Callable[..., Any], *operands: Term) -> Term:
    """Rearranges the operands' elements as `move` does their positions."""
    at = positions_after(move, operands)
    if at.size == 0:
        return constant(np.zeros(at.shape))
    return compute("move", *(x for x in operands if x.size), at=at)
