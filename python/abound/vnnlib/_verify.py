"""Tries to prove that no case of a property has a counterexample."""

import dataclasses
import functools
import math
import operator
import os
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

import abound.onnx
from abound._errors import Error
from abound._queries import print_, prove
from abound.vnnlib._cases import Case, cases_of
from abound.vnnlib._reading import Element, Property, Term, negation

_OPERATORS: dict[str, Any] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
    "!=": operator.ne,
}


@dataclasses.dataclass(frozen=True)
class Verdict:
    """`sat` comes with an input that is proven to meet the assertions, and its rounded output."""

    status: str
    inputs: tuple[float, ...] = ()
    outputs: tuple[float, ...] = ()

    def __str__(self) -> str:
        tensors = (("X", self.inputs), ("Y", self.outputs))
        pairs = [f"({name}_{i} {x!r})" for name, values in tensors for i, x in enumerate(values)]
        return self.status + ("\n(" + "\n ".join(pairs) + ")" if pairs else "")


class _FlatNetwork:
    """From the elements of all inputs to those of all outputs. A free extent is 1."""

    def __init__(self, model: Any) -> None:
        self._network = abound.onnx.load(model)
        self._sizes = []
        for name, shape in self._network.inputs.items():
            if shape is None:
                raise Error(f"the input {name!r} has no declared shape")
            self._sizes.append(math.prod(extent or 1 for extent in shape))
        self.inputs = sum(self._sizes)

    def __call__(self, x: Any) -> Any:
        ends = np.cumsum([0, *self._sizes]).tolist()
        y = self._network(*(x[first:end] for first, end in zip(ends, ends[1:], strict=False)))
        if not isinstance(y, tuple):
            return y.reshape(-1)
        return np.concatenate([each.reshape(-1) for each in y])


def _value(term: Term, tensors: dict[str, Any]) -> Any:
    if isinstance(term, Fraction):
        # As a traced value, so that a comparison of two numbers is a condition too.
        return 0 * tensors["X"][0] + term
    if isinstance(term, Element):
        return tensors[term.tensor][term.position]
    operands = (_value(each, tensors) for each in term.operands)
    return functools.reduce(_OPERATORS[term.operator], operands)


def _claim(network: _FlatNetwork, case: Case) -> Any:
    def is_safe(x: Any) -> list[Any]:
        tensors = {"X": x, "Y": network(x)}
        never = x[0] < x[0]
        return [
            functools.reduce(operator.or_, (_value(negation(c), tensors) for c in each))
            if each
            else never
            for each in case.alternatives
        ]

    return is_safe


def verify(network: Any, vnnlib: str | os.PathLike[str], *, timeout: float = 60) -> Verdict:
    """Whether some input meets the assertions, for the network over the real numbers."""
    deadline = time.monotonic() + timeout
    flat, written = _FlatNetwork(network), Property(Path(vnnlib))
    sizes = {"X": flat.inputs, "Y": flat(np.zeros(flat.inputs)).size}
    for element in written.elements:
        if element.position >= sizes[element.tensor]:
            name, size = f"{element.tensor}_{element.position}", sizes[element.tensor]
            raise Error(f"{written.path}: {name} is past the network's {size} elements")

    # The cases share the time. Those that run out of it get what the others left over.
    pending, is_complete = cases_of(written, flat.inputs), True
    while pending:
        again = []
        for done, case in enumerate(pending):
            share = (deadline - time.monotonic()) / (len(pending) - done)
            if share <= 0:
                return Verdict("unknown")
            result = prove(_claim(flat, case), tuple(map(list, case.box)), timeout=share)
            if result.status == "refuted" and result.point:
                (x,) = result.point
                lo, hi = print_(flat(x)).value
                return Verdict("sat", tuple(x.tolist()), tuple((lo / 2 + hi / 2).tolist()))
            if result.status != "proved" and result.reason == "timeout":
                again.append(case)
            elif result.status != "proved":
                is_complete = False
        pending = again
    return Verdict("unsat" if is_complete else "unknown")
