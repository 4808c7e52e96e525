"""Turns the problems' expressions into the functions that a NumPy user would write."""

import ast
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

import abound

NAMES: dict[str, Any] = {
    **{name: getattr(np, name) for name in ("abs", "cos", "cosh", "exp", "log", "pi", "sin")},
    **{"atan": np.arctan, "max": np.maximum, "sqrt": np.sqrt, "sum": np.sum},
    **{"sigmoid": abound.sigmoid, "softplus": abound.softplus},
}


def number(expression: str, exact: bool = False) -> Any:
    """A constant expression as an int or a double. If `exact`, it must be rational."""
    if exact:
        tree = ast.parse(expression, mode="eval").body
        if isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Div):
            return Fraction(ast.unparse(tree.left)) / Fraction(ast.unparse(tree.right))
        return Fraction(expression)
    value = eval(expression, dict(NAMES))
    return value if isinstance(value, int) else float(value)


def function(expression: str, variables: Sequence[str], exact: bool = False) -> Callable[..., Any]:
    """Its constants are computed once, so that a solver which calls it often does not pay for them.

    They are doubles, or if `exact` the numbers that a program would read.
    """
    scope = dict(NAMES)

    class Folder(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> ast.AST:
            names = {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}
            is_number = isinstance(node, ast.BinOp | ast.UnaryOp | ast.Call | ast.Constant)
            if not is_number or names.intersection(variables):
                return self.generic_visit(node)
            name = f"constant{len(scope)}"
            scope[name] = number(ast.unparse(node), exact)
            return ast.Name(name, ast.Load())

    body = ast.unparse(Folder().visit(ast.parse(expression.replace("^", "**"), mode="eval")))
    result: Callable[..., Any] = eval(f"lambda {', '.join(variables)}: {body}", scope)
    return result
