"""Splits a formula into boxes of inputs, each with the conditions that a counterexample meets."""

import dataclasses
import itertools
import math
from fractions import Fraction

from abound._errors import Error
from abound.vnnlib._reading import Call, Element, Property, Term

_MOST_CASES = 100_000

Box = tuple[tuple[Fraction, ...], tuple[Fraction, ...]]


@dataclasses.dataclass
class Case:
    """A counterexample lies in the box, and meets all comparisons of some alternative."""

    box: Box
    alternatives: list[list[Call]]


def _alternatives(formula: Term, path: object) -> list[list[Call]]:
    assert isinstance(formula, Call)
    if formula.operator not in ("and", "or"):
        return [[formula]]
    parts = [_alternatives(operand, path) for operand in formula.operands]
    sizes = list(map(len, parts))
    if (sum(sizes) if formula.operator == "or" else math.prod(sizes)) > _MOST_CASES:
        raise Error(f"{path}: the property has more than {_MOST_CASES} cases")
    if formula.operator == "or":
        return list(itertools.chain(*parts))
    return [list(itertools.chain(*choice)) for choice in itertools.product(*parts)]


def _narrow(comparison: Call, lows: dict[int, Fraction], highs: dict[int, Fraction]) -> bool:
    """Takes a bound on an input into the box. True if the box then says all that it does."""
    operator, (x, end) = comparison.operator, comparison.operands
    if isinstance(x, Fraction):
        operator, x, end = operator.translate(str.maketrans("<>", "><")), end, x
    if not (isinstance(x, Element) and x.tensor == "X" and isinstance(end, Fraction)):
        return False
    if operator[0] in "<=":
        highs[x.position] = min(end, highs.get(x.position, end))
    if operator[0] in ">=":
        lows[x.position] = max(end, lows.get(x.position, end))
    return operator in ("<=", ">=", "=")


def cases_of(written: Property, inputs: int) -> list[Case]:
    """Alternatives of one comparison share a case, since one bound often rules out most of them."""
    singles: dict[Box, list[list[Call]]] = {}
    others = []
    for comparisons in _alternatives(written.formula, written.path):
        lows: dict[int, Fraction] = {}
        highs: dict[int, Fraction] = {}
        rest = [each for each in comparisons if not _narrow(each, lows, highs)]
        for side, ends in (("lower", lows), ("upper", highs)):
            if missing := set(range(inputs)) - set(ends):
                raise Error(f"{written.path}: X_{min(missing)} has no {side} bound")
        if any(lows[i] > highs[i] for i in range(inputs)):
            continue
        box = tuple(lows[i] for i in range(inputs)), tuple(highs[i] for i in range(inputs))
        if len(rest) == 1:
            singles.setdefault(box, []).append(rest)
        else:
            others.append(Case(box, [rest]))
    return [Case(box, alternatives) for box, alternatives in singles.items()] + others
