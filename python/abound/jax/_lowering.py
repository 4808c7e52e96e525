"""Replays terms on traced values."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from abound._tensor import Tensor, apply, as_condition, lift
from abound.jax._operations import OPERATIONS, POINTWISE
from abound.jax._terms import Term, in_order


def lowered(result: Term, inputs: Mapping[str, Tensor]) -> Tensor:
    trace = next(iter(inputs.values())).origin
    values: dict[Term, Tensor] = {}

    def exact(data: Any) -> Tensor:
        return Tensor(trace, lift(trace, data))

    def whole(x: Term) -> Tensor:
        """A value whose elements are all the same is kept as a scalar, until its shape matters."""
        value = values[x]
        if value.shape != x.shape:
            value = OPERATIONS["move"](value, at=np.broadcast_to(value.positions, x.shape))
        return value

    def needing(value: Tensor, others: tuple[Term, ...]) -> Tensor:
        parts = [values[x] for x in others if x.may_lack_value]
        if not parts:
            return value
        joined: Tensor = OPERATIONS["move"](value, *parts, at=value.positions)
        return apply(as_condition, joined) if value.is_condition else joined

    for x in in_order(result):
        if x.operation == "input":
            value = inputs[x.options["name"]]
        elif x.is_constant:
            first = x.data.flat[0]
            value = needing(exact(first if x.equals(first) else x.data), x.operands)
        elif x.operation == "after":
            value = needing(values[x.operands[0]], x.operands[1:])
        elif x.operation in POINTWISE:
            value = POINTWISE[x.operation](*(values[each] for each in x.operands))
        else:
            value = OPERATIONS[x.operation](*map(whole, x.operands), **x.options)
        values[x] = value
    return whole(result)
