"""Gives SCIP each problem on standard input, and prints the seconds of those that it solves."""

import json
import math
import sys
from typing import Any

import pyscipopt

FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos")


def function(name: str) -> Any:
    return lambda x: getattr(math if isinstance(x, int | float) else pyscipopt, name)(x)


def solve(problem: dict[str, Any], seconds: float, tolerance: float) -> float | None:
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/gap": tolerance, "limits/absgap": tolerance})
    names = {name: function(name) for name in FUNCTIONS} | {"pi": math.pi, "inf": math.inf}

    def value(text: str) -> Any:
        return eval(text.replace("^", "**"), names)

    for name, text in problem["lets"]:
        names[name] = value(text)
    for name, lo, hi in problem["vars"]:
        names[name] = model.addVar(name, lb=value(lo), ub=value(hi))
    for constraint in problem["constraints"]:
        model.addCons(value(" ".join(constraint)))
    # SCIP's objective has to be linear.
    level = model.addVar("level", lb=None)
    model.addCons(value(problem["objective"]) <= level)
    model.setObjective(level)
    try:
        model.optimize()
    except Exception:  # PySCIPOpt raises nothing narrower for numerical trouble.
        return None
    is_solved = model.getStatus() in ("optimal", "gaplimit", "infeasible")
    return float(model.getSolvingTime()) if is_solved else None


if __name__ == "__main__":
    limits = float(sys.argv[1]), float(sys.argv[2])
    print(json.dumps({each["id"]: solve(each, *limits) for each in json.load(sys.stdin)}))
