"""What flows through a graph: traced values, and NumPy's arrays for constants that were stored.

Arithmetic on floats is always traced, so none of it rounds. That on integers, which make shapes
and indices, is NumPy's.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import onnx

from abound._tensor import Tensor, as_tensor

Operator = Callable[..., Any]


def is_real_type(element_type: int) -> bool:
    types = onnx.TensorProto
    return element_type in (types.FLOAT, types.DOUBLE, types.FLOAT16, types.BFLOAT16)


def is_integer(x: Any) -> bool:
    return not isinstance(x, Tensor) and np.asarray(x).dtype.kind in "biu"


def integers(x: Any, what: str) -> Any:
    """As a number or a list."""
    if not is_integer(x) and np.size(x) > 0:
        raise TypeError(f"{what} must be constant integers")
    return np.asarray(x, np.int64).tolist()


def exactly(operator: Operator) -> Operator:
    """Makes each input and attribute that holds floats an exact constant."""

    def exact(x: Any) -> Any:
        is_plain = x is None or isinstance(x, str | list) or is_integer(x)
        return x if is_plain else as_tensor(x)

    @functools.wraps(operator)
    def wrapped(*inputs: Any, **attributes: Any) -> Any:
        return operator(*map(exact, inputs), **{k: exact(v) for k, v in attributes.items()})

    return wrapped
