"""Turns a jaxpr into terms, with its calls and loops written out.

It reads only the fields that a printed jaxpr shows, and imports none of JAX's classes.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from abound.jax._indexing import taken
from abound.jax._infinities import compute, describe_special, moved
from abound.jax._operations import ELEMENTWISE
from abound.jax._primitives import RULES, check_type, select
from abound.jax._shifts import remove_shifts
from abound.jax._terms import (
    Term,
    Unsupported,
    after,
    broadcast,
    constant,
    entirely,
    is_float,
    refused,
)

_CALLS = """jit pjit closed_call core_call remat remat2 checkpoint custom_jvp_call custom_vjp_call
    custom_vjp_call_jaxpr custom_vmap_call"""
_MOST_TURNS = 100_000


def is_real(dtype: Any) -> bool:
    """Whether it is no complex number, random key or the like."""
    return isinstance(dtype, np.dtype) and (is_float(dtype) or dtype.kind in "biu")


def literal(value: Any, aval: Any) -> Term:
    if not is_real(aval.dtype):
        return refused(f"abound computes with real numbers, not with {aval.dtype}", aval.shape)
    return constant(np.asarray(value, aval.dtype))


def _evaluate(jaxpr: Any, constants: Sequence[Term], arguments: Sequence[Term]) -> list[Term]:
    values = dict(zip([*jaxpr.constvars, *jaxpr.invars], [*constants, *arguments], strict=True))

    def read(atom: Any) -> Term:
        return literal(atom.val, atom.aval) if hasattr(atom, "val") else values[atom]

    for equation in jaxpr.eqns:
        results = _results(equation, [read(atom) for atom in equation.invars])
        values.update(zip(equation.outvars, results, strict=True))
    return [read(atom) for atom in jaxpr.outvars]


def _call(function: Any, arguments: Sequence[Term]) -> list[Term]:
    jaxpr = getattr(function, "jaxpr", function)
    pairs = zip(getattr(function, "consts", ()), jaxpr.constvars, strict=True)
    return _evaluate(jaxpr, [literal(value, var.aval) for value, var in pairs], arguments)


def _first_refused(terms: Sequence[Term]) -> Term | None:
    return next((x for x in terms if x.operation == "refused"), None)


def _inlined(equation: Any, operands: list[Term]) -> list[Term]:
    names = [
        name for name in ("jaxpr", "call_jaxpr", "fun_jaxpr", "call") if name in equation.params
    ]
    return _call(equation.params[names[0]], operands)


def _cond(equation: Any, operands: list[Term]) -> list[Term]:
    (which, *arguments), branches = operands, equation.params["branches"]
    if equation.params.get("branches_platforms"):
        raise Unsupported("it depends on the platform")
    if which.is_constant:
        results = _call(branches[int(which.data.clip(0, len(branches) - 1))], arguments)
        return [after(x, which.operands) for x in results]
    cases = zip(*(_call(branch, arguments) for branch in branches), strict=True)
    return [_first_refused([which, *each]) or select(which, *each) for each in cases]


def _scan(equation: Any, operands: list[Term]) -> list[Term]:
    p = equation.params
    fixed, carried = p["num_consts"], p["num_carry"]
    carry, sequences = operands[fixed : fixed + carried], operands[fixed + carried :]
    order = -1 if p["reverse"] else 1
    rows = []
    for i in range(p["length"])[::order]:
        items = [_first_refused([x]) or taken(x, x.positions[i]) for x in sequences]
        results = _call(p["jaxpr"], [*operands[:fixed], *carry, *items])
        carry = results[:carried]
        rows.append(results[carried:])
    if not rows:
        return carry + [constant(np.zeros(var.aval.shape)) for var in equation.outvars[carried:]]
    columns = zip(*rows[::order], strict=True)
    return carry + [_first_refused(c) or moved(lambda *at: np.stack(at), *c) for c in columns]


def _while(equation: Any, operands: list[Term]) -> list[Term]:
    p = equation.params
    tested, fixed = p["cond_nconsts"], p["cond_nconsts"] + p["body_nconsts"]
    carry = operands[fixed:]
    for _ in range(_MOST_TURNS):
        (goes_on,) = _call(p["cond_jaxpr"], operands[:tested] + carry)
        if not goes_on.is_constant or goes_on.shape:
            raise Unsupported("its number of turns is not a constant")
        carry = [after(x, goes_on.operands) for x in carry]
        if not goes_on.data:
            return carry
        carry = _call(p["body_jaxpr"], operands[tested:fixed] + carry)
    raise Unsupported(f"it takes more than {_MOST_TURNS} turns")


def _primitive(equation: Any, operands: list[Term]) -> list[Term]:
    name, avals = equation.primitive.name, [var.aval for var in equation.outvars]
    if name == "select_n" and operands[0].is_constant and operands[0].size:
        which = operands[0].data
        if np.all(which == which.flat[0]) and 0 <= which.flat[0] < len(operands) - 1:
            return [after(operands[1 + int(which.flat[0])], operands[0].operands)]
    if failure := _first_refused(operands):
        return [failure] * len(avals)
    if name not in RULES:
        raise Unsupported("it is not one that abound knows")
    if not all(is_real(aval.dtype) for aval in avals):
        raise Unsupported(f"it computes with real numbers, not with {avals[0].dtype}")
    if all(0 in aval.shape for aval in avals):
        return [constant(np.zeros(aval.shape, aval.dtype)) for aval in avals]
    dtype = avals[0].dtype
    check_type(name, operands, dtype)
    if name in ("mul", "dot_general", "conv_general_dilated"):  # These may widen their operands.
        typed = zip(operands, equation.invars, strict=True)
        operands = [_widened(x, atom.aval.dtype, dtype) for x, atom in typed]
    p = {**equation.params, "dtype": dtype, "result_shape": avals[0].shape}
    p["operand_dtype"] = equation.invars[0].aval.dtype if operands else None
    results = RULES[name](p, *operands)
    assumed = [each for x in operands if x.is_constant for each in x.operands]
    if name not in ELEMENTWISE and name != "select_n":
        assumed = entirely(assumed)
    pairs = zip(results if isinstance(results, list) else [results], avals, strict=True)
    return [after(broadcast(_in_type(x, aval.dtype), aval.shape), assumed) for x, aval in pairs]


def _widened(x: Term, old: Any, new: Any) -> Term:
    is_condition = old == np.dtype(bool) and not x.is_constant
    return compute("number", x) if is_condition else _in_type(x, new)


def _in_type(x: Term, dtype: Any) -> Term:
    wanted = np.dtype(float) if is_float(dtype) else dtype
    if not x.is_constant or x.data.dtype == wanted:
        return x
    return after(constant(x.data.astype(wanted)), x.operands)


_CONTROL: dict[str, Callable[[Any, list[Term]], list[Term]]] = {
    **dict.fromkeys(_CALLS.split(), _inlined),
    "cond": _cond,
    "scan": _scan,
    "while": _while,
}


def _results(equation: Any, operands: list[Term]) -> list[Term]:
    """What cannot be bounded is no error yet, since the result may not depend on it."""
    name = equation.primitive.name
    if any("Ref" in type(atom.aval).__name__ for atom in equation.invars):
        raise Unsupported(f"abound cannot bound the primitive {name}: it takes a mutable array")
    try:
        return _CONTROL.get(name, _primitive)(equation, operands) if equation.outvars else []
    except Unsupported as error:
        reason = f"abound cannot bound the primitive {name}: {error}"
        return [refused(reason, ())] * len(equation.outvars)


def translated(jaxpr: Any, constants: Sequence[Term], x: Term) -> Term:
    """The one result of a function of `x`."""
    (result,) = _evaluate(jaxpr, constants, [x])
    if result.operation == "refused":
        raise Unsupported(result.options["reason"])
    if special := describe_special(result):
        raise Unsupported(f"the function's result holds {special}, which is no real number")
    remove_shifts(result)
    return result
