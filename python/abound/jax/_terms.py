"""Expressions without calls or loops, which can be rewritten before they are traced."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import jax.numpy as jnp
import numpy as np

from abound._arrays import Array, Shape
from abound.jax._operations import PARTIAL, POINTWISE, REDUCTIONS, folded


class Unsupported(TypeError, NotImplementedError):
    """The function uses a primitive, or uses it in a way, that has no bounds."""

    __module__ = "abound.jax"


class Term:
    """One of the OPERATIONS on other terms, or else:

    input     The variable, or a value that is given with each call.
    constant  Its `data`, in which all floats are doubles.
    after     Its first operand, but without a value where any other has none. A constant's
              operands mean the same.
    masked    Its operand, except where the option `special` is not 0 but infinite or NaN.
    refused   An error, if the result turns out to depend on it.
    """

    _serials = itertools.count()

    def __init__(
        self, operation: str, operands: Sequence["Term"], shape: Shape, /, **options: Any
    ) -> None:
        self.operation, self.operands, self.options = operation, tuple(operands), options
        self.shape = tuple(shape)
        self.serial = next(self._serials)
        self.may_lack_value: bool = operation in PARTIAL or any(x.may_lack_value for x in operands)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def is_constant(self) -> bool:
        return self.operation == "constant"

    @property
    def data(self) -> Array:
        data: Array = self.options["data"]
        return data

    @property
    def positions(self) -> Array:
        return np.arange(self.size).reshape(self.shape)

    @property
    def bare(self) -> "Term":
        """The same wherever this has a value."""
        return self.operands[0].bare if self.operation == "after" else self

    def equals(self, number: float) -> bool:
        return self.is_constant and bool(np.all(self.data == number))

    def match(self, *operations: str) -> tuple["Term", ...]:
        """`match("exp", "sub")` is `(a, b)` for exp(a - b), and empty for anything else."""
        operands: tuple[Term, ...] = (self,)
        for operation in operations:
            if operands[0].bare.operation != operation:
                return ()
            operands = operands[0].bare.operands
        return operands


def is_float(dtype: Any) -> bool:
    return bool(jnp.issubdtype(dtype, jnp.floating))


def constant(value: Any) -> Term:
    data = np.asarray(value)
    data = data.astype(float) if is_float(data.dtype) else data
    return Term("constant", (), data.shape, data=data)


def refused(reason: str, shape: Shape) -> Term:
    return Term("refused", (), shape, reason=reason)


def known(x: Term, what: str) -> Array:
    if not x.is_constant:
        raise Unsupported(f"{what} must be constant, and found without rounding")
    return x.data


def _is_implied(other: Term, x: Term) -> bool:
    """Whether each element of `other` plainly has a value if that of `x` has one."""
    is_strict = x.operation in POINTWISE and x.operation not in ("where", "and", "or")
    present = (x, *x.operands) if is_strict else (x,)
    parts = other.operands if other.operation == "sub" else (other,)
    return other in present or all(part in present or not part.may_lack_value for part in parts)


def entirely(others: Sequence[Term]) -> list[Term]:
    """For `after`, where any element of these may matter to any element of the result."""
    return [Term("after", [constant(0.0), *others], ())] if others else []


def after(x: Term, others: Sequence[Term]) -> Term:
    """The elements of `others` broadcast to those of `x` that they matter to."""
    others = [other for other in others if other.may_lack_value and not _is_implied(other, x)]
    if not others or x.operation == "refused":
        return x
    if x.is_constant:
        return Term("constant", list(dict.fromkeys([*x.operands, *others])), x.shape, data=x.data)
    if x.operation == "masked":
        return Term("masked", [after(x.operands[0], others)], x.shape, **x.options)
    return Term("after", [x, *others], x.shape)


def _shape_of(operation: str, operands: Sequence[Term], options: dict[str, Any]) -> Shape:
    if operation in POINTWISE:
        return np.broadcast_shapes(*(x.shape for x in operands))
    if operation in REDUCTIONS:
        return tuple(n for i, n in enumerate(operands[0].shape) if i not in options["axis"])
    if operation == "matmul":
        return operands[0].shape[:-1] + operands[1].shape[-1:]
    return tuple(
        options["at"].shape if operation == "move" else options.get("shape", operands[0].shape)
    )


def term(operation: str, *operands: Term, **options: Any) -> Term:
    """The operation as it is, or its result if that is an exact constant."""
    if all(x.is_constant for x in operands):
        result = folded(operation, [x.data for x in operands], options)
        if result is not None:
            assumed = [each for x in operands for each in x.operands]
            return after(constant(result), assumed if operation in POINTWISE else entirely(assumed))
    if operation == "move" and len(operands) == 1:
        (x,), at = operands, options["at"]
        if x.operation == "move":
            return term("move", *x.operands, at=np.asarray(x.options["at"].ravel()[at]))
        if np.array_equal(at, x.positions):
            return x
    return Term(operation, operands, _shape_of(operation, operands, options), **options)


def positions_after(move: Callable[..., Any], operands: Sequence[Term]) -> Array:
    """Runs `move` on arrays that number the elements of all the operands."""
    starts = itertools.accumulate((x.size for x in operands), initial=0)
    numbered = (np.asarray(x.positions + at) for x, at in zip(operands, starts, strict=False))
    return np.asarray(move(*numbered), np.int64)


def broadcast(x: Term, shape: Shape) -> Term:
    return x if x.shape == shape else term("move", x, at=np.broadcast_to(x.positions, shape))


def is_spread(x: Term, reduction: Term) -> bool:
    """Whether `x` is the reduction, repeated along the axes that it removed."""
    shape, axes = reduction.operands[0].shape, reduction.options["axis"]
    x = x.bare
    if x is reduction:
        at = x.positions
    elif x.operation == "move" and [each.bare for each in x.operands] == [reduction]:
        at = x.options["at"]
    else:
        return False
    wanted = np.expand_dims(reduction.positions, axes)
    return np.broadcast_shapes(at.shape, shape) == shape and bool(np.all(at == wanted))


def in_order(result: Term) -> list[Term]:
    """All that the result depends on, with operands before their uses."""
    found, pending = {result}, [result]
    while pending:
        fresh = set(pending.pop().operands) - found
        found |= fresh
        pending += fresh
    return sorted(found, key=lambda x: x.serial)
