"""Proven bounds, optima, integrals and inequalities of functions written with NumPy.

>>> import abound, numpy as np
>>> lo, hi = abound.integrate(np.sin, (0, abound.pi)).value
>>> lo <= 2 <= hi
True
"""

from abound import _core, _queries
from abound import onnx as onnx
from abound._distributions import (
    Distribution,
    beta,
    exponential,
    moments,
    normal,
    samples,
    truncnormal,
    uniform,
)
from abound._enclosure import Enclosure, Polynomials
from abound._errors import DomainWarning, Error
from abound._functions import (
    avgpool2d,
    conv2d,
    e,
    erf,
    erfc,
    exact,
    gamma,
    gelu,
    interval,
    lgamma,
    logsumexp,
    maxpool2d,
    pi,
    relu,
    sigmoid,
    softmax,
    softplus,
    swish,
)
from abound._interval import Interval
from abound._kernel import Enclosures, Kernel, call, kernel
from abound._queries import (
    bound,
    descend,
    integrate,
    jensen,
    maximize,
    minimize,
    prove,
    run,
    solve,
)
from abound._regions import Open
from abound._result import Result, Solution
from abound._tensor import Tensor

__version__ = _core.version
print = _queries.print_
range = _queries.range_
# `print`, `range` and `onnx` are left out, so that a star import does not hide their namesakes.
__all__ = [
    "Distribution",
    "DomainWarning",
    "Enclosure",
    "Enclosures",
    "Error",
    "Interval",
    "Kernel",
    "Open",
    "Polynomials",
    "Result",
    "Solution",
    "Tensor",
    "avgpool2d",
    "beta",
    "bound",
    "call",
    "conv2d",
    "descend",
    "e",
    "erf",
    "erfc",
    "exact",
    "exponential",
    "gamma",
    "gelu",
    "integrate",
    "interval",
    "jensen",
    "kernel",
    "lgamma",
    "logsumexp",
    "maximize",
    "maxpool2d",
    "minimize",
    "moments",
    "normal",
    "pi",
    "prove",
    "relu",
    "run",
    "samples",
    "sigmoid",
    "softmax",
    "softplus",
    "solve",
    "swish",
    "truncnormal",
    "uniform",
]
