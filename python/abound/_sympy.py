"""SymPy expressions, as traced values. Imported only once one is met."""

import functools
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import sympy

from abound._errors import Error
from abound._functions import e, pi
from abound._tensor import UFUNCS, Tensor, as_tensor, unary, unsupported
from abound._ufuncs import where

# By the name of SymPy's class.
_SAME_NAMES = """exp expm1 log log1p log2 log10 sin cos tan asin acos atan sinh cosh tanh
    asinh acosh atanh erf erfc gamma floor sign"""
_ELEMENTARY = {"Abs": "abs", "ceiling": "ceil"} | {name: name for name in _SAME_NAMES.split()}
_FOLDED = {"Add": "add", "Mul": "multiply", "Max": "maximum", "Min": "minimum"}
_FOLDED |= {"And": "logical_and", "Or": "logical_or", "Xor": "logical_xor"}
_OTHERS: dict[str, Callable[..., Any]] = {
    "Pow": operator.pow,
    "Mod": operator.mod,
    "StrictLessThan": operator.lt,
    "LessThan": operator.le,
    "StrictGreaterThan": operator.gt,
    "GreaterThan": operator.ge,
    "Equality": operator.eq,
    "Unequality": operator.ne,
    "Not": operator.invert,
    "Implies": lambda a, b: ~a | b,
    "ITE": where,
    "atan2": UFUNCS["arctan2"],
    "hypot": UFUNCS["hypot"],
    "Heaviside": UFUNCS["heaviside"],
    "cot": lambda x: unary("cos", x) / unary("sin", x),
    "sec": lambda x: 1 / unary("cos", x),
    "csc": lambda x: 1 / unary("sin", x),
    "coth": lambda x: 1 / unary("tanh", x),
    "sech": lambda x: 1 / unary("cosh", x),
    "csch": lambda x: 1 / unary("sinh", x),
    "frac": lambda x: x - unary("floor", x),
    "factorial": lambda x: unary("gamma", x + 1),
    # SymPy's is complex for a negative argument, so it has no real value there.
    "loggamma": lambda x: unary("lgamma", x) + 0 * unary("log", x),
    "Pi": lambda: pi,
    "Exp1": lambda: e,
    "GoldenRatio": lambda: (1 + unary("sqrt", 5)) / 2,
    "BooleanTrue": lambda: True,
    "BooleanFalse": lambda: False,
}


def translate(expression: Any, symbols: Mapping[Any, Tensor]) -> Tensor:
    if isinstance(expression, sympy.MatrixBase | sympy.NDimArray):
        expression = expression.tolist()
    if isinstance(expression, list | tuple | sympy.Tuple):
        return as_tensor([translate(each, symbols) for each in expression])

    @functools.cache
    def value(part: Any) -> Tensor:
        if part.is_Symbol:
            if part not in symbols:
                raise Error(f"the symbol {part} has no region")
            return symbols[part]
        if part.is_Rational or part.is_Float:
            exact = sympy.Rational(part)
            return as_tensor(Fraction(exact.p, exact.q))
        name = type(part).__name__
        # Function("gamma") has no module, and like a user's class it only shares the name.
        if not (type(part).__module__ or "").startswith("sympy."):
            raise unsupported(f"the function {name}, which is not SymPy's own")
        if name == "Piecewise":
            # Where no condition holds it has no value.
            result = unary("log", 0)
            for piece, condition in reversed(part.args):
                result = where(value(condition), value(piece), result)
            return result
        if name not in _ELEMENTARY and name not in _FOLDED and name not in _OTHERS:
            raise unsupported(f"SymPy's {name}")
        arguments = [value(argument) for argument in part.args]
        if name == "log" and len(arguments) == 2:
            return unary("log", arguments[0]) / unary("log", arguments[1])
        if name in _ELEMENTARY:
            return unary(_ELEMENTARY[name], *arguments)
        if name in _FOLDED:
            return functools.reduce(UFUNCS[_FOLDED[name]], arguments)
        return as_tensor(_OTHERS[name](*arguments))

    return value(sympy.sympify(expression))


def symbols_of(*expressions: Any) -> list[Any]:
    """The arguments of a first expression that is a Lambda, or else all free symbols by name."""
    if isinstance(expressions[0], sympy.Lambda):
        return list(expressions[0].variables)
    return sorted(set().union(*(each.free_symbols for each in expressions)), key=str)


def in_order_of(part: Any, symbols: Sequence[Any]) -> Any:
    """A Lambda of these very symbols takes them in this order. Anything else stays as it is."""
    is_of_them = isinstance(part, sympy.Lambda) and set(part.variables) == set(symbols)
    return sympy.Lambda(tuple(symbols), part.expr) if is_of_them else part


def as_function(expression: Any, symbols: Sequence[Any]) -> Callable[..., Any]:
    if isinstance(expression, sympy.Lambda):
        expression, symbols = expression.expr, expression.variables

    def function(*values: Tensor, **given: Tensor) -> Tensor:
        if len(values) != len(symbols):
            raise TypeError(f"the symbols {list(symbols)} need one region each, not {len(values)}")
        known = {s: given[str(s)] for s in expression.free_symbols if str(s) in given}
        return translate(expression, dict(zip(symbols, values, strict=True)) | known)

    return function
