"""The stand-in that a function is called with, which records what is done to it."""

import math
import sys
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abound import _core
from abound._errors import Error, users_place

Positions = NDArray[np.int64]

# Filled in by the modules that implement them, by NumPy's and SciPy's names. A function that
# differs from its namesake in `numpy` has its module too.
UFUNCS: dict[str, Callable[..., Any]] = {}
UFUNC_METHODS: dict[str, Callable[..., Any]] = {}
FUNCTIONS: dict[str, Callable[..., Any]] = {}


class Trace:
    """The record of a constant, or of one call of a function, which is open while it lasts."""

    __slots__ = ("graph", "is_open", "has_variables", "adopted")

    def __init__(self, has_variables: bool) -> None:
        self.graph = _core.Graph()
        self.has_variables = self.is_open = has_variables
        # By the identity of a constant's node, which is kept so that none other gets it.
        self.adopted: dict[int, tuple[_core.Node, _core.Node]] = {}


def _operator(name: str, reflected: bool = False) -> Callable[[Any, Any], "Tensor"]:
    def operate(self: Any, other: Any) -> "Tensor":
        result: Tensor = UFUNCS[name](other, self) if reflected else UFUNCS[name](self, other)
        return result

    return operate


def _in_place(name: str) -> Callable[[Any, Any], "Tensor"]:
    def operate(self: "Tensor", other: Any) -> "Tensor":
        result: Tensor = UFUNCS[name](self, other)
        if self.ndim == 0 or result.origin is not self.origin:
            return result
        if self.is_condition and not result.is_condition:
            raise TypeError("an array of conditions cannot take numbers: write a = a * x, not *=")
        self[...] = result
        return self

    return operate


class Tensor:
    """A real number or an array of them, known only by how it was computed.

    It takes NumPy's operators, ufuncs, indexing and common array functions. As in NumPy, a slice
    is a view: it shares later assignments with the array that it was taken from.
    """

    __module__ = "abound"
    __slots__ = ("origin", "_node", "_base", "_base_node", "_positions")
    __array_priority__ = 1000.0
    __hash__ = None  # type: ignore[assignment]
    dtype = np.dtype(float)

    def __init__(self, trace: Trace, node: _core.Node) -> None:
        # Not `trace`, which is a method of arrays.
        self.origin, self._node = trace, node
        # A view is the elements of `_base` at `_positions`, as of `_base_node`.
        self._base: Tensor | None = None
        self._base_node = node
        self._positions: Positions | None = None

    @property
    def node(self) -> _core.Node:
        if self._base is not None and self._base._node is not self._base_node:
            self._base_node = self._base._node
            self._node = _gather(self.origin.graph, self._base_node, self.positions)
        return self._node

    @property
    def positions(self) -> Positions:
        """Where each element is in the array that owns it."""
        if self._positions is None:
            self._positions = np.arange(self.size).reshape(self.shape)
        return self._positions

    @property
    def shape(self) -> tuple[int, ...]:
        return self.origin.graph.shape(self._node)

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def is_condition(self) -> bool:
        return self.origin.graph.is_condition(self.node)

    @property
    def T(self) -> "Tensor":
        return self.transpose()

    @property
    def real(self) -> "Tensor":
        return self

    def moved(self, move: Callable[[Positions], Any]) -> Any:
        """Rearranges the elements as `move` does their positions. That may give views."""
        moved = move(self.positions)
        if isinstance(moved, list | tuple):
            return type(moved)(self._at(each) for each in moved)
        return self._at(moved)

    def _at(self, positions: Any) -> "Tensor":
        owner = self if self._base is None else self._base
        if not self.origin.is_open:
            # A constant is shared, so its own graph must not grow.
            return apply(lambda graph, x: _gather(graph, x, positions), owner)
        part = Tensor(self.origin, _gather(self.origin.graph, owner._node, positions))
        if positions.ndim > 0 and np.may_share_memory(positions, self.positions):
            part._base, part._base_node, part._positions = owner, owner._node, positions
        return part

    def __getitem__(self, index: Any) -> "Tensor":
        _refuse_traced_index(index)
        return self._at(self.positions[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        _refuse_traced_index(index)
        owner = self if self._base is None else self._base
        trace, (old, new) = in_one_trace((owner, value))
        if trace is not self.origin:
            raise TypeError("a constant cannot be assigned to: start from np.zeros_like(x)")
        graph, holds_conditions = trace.graph, owner.is_condition
        sources = np.arange(owner.size)
        fresh = Tensor(trace, new).positions + owner.size
        sources[self.positions[index]] = fresh
        joined = graph.join([as_number(graph, old), as_number(graph, new)])
        node = graph.gather(joined, sources.reshape(owner.shape))
        owner._node = as_condition(graph, node) if holds_conditions else node

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("a scalar has no length: give its parameter arrays as ends")
        return self.shape[0]

    def __iter__(self) -> Iterator["Tensor"]:
        return (self[i] for i in range(len(self)))

    def __bool__(self) -> bool:
        raise TypeError(
            "a traced value is neither true nor false: write np.where(x > 0, a, b) for `if`, "
            "np.maximum for max, & | ~ for `and`, `or` and `not`, and (0 < x) & (x < 1) for a chain"
        )

    def __float__(self) -> float:
        """A double near a constant."""
        if not self.origin.has_variables and not self.shape:
            from abound._queries import print_

            return float(print_(self).value.mid)
        raise TypeError(
            "a traced value is not one float: write np.exp(x) for math.exp(x), and build arrays "
            "with np.stack or np.zeros_like(x), not by assigning to an array of floats"
        )

    def __int__(self) -> int:
        raise TypeError("a traced value is not one integer: write np.floor(x) or np.where")

    def __reduce__(self) -> Any:
        raise TypeError("a traced value cannot be stored: it stands for a whole region")

    def __copy__(self) -> "Tensor":
        return Tensor(self.origin, self.node)

    def __deepcopy__(self, memo: Any) -> "Tensor":
        return self.__copy__()

    def __repr__(self) -> str:
        return f"<abound.Tensor of shape {self.shape}>"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """An array of traced scalars, on which NumPy goes element by element."""
        if dtype is not None and np.dtype(dtype) != object:
            raise TypeError("an array of floats cannot hold a traced value: write np.stack")
        elements = np.empty(self.shape, object)
        for index in np.ndindex(self.shape):
            elements[index + (...,)].fill(self[index])
        return elements

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        name = ufunc.__name__
        if name not in UFUNCS or (method != "__call__" and method not in UFUNC_METHODS):
            raise unsupported(name if method == "__call__" else f"{name}.{method}")
        if "out" in keywords:
            raise TypeError(
                "an array of floats cannot take a traced value: write a = a + x, not +="
            )
        check_dtype(keywords.pop("dtype", None))
        if method == "__call__":
            return UFUNCS[name](*inputs, **keywords)
        return UFUNC_METHODS[method](UFUNCS[name], *inputs, **keywords)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        full_name = f"{function.__module__}.{function.__name__}"
        traced = FUNCTIONS.get(full_name) or FUNCTIONS.get(function.__name__)
        if traced is None:
            raise unsupported(full_name)
        return traced(*arguments, **keywords)

    def __getattr__(self, name: str) -> Callable[..., Any]:
        """Methods such as `sum`, and those that NumPy calls on arrays of objects, such as `exp`."""
        function = FUNCTIONS.get(name) or UFUNCS.get(name)
        if function is None:
            raise AttributeError(f"a traced value has no attribute {name!r}")
        return lambda *arguments, **keywords: function(self, *arguments, **keywords)

    def reshape(self, *shape: Any, **keywords: Any) -> "Tensor":
        check_order(keywords.get("order"))
        return self._at(self.positions.reshape(*shape, **keywords))

    def transpose(self, *axes: Any) -> "Tensor":
        return self._at(self.positions.transpose(*axes))

    def flatten(self, order: Any = "C") -> "Tensor":
        check_order(order)
        return self._at(self.positions.flatten(order))

    def astype(self, dtype: Any, copy: bool = True) -> "Tensor":
        check_dtype(dtype)
        return +self if copy or self.is_condition else self

    def tolist(self) -> Any:
        return self.__array__().tolist()

    __add__, __radd__, __iadd__ = _operator("add"), _operator("add", True), _in_place("add")
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __floordiv__, __rfloordiv__ = _operator("floor_divide"), _operator("floor_divide", True)
    __mod__, __rmod__ = _operator("remainder"), _operator("remainder", True)
    __pow__, __rpow__ = _operator("power"), _operator("power", True)
    __matmul__, __rmatmul__ = _operator("matmul"), _operator("matmul", True)
    __isub__, __imul__ = _in_place("subtract"), _in_place("multiply")
    __itruediv__, __ipow__ = _in_place("divide"), _in_place("power")
    __ifloordiv__, __imod__ = _in_place("floor_divide"), _in_place("remainder")
    __imatmul__, __iand__ = _in_place("matmul"), _in_place("bitwise_and")
    __ior__, __ixor__ = _in_place("bitwise_or"), _in_place("bitwise_xor")
    __and__, __rand__ = _operator("bitwise_and"), _operator("bitwise_and", True)
    __or__, __ror__ = _operator("bitwise_or"), _operator("bitwise_or", True)
    __xor__, __rxor__ = _operator("bitwise_xor"), _operator("bitwise_xor", True)
    __lt__, __le__ = _operator("less"), _operator("less_equal")
    __gt__, __ge__ = _operator("greater"), _operator("greater_equal")
    __eq__, __ne__ = _operator("equal"), _operator("not_equal")  # type: ignore[assignment]

    def __neg__(self) -> "Tensor":
        return unary("negative", self)

    def __pos__(self) -> "Tensor":
        return apply(as_number, self)

    def __abs__(self) -> "Tensor":
        return typed_like(unary("abs", self), self)

    def __invert__(self) -> "Tensor":
        result: Tensor = UFUNCS["invert"](self)
        return result


def unsupported(name: str) -> TypeError:
    return TypeError(f"abound cannot trace {name}: write it with the functions that it has")


def check_dtype(dtype: Any) -> None:
    if dtype is not None and np.dtype(dtype).kind not in "fO":
        raise TypeError(f"a traced value is real, and cannot become {np.dtype(dtype)}")


def check_order(order: Any) -> None:
    if order in ("A", "K", "a", "k"):
        raise TypeError(f"a traced value has no order in memory: write 'C' or 'F', not {order!r}")


def contiguous(positions: Any) -> Positions:
    return np.asarray(positions, np.int64, order="C")


def _gather(graph: _core.Graph, x: _core.Node, positions: Any) -> _core.Node:
    """The IR keeps a condition as one only along a strided walk."""
    part = graph.gather(x, contiguous(positions))
    return as_condition(graph, part) if graph.is_condition(x) else part


def _refuse_traced_index(index: Any) -> None:
    if any(isinstance(part, Tensor) for part in (index if type(index) is tuple else (index,))):
        raise TypeError("an index cannot be traced: write np.where(x > 0, x, 0) for x[x > 0]")


def _holds_tensors(value: Any) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "dtype", None) == np.dtype(object)


def _open_trace(operands: Sequence[Any]) -> Trace | None:
    for operand in operands:
        if isinstance(operand, Tensor):
            if operand.origin.is_open:
                return operand.origin
        elif _holds_tensors(operand):
            parts = list(operand.flat) if isinstance(operand, np.ndarray) else operand
            if trace := _open_trace(parts):
                return trace
    return None


def in_one_trace(operands: Sequence[Any]) -> tuple[Trace, list[_core.Node]]:
    """The trace that some operand is part of, or a new one for constants, and their nodes in it."""
    trace = _open_trace(operands) or Trace(has_variables=False)
    return trace, [lift(trace, operand) for operand in operands]


def apply(make: Callable[..., _core.Node], *operands: Any) -> Tensor:
    """Records what `make` builds from a graph and the operands' nodes."""
    trace, nodes = in_one_trace(operands)
    return Tensor(trace, make(trace.graph, *nodes))


def as_tensor(value: Any) -> Tensor:
    return value if isinstance(value, Tensor) else apply(lambda graph, x: x, value)


def as_number(graph: _core.Graph, x: _core.Node) -> _core.Node:
    """As in NumPy, a condition counts as 0 or 1."""
    return graph.where(x, graph.number(1), graph.number(0)) if graph.is_condition(x) else x


def as_condition(graph: _core.Graph, x: _core.Node) -> _core.Node:
    return x if graph.is_condition(x) else graph.binary(x, graph.number(0), "!=")


def is_boolean(x: Any) -> bool:
    """Whether NumPy would give it the type bool."""
    if isinstance(x, Tensor):
        return x.is_condition
    if isinstance(x, list | tuple):
        return bool(x) and all(map(is_boolean, x))
    return isinstance(x, bool) or getattr(x, "dtype", None) == np.dtype(bool)


def typed_like(result: Tensor, *operands: Any) -> Tensor:
    """For an operation that in NumPy makes bools of bools: all that is not 0 becomes true."""
    return apply(as_condition, result) if all(map(is_boolean, operands)) else result


def unary(name: str, x: Any) -> Tensor:
    trace, (node,) = in_one_trace((x,))
    trace.graph.locate(*users_place())
    return Tensor(trace, trace.graph.apply(as_number(trace.graph, node), name))


def binary(name: str, a: Any, b: Any) -> Tensor:
    trace, (x, y) = in_one_trace((a, b))
    graph = trace.graph
    graph.locate(*users_place())
    return Tensor(trace, graph.binary(as_number(graph, x), as_number(graph, y), name))


def lift(trace: Trace, value: Any) -> _core.Node:
    """The node for a value, exactly: a float is the double that it is."""
    graph = trace.graph
    if isinstance(value, Tensor):
        if value.origin is trace:
            return value.node
        if value.origin.has_variables:
            raise TypeError("a traced value was kept from another query, and means nothing here")
        if id(node := value.node) not in trace.adopted:
            trace.adopted[id(node)] = node, graph.adopt(value.origin.graph, node)
        return trace.adopted[id(node)][1]
    if isinstance(value, float):
        return graph.number(value)
    if isinstance(value, bool | np.bool_):
        return as_condition(graph, graph.number(int(value)))
    if type(value) is int:
        return graph.fraction(value)
    if is_sympy(value):
        from abound._sympy import translate

        return lift(trace, translate(value, {}))
    if isinstance(value, Decimal | np.floating | Rational):
        return graph.fraction(to_fraction(value))
    return _lift_array(trace, value)


def is_sympy(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic | sympy.MatrixBase)


def to_fraction(number: Any) -> Fraction:
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    try:
        return Fraction(*number.as_integer_ratio())
    except (OverflowError, ValueError):
        raise Error(f"{number} is not a real number") from None


def _lift_array(trace: Trace, value: Any) -> _core.Node:
    graph = trace.graph
    if isinstance(value, list | tuple):
        # NumPy would round a large integer beside a float.
        if all(type(x) is float or (type(x) is int and abs(x) <= 2**53) for x in value):
            return graph.array(np.array(value, float), False)
        return _stack(trace, value, (len(value),))
    if isinstance(value, np.ma.MaskedArray):
        raise TypeError("a masked array has no value at some places: fill it first")
    array = np.asarray(value)
    kind = array.dtype.kind
    if kind not in "biufO" or (kind == "O" and array.ndim == 0 and array.item() is value):
        what = f"an array of {array.dtype}" if array.ndim else type(value).__name__
        raise TypeError(f"abound computes with real numbers, not with {what}")
    if array.ndim == 0:
        return lift(trace, array[()])
    is_long = kind in "iu" and array.size and max(-int(array.min()), int(array.max())) > 2**53
    if kind == "O" or is_long or array.dtype.itemsize > 8:
        return _stack(trace, list(array.ravel()), array.shape)
    node = graph.array(np.asarray(array, float, order="C"), False)
    return as_condition(graph, node) if kind == "b" else node


def _stack(trace: Trace, parts: Sequence[Any], shape: tuple[int, ...]) -> _core.Node:
    graph = trace.graph
    nodes = [lift(trace, part) for part in parts]
    shapes = {graph.shape(node) for node in nodes}
    if len(shapes) != 1:
        raise Error(f"an array needs elements of one shape, but these have {sorted(shapes)}")
    shape += shapes.pop()
    joined = graph.join([as_number(graph, node) for node in nodes])
    stacked = graph.gather(joined, np.arange(math.prod(shape)).reshape(shape))
    return as_condition(graph, stacked) if all(map(graph.is_condition, nodes)) else stacked
