"""A solver for Pyomo. After `import abound.pyomo`, use `SolverFactory("abound").solve(model)`."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import Bunch, ComponentMap
from pyomo.core import expr
from pyomo.opt import SolverResults, SolverStatus, TerminationCondition

import abound

_FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    **{name: getattr(np, name) for name in ("abs", "ceil", "floor", "exp", "log", "log10", "sqrt")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{
        f"a{name}": getattr(np, f"arc{name}")
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
}
_OPERATIONS: list[tuple[type, Callable[..., Any]]] = [
    (expr.SumExpression, lambda *terms: sum(terms)),
    (expr.ProductExpression, np.multiply),
    (expr.DivisionExpression, np.divide),
    (expr.PowExpression, np.power),
    (expr.NegationExpression, np.negative),
    (expr.Expr_ifExpression, np.where),
    (expr.EqualityExpression, np.equal),
]
_UNDERSTOOD = (
    pyo.Block,
    pyo.Constraint,
    pyo.Expression,
    pyo.Objective,
    pyo.Param,
    pyo.RangeSet,
    pyo.Set,
    pyo.SetOf,
    pyo.Suffix,
    pyo.Var,
)
_LIMITS = {
    "timeout": TerminationCondition.maxTimeLimit,
    "memory": TerminationCondition.resourceInterrupt,
}


def _compare(a: Any, b: Any, is_strict: bool) -> Any:
    return a < b if is_strict else a <= b


def _combine(node: Any, operands: list[Any]) -> Any:
    if node.is_named_expression_type():
        return operands[0]
    if isinstance(node, expr.InequalityExpression):
        return _compare(operands[0], operands[1], node.strict)
    if isinstance(node, expr.RangedExpression):
        lo, x, hi = operands
        return _compare(lo, x, node.strict[0]) & _compare(x, hi, node.strict[1])
    if isinstance(node, expr.UnaryFunctionExpression) and node.getname() in _FUNCTIONS:
        return _FUNCTIONS[node.getname()](operands[0])
    for kind, operation in _OPERATIONS:
        if isinstance(node, kind):
            return operation(*operands)
    raise abound.Error(f"abound has no operation for {node.getname()!r}")


def _traced(expression: Any, stand_ins: ComponentMap) -> Any:
    """Each of the model's numbers is the double that it is, and no operation on them rounds."""

    def as_leaf(node: Any) -> tuple[bool, Any]:
        if getattr(node, "is_expression_type", bool)():
            return True, None
        is_free = getattr(node, "is_variable_type", bool)() and not node.fixed
        return False, stand_ins[node] if is_free else abound.exact(pyo.value(node))

    walker = expr.StreamBasedExpressionVisitor(
        initializeWalker=as_leaf, beforeChild=lambda _, child, __: as_leaf(child), exitNode=_combine
    )
    return walker.walk_expression(expression)


def _end(written: Any, absent: float) -> Any:
    """A variable's `lower` or `upper`. Its `bounds` would round an expression of parameters."""
    if written is None or pyo.value(written) == absent:
        return absent
    if isinstance(written, expr.NPV_MaxExpression | expr.NPV_MinExpression):
        # Pyomo joins the bound with the end of the domain.
        tighter = np.maximum if isinstance(written, expr.NPV_MaxExpression) else np.minimum
        return functools.reduce(tighter, (_end(each, absent) for each in written.args))
    return _traced(written, ComponentMap())


class _Problem:
    def __init__(self, model: Any) -> None:
        for component in model.component_objects(active=True):
            if component.ctype not in _UNDERSTOOD:
                raise abound.Error(
                    f"abound takes no {component.ctype.__name__}, as {component.name} is"
                )
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise abound.Error(f"abound takes one active objective, not {len(objectives)}")
        self.objective = objectives[0].expr if objectives else 0
        self.sense = objectives[0].sense if objectives else pyo.minimize
        self.constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        written = [self.objective, *(each.expr for each in self.constraints)]
        used = (v for each in written for v in expr.identify_variables(each, include_fixed=False))
        self.variables = list(ComponentMap((v, None) for v in used))
        for variable in self.variables:
            if not variable.is_continuous():
                raise abound.Error(
                    f"abound takes only continuous variables, and {variable.name} is not one"
                )
        if not self.variables:
            raise abound.Error("the model has no variable that is used and not fixed")

    def regions(self) -> list[tuple[Any, Any]]:
        return [(_end(x.lower, -math.inf), _end(x.upper, math.inf)) for x in self.variables]

    def value(self, *point: Any) -> Any:
        return _traced(self.objective, ComponentMap(zip(self.variables, point, strict=True)))

    def conditions(self, *point: Any) -> list[Any]:
        stand_ins = ComponentMap(zip(self.variables, point, strict=True))
        conditions = []
        for constraint in self.constraints:
            lower, body, upper = constraint.to_bounded_expression()
            value = _traced(body, stand_ins)
            if constraint.equality:
                conditions.append(value == _traced(upper, stand_ins))
                continue
            if constraint.has_lb():
                conditions.append(value >= _traced(lower, stand_ins))
            if constraint.has_ub():
                conditions.append(value <= _traced(upper, stand_ins))
        return conditions


class Solver:
    """Its options are those of `abound.minimize`. `result` is what that last gave."""

    def __init__(self, **keywords: Any) -> None:
        self.options = Bunch(**keywords.get("options", {}))
        self.result: abound.Result | None = None

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *exception: object) -> None:
        self.result = None

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, abound.__version__.split(".")))

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: dict[str, Any] | None = None,
    ) -> Any:
        """Loads the best point into the model. The results' lower and upper bounds are proven."""
        problem = _Problem(model)
        settings = {**self.options, **(options or {})} | (
            {"timeout": timelimit} if timelimit else {}
        )
        search = abound.minimize if problem.sense == pyo.minimize else abound.maximize
        found = search(problem.value, *problem.regions(), subject_to=problem.conditions, **settings)
        self.result = found
        if tee:
            print(found)
        if found.point is not None and load_solutions:
            for variable, x in zip(problem.variables, found.point, strict=True):
                variable.set_value(float(x), skip_validation=True)
        return _report(problem, found)


def _report(problem: _Problem, found: abound.Result) -> Any:
    results = SolverResults()
    results.problem.sense = problem.sense
    results.problem.number_of_variables = len(problem.variables)
    results.problem.number_of_constraints = len(problem.constraints)
    solver = results.solver
    solver.name, solver.wallclock_time, solver.message = "abound", found.seconds, found.message
    solver.status = SolverStatus.ok if found.status == "ok" else SolverStatus.warning
    if found.status == "infeasible":
        solver.termination_condition = TerminationCondition.infeasible
        return results
    results.problem.lower_bound, results.problem.upper_bound = found.value
    otherwise = TerminationCondition.optimal if found else TerminationCondition.other
    solver.termination_condition = _LIMITS.get(found.reason or "", otherwise)
    return results


pyo.SolverFactory.register("abound", doc="Global optimisation with proven bounds")(Solver)
