"""Removes the maximum that softmax, logsumexp and their derivatives subtract against overflow.

The maximum m has kinks, but cancels. To prove that it does, each term is shown to be free of m, or
to be such a term plus k m, or times exp(k m). If the result is free of m, anything may take m's
place. The logsumexp does so: it is smooth, and makes the sum of the exponentials exactly 1.
"""

from typing import NamedTuple

import numpy as np

from abound._arrays import Array
from abound.jax._operations import COMPARISONS, OPERATIONS
from abound.jax._terms import Term, in_order, is_spread


class _Shift(NamedTuple):
    is_factor: bool
    k: int
    at: Array
    """For each element, that of m. It is -1 for a zero, which any factor leaves as it is."""


class _Remains(Exception):
    """A term depends on m in another way."""


def _require(holds: object) -> None:
    if not holds:
        raise _Remains


def _common_positions(shifts: list[_Shift]) -> Array:
    stacked = np.stack(np.broadcast_arrays(*(shift.at for shift in shifts)))
    return _along(stacked, (0,))


def _along(at: Array, axis: tuple[int, ...]) -> Array:
    _require(np.all((at == at.max(axis, keepdims=True)) | (at < 0)))
    return np.asarray(at.max(axis))


def _alike(operands: tuple[Term, ...], shifts: list[_Shift | None]) -> list[_Shift]:
    """The operands' shifts, which must be of one kind and size."""
    model = next(shift for shift in shifts if shift)
    for x, shift in zip(operands, shifts, strict=True):
        _require(shift[:2] == model[:2] if shift else model.is_factor and x.equals(0))
    return [
        shift or model._replace(at=np.full(x.shape, -1))
        for x, shift in zip(operands, shifts, strict=True)
    ]


def _shift_of(x: Term, shifts: list[_Shift | None]) -> _Shift | None:
    operation, present = x.operation, [shift for shift in shifts if shift]
    first = present[0]
    if operation in ("after", "constant"):
        return shifts[0] if operation == "after" else None
    _require(all(shift.is_factor == first.is_factor for shift in present))
    if operation == "move":
        parts = [shift.at for shift in _alike(x.operands, shifts)]
        return first._replace(at=np.asarray(OPERATIONS["move"](*parts, **x.options)))
    if operation == "where":
        _require(shifts[0] is None)
        return first._replace(at=_common_positions(_alike(x.operands[1:], shifts[1:])))
    if operation in (("mul", "div") if first.is_factor else ("add", "sub")):
        a, b = (shift.k if shift else 0 for shift in shifts)
        k = a + b if operation in ("mul", "add") else a - b
        return _Shift(first.is_factor, k, _common_positions(present))
    if not first.is_factor:
        _require(operation in ("neg", "exp"))
        return first._replace(k=-first.k) if operation == "neg" else first._replace(is_factor=True)
    if operation in ("add", "sub", *COMPARISONS):
        at = _common_positions(_alike(x.operands, shifts))
        return None if operation in COMPARISONS else first._replace(at=at)
    if operation == "reduce_sum":
        return first._replace(at=_along(first.at, x.options["axis"]))
    if operation == "pow":
        power = x.operands[1]
        _require(power.is_constant and power.shape == () and power.data % 1 == 0)
        return first._replace(k=first.k * int(power.data))
    if operation == "log":
        _require(np.all(first.at >= 0))
        return first._replace(is_factor=False)
    _require(operation in ("neg", "abs", "sign"))
    return None if operation == "sign" else first


def _cancels(m: Term, later: list[Term]) -> bool:
    """The last of the later terms is the result."""
    shifts = {m: _Shift(False, 1, m.positions)}
    for x in later:
        if any(operand in shifts for operand in x.operands):
            try:
                shift = _shift_of(x, [shifts.get(operand) for operand in x.operands])
            except _Remains:
                return False
            if shift and shift.k != 0:
                shifts[x] = shift._replace(at=np.broadcast_to(shift.at, x.shape))
    return bool(later) and later[-1] not in shifts


def _use_softmax(terms: list[Term]) -> None:
    """exp(a - logsumexp(a)) is softmax(a), whose sum is 1."""
    for x in terms:
        if x.operation == "exp" and x.operands[0].operation == "sub":
            a, shift = x.operands[0].operands
            total = shift.operands[0] if shift.operation == "move" else shift
            if (
                total.operation == "logsumexp"
                and total.operands[0] is a
                and is_spread(shift, total)
            ):
                x.operation, x.operands, x.options = "softmax", (a,), total.options
        elif x.operation == "reduce_sum":
            shares = x.operands[0].bare
            if shares.operation == "softmax" and shares.options == x.options:
                x.operation, x.options = "constant", {"data": np.ones(x.shape)}


def remove_shifts(result: Term) -> None:
    """Changes the terms in place, but not the result's value."""
    terms = in_order(result)
    for i, m in enumerate(terms):
        if m.operation == "reduce_max" and _cancels(m, terms[i + 1 :]):
            m.operation = "logsumexp"
    _use_softmax(terms)
