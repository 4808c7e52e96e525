"""NumPy's and SciPy's ufuncs, by name, in terms of the operations that the IR has."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from abound import _core
from abound._tensor import (
    UFUNC_METHODS,
    UFUNCS,
    Tensor,
    apply,
    as_condition,
    as_number,
    as_tensor,
    binary,
    is_boolean,
    typed_like,
    unary,
)

Binary = Callable[[Any, Any], Tensor]
pi = apply(_core.Graph.pi)

_SAME_NAMES = "exp expm1 log log1p log2 log10 sqrt cbrt sin cos tan sinh cosh tanh floor ceil sign"
_ELEMENTARY = {name: name for name in f"{_SAME_NAMES} negative erf erfc gamma".split()} | {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "absolute": "abs",
    "fabs": "abs",
    "gammaln": "lgamma",
    "expit": "sigmoid",
}
_BINARY = {name: name for name in ("add", "subtract", "multiply", "divide", "power", "hypot")} | {
    "true_divide": "divide",
    "float_power": "power",
    "arctan2": "arctan2",
    "fmin": "minimum",
    "fmax": "maximum",
    "less": "<",
    "less_equal": "<=",
    "greater": ">",
    "greater_equal": ">=",
    "equal": "==",
    "not_equal": "!=",
}


def where(condition: Any, x: Any, y: Any) -> Tensor:
    def make(graph: _core.Graph, c: _core.Node, a: _core.Node, b: _core.Node) -> _core.Node:
        chosen = graph.where(as_condition(graph, c), as_number(graph, a), as_number(graph, b))
        are_conditions = graph.is_condition(a) and graph.is_condition(b)
        return as_condition(graph, chosen) if are_conditions else chosen

    return apply(make, condition, x, y)


def junction(is_or: bool, a: Any, b: Any) -> Tensor:
    return apply(
        lambda graph, x, y: graph.junction(is_or, as_condition(graph, x), as_condition(graph, y)),
        a,
        b,
    )


def logical_not(x: Any) -> Tensor:
    return apply(lambda graph, a: graph.negation(as_condition(graph, a)), x)


def _on_conditions(function: Callable[..., Tensor]) -> Callable[..., Tensor]:
    def checked(*operands: Any) -> Tensor:
        if not all(as_tensor(operand).is_condition for operand in operands):
            raise TypeError("& | ^ and ~ take conditions, each in brackets: (x > 0) & (x < 1)")
        return function(*operands)

    return checked


def _of_tensor(function: Callable[..., Any]) -> Callable[..., Any]:
    """Makes the first argument exact before any arithmetic on it."""
    return lambda x, *others: function(+as_tensor(x), *others)


def _or_junction(is_or: bool, numeric: Binary) -> Binary:
    """In NumPy the sum of two conditions is their `or`, and their product is their `and`."""
    return lambda a, b: junction(is_or, a, b) if is_boolean(a) and is_boolean(b) else numeric(a, b)


def _keeping_conditions(function: Callable[[Any], Tensor]) -> Callable[[Any], Tensor]:
    return lambda x: typed_like(function(x), x)


def matmul(a: Any, b: Any) -> Tensor:
    def make(graph: _core.Graph, x: _core.Node, y: _core.Node) -> _core.Node:
        return graph.matmul(as_number(graph, x), as_number(graph, y))

    return typed_like(apply(make, a, b), a, b)


def clip(x: Any, lo: Any = None, hi: Any = None) -> Tensor:
    def is_absent(end: Any, infinity: float) -> bool:
        return end is None or (isinstance(end, float) and end == infinity)

    raised = +as_tensor(x) if is_absent(lo, -np.inf) else binary("maximum", x, lo)
    result = raised if is_absent(hi, np.inf) else binary("minimum", raised, hi)
    return typed_like(result, *(each for each in (x, lo, hi) if each is not None))


def _logaddexp(a: Tensor, b: Any) -> Tensor:
    if not a.origin.has_variables:
        a, b = as_tensor(b), a
    return binary("add", unary("softplus", a - b), b)


def _xlogy(x: Tensor, y: Any) -> Tensor:
    return where(x == 0, 0, x * unary("log", y))


def _remainder(a: Tensor, b: Any) -> Tensor:
    return a - binary("multiply", unary("floor", a / b), b)


def _logical_xor(a: Any, b: Any) -> Tensor:
    return where(a, logical_not(b), apply(as_condition, b))


_DERIVED: dict[str, Callable[..., Any]] = {
    "positive": lambda x: x,
    "conjugate": lambda x: x,
    "square": lambda x: x**2,
    "reciprocal": lambda x: 1 / x,
    "exp2": lambda x: 2**x,
    "exp10": lambda x: 10**x,
    "deg2rad": lambda x: x * (pi / 180),
    "radians": lambda x: x * (pi / 180),
    "rad2deg": lambda x: x * (180 / pi),
    "degrees": lambda x: x * (180 / pi),
    "trunc": lambda x: where(x < 0, unary("ceil", x), unary("floor", x)),
    "heaviside": lambda x, at_zero: where(x > 0, 1, where(x < 0, 0, at_zero)),
    "floor_divide": lambda a, b: unary("floor", a / b),
    "remainder": _remainder,
    "logaddexp": _logaddexp,
    "isfinite": lambda x: x - x == 0,
    "isnan": lambda x: x - x != 0,
    "isinf": lambda x: x - x != 0,
    "logit": lambda p: unary("log", p) - unary("log1p", -p),
    "log_expit": lambda x: -unary("softplus", -x),
    "ndtr": lambda x: unary("erfc", -x / unary("sqrt", 2)) / 2,
    "xlogy": _xlogy,
}

UFUNCS.update({name: partial(unary, ours) for name, ours in _ELEMENTARY.items()})
UFUNCS.update({name: partial(binary, ours) for name, ours in _BINARY.items()})
UFUNCS.update({name: _of_tensor(function) for name, function in _DERIVED.items()})
UFUNCS.update(
    add=_or_junction(True, UFUNCS["add"]),
    multiply=_or_junction(False, UFUNCS["multiply"]),
    fmax=_or_junction(True, UFUNCS["fmax"]),
    fmin=_or_junction(False, UFUNCS["fmin"]),
    maximum=lambda a, b: clip(a, lo=b) if isinstance(a, Tensor) else clip(b, lo=a),
    minimum=lambda a, b: clip(a, hi=b) if isinstance(a, Tensor) else clip(b, hi=a),
    matmul=matmul,
    clip=clip,
    logical_and=partial(junction, False),
    logical_or=partial(junction, True),
    logical_xor=_logical_xor,
    logical_not=logical_not,
    bitwise_and=_on_conditions(partial(junction, False)),
    bitwise_or=_on_conditions(partial(junction, True)),
    bitwise_xor=_on_conditions(_logical_xor),
    invert=_on_conditions(logical_not),
)
# Which of these keep the type bool depends on NumPy's version.
for _name in ("absolute", "floor", "ceil", "trunc"):
    if "?->?" in getattr(np, _name).types:
        UFUNCS[_name] = _keeping_conditions(UFUNCS[_name])


def axes_of(x: Tensor, axis: Any) -> list[int]:
    """From NumPy's `axis`, which may be None, one axis or several."""
    if axis is None:
        return list(range(x.ndim))
    axes = [int(each) for each in np.atleast_1d(axis)]
    if any(not -x.ndim <= each < x.ndim for each in axes):
        raise ValueError(f"a value of shape {x.shape} has no axis {axis}")
    return [each % x.ndim for each in axes]


def fold(operation: Binary, x: Any, axis: Any = 0, keepdims: bool = False) -> Tensor:
    """Reduces by halves, so that the operations are few and each is on many elements."""
    tensor = as_tensor(x)
    axes = axes_of(tensor, axis)
    shape = [1 if i in axes else n for i, n in enumerate(tensor.shape) if keepdims or i not in axes]
    rows = tensor.moved(lambda at: np.moveaxis(at, axes, range(len(axes))).reshape(-1, *shape))
    odd_ones = []
    while (half := len(rows) // 2) > 0:
        if len(rows) % 2:
            odd_ones.append(rows[-1])
        rows = operation(rows[:half], rows[half : 2 * half])
    result: Tensor = rows[0].__copy__()
    for each in odd_ones:
        result = operation(result, each)
    return result


def accumulate(operation: Binary, x: Any, axis: int = 0) -> Tensor:
    """Each step doubles the number of earlier elements that an element has taken in."""
    rows = as_tensor(x).moved(lambda at: np.moveaxis(at, axis, 0).copy())
    reach = 1
    while reach < len(rows):
        rows = np.concatenate([rows[:reach], operation(rows[:-reach], rows[reach:])])
        reach *= 2
    result: Tensor = rows.moved(lambda at: np.moveaxis(at, 0, axis).copy())
    return result


def outer(operation: Binary, a: Any, b: Any) -> Tensor:
    left, right = as_tensor(a), as_tensor(b)
    return operation(left.reshape(left.shape + (1,) * right.ndim), right)


def _associative(method: Callable[..., Tensor]) -> Callable[..., Tensor]:
    names = "add multiply minimum maximum fmin fmax hypot logaddexp logical_and logical_or"
    allowed = {UFUNCS[name]: name for name in names.split()}

    def checked(operation: Binary, x: Any, **keywords: Any) -> Tensor:
        if operation not in allowed:
            raise TypeError("abound reduces only with operations whose order does not matter")
        name = allowed[operation]
        if name.startswith("logical"):
            return method(operation, apply(as_condition, x), **keywords)
        numbers = +as_tensor(x)
        result = method(operation, numbers, **keywords)
        if method is fold and name == "hypot" and result.size == numbers.size:
            return abs(result)  # NumPy starts from 0, which matters for a single element.
        return typed_like(result, x) if name in ("minimum", "maximum", "fmin", "fmax") else result

    return checked


UFUNC_METHODS.update(reduce=_associative(fold), accumulate=_associative(accumulate), outer=outer)
