"""Calls a function with stand-ins, and keeps what it computed."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from abound import _core
from abound._arrays import Shape
from abound._tensor import Tensor, Trace, as_number, is_sympy, lift


class Subject:
    """A query's function and constraints, be they Python functions or SymPy expressions."""

    def __init__(
        self,
        function: Any,
        regions: Sequence[Any],
        subject_to: Any = None,
        given: Sequence[str] = (),
    ) -> None:
        written = [] if subject_to is None else subject_to
        parts = [function, *(written if isinstance(written, list | tuple) else [written])]
        self.regions = list(regions)
        self._symbols: list[Any] = []
        self._names: list[str] | None = None
        self._text: str | None = None
        if any(map(is_sympy, parts)):
            parts = self._from_sympy(parts, given)
        # A claim about constants needs no function around it.
        if not self.regions and not callable(parts[0]):
            parts[0] = lambda: function
        if not all(map(callable, parts)):
            raise TypeError(
                "a query takes a function, such as lambda x: x**2, or a SymPy expression"
            )
        self.function: Callable[..., Any] = parts[0]
        self.constraints: list[Callable[..., Any]] = parts[1:]

    def _from_sympy(self, parts: list[Any], given: Sequence[str]) -> list[Any]:
        from abound import _sympy

        if all(isinstance(r, tuple | list) and len(r) == 3 for r in self.regions) and self.regions:
            symbols = [region[0] for region in self.regions]
            self.regions = [region[1:] for region in self.regions]
            parts = [_sympy.in_order_of(part, symbols) for part in parts]
        else:
            free = _sympy.symbols_of(*filter(is_sympy, parts))
            symbols = [symbol for symbol in free if str(symbol) not in given]
        self._symbols = symbols
        self._names = [str(symbol) for symbol in symbols]
        self._text = str(parts[0]) if is_sympy(parts[0]) else None
        return [_sympy.as_function(part, symbols) if is_sympy(part) else part for part in parts]

    def names(self, count: int) -> list[str]:
        code = getattr(self.function, "__code__", None)
        names = self._names or (list(code.co_varnames[: code.co_argcount]) if code else [])
        names = names[1:] if hasattr(self.function, "__self__") else names
        if len(names) >= count:
            return names[:count]
        return list("xyz"[:count]) if count <= 3 else [f"x{i}" for i in range(count)]

    def text(self, count: int) -> str:
        """How results call the function."""
        name = getattr(self.function, "__name__", "f")
        return (
            self._text or f"{name if name.isidentifier() else 'f'}({', '.join(self.names(count))})"
        )

    def _traced(
        self,
        function: Callable[..., Any],
        shapes: Sequence[Shape],
        given: Mapping[str, Shape],
        finish: Callable[[Trace, Any], list[_core.Node]],
    ) -> _core.Function | None:
        trace = Trace(has_variables=True)
        graph = trace.graph
        named = zip(self.names(len(shapes)), shapes, strict=True)
        variables = [Tensor(trace, graph.variable(name, shape)) for name, shape in named]
        keywords = {name: Tensor(trace, graph.given(name, shape)) for name, shape in given.items()}
        try:
            value = function(*variables, **keywords)
            if value is None:
                raise TypeError("the function returned None")
            results = finish(trace, value)
        finally:
            trace.is_open = False
        return graph.finish(results) if results else None

    def value(
        self, shapes: Sequence[Shape], is_scalar: bool, given: Mapping[str, Shape], of: Any = None
    ) -> _core.Function:
        def finish(trace: Trace, value: Any) -> list[_core.Node]:
            result = Tensor(trace, as_number(trace.graph, lift(trace, value)))
            if is_scalar and result.shape:
                if result.size != 1:
                    raise ValueError(
                        f"the function must give a scalar, not the shape {result.shape}"
                    )
                result = result.reshape(())
            return [result.node]

        function = self._traced(of or self.function, shapes, given, finish)
        assert function is not None
        return function

    def end(self, limit: Any, earlier: Sequence[Shape]) -> _core.Function:
        """A limit of integration, as a function of the parameters before its own."""
        if is_sympy(limit):
            from abound import _sympy

            limit = _sympy.as_function(limit, self._symbols[: len(earlier)])
        return self.value(earlier, True, {}, limit)

    def conditions(
        self, function: Callable[..., Any], shapes: Sequence[Shape]
    ) -> _core.Function | None:
        """None if the function gives an empty list."""

        def finish(trace: Trace, value: Any) -> list[_core.Node]:
            parts = value if isinstance(value, list | tuple) else [value]
            nodes = [lift(trace, part) for part in parts]
            if not all(map(trace.graph.is_condition, nodes)):
                raise TypeError("a claim or a constraint is a comparison, such as f(x) >= 0")
            return nodes

        return self._traced(function, shapes, {}, finish)
