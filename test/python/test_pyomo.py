"""abound.pyomo, through Pyomo itself."""

import importlib
import math
from fractions import Fraction

import pytest

import abound

pyo = pytest.importorskip("pyomo.environ")
importlib.import_module("abound.pyomo")
ENDED = pyo.TerminationCondition


def solve(model, **keywords):
    return pyo.SolverFactory("abound").solve(model, **keywords)


def on_circle():
    model = pyo.ConcreteModel()
    model.x = pyo.Var([0, 1], bounds=(-2, 2))
    model.radius = pyo.Param(initialize=5, mutable=True)
    model.circle = pyo.Constraint(expr=25 * sum(x**2 for x in model.x.values()) == model.radius**2)
    model.goal = pyo.Objective(expr=3 * model.x[0] + 4 * model.x[1], sense=pyo.maximize)
    return model


def assert_bounds(results, truth, tol=1e-8):
    pyo.assert_optimal_termination(results)
    lo, hi = results.problem.lower_bound, results.problem.upper_bound
    assert lo <= truth <= hi < lo + tol


def test_the_point_is_loaded_and_the_bounds_are_reported():
    model = on_circle()
    assert_bounds(solve(model), 5)
    assert [x.value for x in model.x.values()] == pytest.approx([0.6, 0.8], abs=1e-4)


def test_blocks_named_expressions_ranges_and_fixed_variables():
    model = pyo.ConcreteModel()
    model.part = pyo.Block()
    model.part.x = pyo.Var(domain=pyo.PositiveReals, bounds=(0.5, None))
    model.y, model.count = pyo.Var(), pyo.Var(domain=pyo.Integers)
    model.count.fix(3)
    model.size = pyo.Expression(expr=abs(model.y) + pyo.Expr_if(model.y <= 0, 1, 0))
    model.part.band = pyo.Constraint(expr=(2, model.y - pyo.log(model.part.x), 4))
    model.unused = pyo.Constraint(expr=model.y == 100)
    model.unused.deactivate()
    model.goal = pyo.Objective(expr=model.size + 1 / model.part.x - model.count)
    assert_bounds(solve(model, options={"tol": 1e-6}), 0, 1e-5)
    assert model.part.x.value == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("domain", [pyo.Reals, pyo.NonNegativeReals, pyo.UnitInterval])
def test_bounds_from_parameters_are_not_rounded(domain):
    model = pyo.ConcreteModel()
    model.p = pyo.Param(initialize=1, mutable=True)
    model.far = pyo.Param(initialize=math.inf, mutable=True)
    model.x = pyo.Var(domain=domain, bounds=(model.p / 10, model.far))
    model.goal = pyo.Objective(expr=model.x)
    assert_bounds(solve(model), Fraction(1, 10))


def test_a_model_without_an_objective_gets_a_feasible_point():
    model = on_circle()
    model.goal.deactivate()
    pyo.assert_optimal_termination(solve(model))
    assert math.hypot(*(x.value for x in model.x.values())) == pytest.approx(1)


def test_infeasible_and_unfinished_models_say_so():
    model = on_circle()
    model.radius = 50
    assert solve(model).solver.termination_condition == ENDED.infeasible
    assert model.x[0].value is None
    assert solve(on_circle(), timelimit=1e-9).solver.termination_condition == ENDED.maxTimeLimit


def test_what_is_not_continuous_is_refused_by_name():
    model = on_circle()
    model.x[1].domain = pyo.Binary
    with pytest.raises(abound.Error, match=r"continuous variables, and x\[1\]"):
        solve(model)
    model = on_circle()
    model.either = pyo.SOSConstraint(var=model.x, sos=1)
    with pytest.raises(abound.Error, match="SOSConstraint"):
        solve(model)
