"""Bounds that are compiled once, and then take arrays of regions."""

import functools
import math
from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np

from abound import _core
from abound._arrays import Floats, Shape, batch_of, doubles, flat_batch
from abound._enclosure import Bounds, Enclosure, Polynomials
from abound._errors import Error
from abound._interval import Interval, plain
from abound._regions import Open, centers_of, constant, pair_of, region_of
from abound._running import execute, set_options, setup_of
from abound._tracing import Subject


def _shape(written: Any) -> Shape:
    shape = (written,) if isinstance(written, int) else tuple(written)
    if not all(isinstance(extent, int | np.integer) and extent > 0 for extent in shape):
        raise Error(f"{written!r} is not the shape of an array with elements")
    return tuple(map(int, shape))


class Kernel:
    """What `abound.kernel` gives. Several threads may call it at once."""

    __module__ = "abound"

    def __init__(
        self, f: Any, shapes: Sequence[Any] | None, given: Any, options: dict[str, Any]
    ) -> None:
        given = (
            given
            if isinstance(given, Mapping)
            else dict.fromkeys([given] if isinstance(given, str) else given, ())
        )
        self._given = {name: _shape(shape) for name, shape in given.items()}
        if taken := self._given.keys() & {"center", "out"}:
            raise TypeError(f"{min(taken)} is an option of each call, and cannot name a parameter")
        self._subject = Subject(f, [None], given=list(self._given))
        self._shapes = None if shapes is None else [_shape(shape) for shape in shapes]
        self._options = options
        self._running = set_options(_core.Clauses("kernel", ""), options)
        self._running.pop("progress", None)
        if self._running.pop("executor", None) is not None:
            raise Error("kernel cannot run on an executor")
        self._queries: dict[int, _core.Query] = {}
        self._codes: dict[tuple[int, bool], _core.Code] = {}
        if self._shapes is not None:
            self._query(len(self._shapes))

    def __repr__(self) -> str:
        return f"<abound.Kernel of {getattr(self._subject.function, '__name__', 'a function')}>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_queries": {}, "_codes": {}}

    def _query(self, count: int) -> _core.Query:
        """Without `shapes`, only a call tells how many parameters the function has."""
        if count not in self._queries:
            shapes = [()] * count if self._shapes is None else self._shapes
            if count == 0 or len(shapes) != count:
                raise TypeError("a kernel needs one region for each of its function's parameters")
            clauses = _core.Clauses("kernel", self._subject.text(count))
            set_options(clauses, self._options)
            clauses.set_subject(self._subject.value(shapes, False, self._given))
            self._queries[count] = clauses.make()
        return self._queries[count]

    def _code(self, count: int, has_ranges: bool) -> _core.Code:
        if (count, has_ranges) not in self._codes:
            code = _core.Code(self._query(count), has_ranges, setup_of(**self._running))
            self._codes[count, has_ranges] = code
        return self._codes[count, has_ranges]

    def _given_values(self, given: Mapping[str, Any]) -> list[Any]:
        if given.keys() != self._given.keys():
            raise TypeError(f"the kernel is given {list(self._given)}, not {list(given)}")
        return [given[name] for name in self._given]

    def __call__(
        self, /, *regions: Any, center: Any = None, out: "Enclosures | None" = None, **given: Any
    ) -> "Enclosures":
        """Bounds the function on many regions, with one `(lo, hi)` of doubles for each parameter.

        The leading axes of the ends and centers, before a parameter's own, broadcast to the batch.
        The given parameters are the same for all of it. `out` is an earlier result to overwrite,
        which saves allocating its memory.
        """
        if not isinstance(out, Enclosures | None):
            raise TypeError("out is an earlier result of a kernel")
        query = self._query(len(regions))
        shapes = [shape for _, shape in query.variables]
        pairs = [pair_of(region) for region in regions]
        if any(isinstance(end, Open) for pair in pairs for end in pair):
            raise TypeError("arrays of regions are closed; abound.call takes open ends")
        lo, hi = ([doubles(pair[end], "a kernel's ends") for pair in pairs] for end in (0, 1))
        written = centers_of(center, len(regions))
        if center is not None and any(each is None for each in written):
            raise TypeError("center needs a value for every parameter, or for none")
        centers = [] if center is None else [doubles(each, "centers") for each in written]
        batch = batch_of(lo + hi + centers, shapes * (2 if center is None else 3))

        def by_case(values: list[Floats]) -> list[Floats]:
            return [
                np.broadcast_to(value, batch + shape).reshape(math.prod(batch), math.prod(shape))
                for value, shape in zip(values, shapes, strict=False)
            ]

        cases = _core.Regions(by_case(lo), by_case(hi), by_case(centers))
        values = [doubles(each, "given values") for each in self._given_values(given)]
        if batch_of(values, list(self._given.values())) != ():
            raise Error("all regions share the given values, which must have their own shapes")
        flat = flat_batch(values, list(self._given.values()), ()) if values else np.empty(0)
        result = Enclosures() if out is None else out
        # The ends may be views of the results that `out` holds, and are read again later.
        room = vars(result).get("_results")
        if room is not None and any(np.may_share_memory(room, x) for x in lo + hi + centers):
            del result._results
        result._fill(self, query, batch, cases, np.array(flat).reshape(-1, 1))
        return result


class Enclosures(Bounds):
    """A kernel's bounds on a batch of regions. Each array starts with the axes of the batch.

    It refers to the arrays that the kernel was called with, so those must stay as they are.
    """

    __module__ = "abound"

    def _fill(
        self, source: Kernel, query: _core.Query, batch: Shape, cases: _core.Regions, given: Floats
    ) -> None:
        earlier = vars(self).get("_results")
        vars(self).clear()
        self._source, self._cases, self._given = source, cases, given
        self._shapes = [shape for _, shape in query.variables]
        self.batch, self.shape = batch, query.shape
        code, self._results, defined = self._evaluate(False, earlier)
        self.degree = code.degree
        self.engine = "jit" if code.is_compiled else "interp"
        self.defined = plain(defined.reshape(batch))
        """Where the function is proven to have a value on the whole region."""
        factors = code.terms
        ends = Interval(*(self._batch_first(end, len(factors)) for end in self._results))
        variables = sum(map(math.prod, self._shapes))
        self.terms = self._in_doubles = Polynomials(factors, variables, self.degree, ends)

    def _evaluate(
        self, has_ranges: bool, room: Floats | None = None
    ) -> tuple[_core.Code, Floats, Any]:
        code, count = self._source._code(len(self._shapes), has_ranges), math.prod(self.batch)
        shape = (2, code.rows, count)
        results = room if room is not None and room.shape == shape else np.empty(shape)
        defined = np.empty(count, bool)
        setup = setup_of(**self._source._running)
        code.run(self._cases, self._given, results[0], results[1], defined, setup)
        return code, results, defined

    @functools.cached_property
    def _boxes(self) -> Floats:
        variables = sum(map(math.prod, self._shapes))
        boxes = np.empty((3, variables, math.prod(self.batch)))
        self._cases.copy_all(*boxes)
        return boxes.reshape(3, variables, *self.batch)

    def _lo_hi_center(self) -> Floats:
        return self._boxes

    def _batch_first(self, rows: Floats, *last: int) -> Floats:
        own = len(self.shape) + len(last)
        array = rows.reshape(self.shape + last + self.batch)
        return np.moveaxis(array, range(own), range(-own, 0))

    @property
    def center(self) -> tuple[Any, ...]:
        """One array for each parameter."""
        parts = np.split(
            self._boxes[2], np.cumsum([math.prod(shape) for shape in self._shapes])[:-1]
        )
        return tuple(
            plain(np.moveaxis(part, 0, -1).reshape(self.batch + shape))
            for part, shape in zip(parts, self._shapes, strict=True)
        )

    @functools.cached_property
    def range(self) -> Interval:
        """Holds the function's values on each region. It takes a second evaluation."""
        _, results, _ = self._evaluate(True)
        return Interval(
            *(plain(self._batch_first(end[-math.prod(self.shape) :])) for end in results)
        )

    def __repr__(self) -> str:
        return f"<abound.Enclosures of degree {self.degree} on regions of shape {self.batch}>"

    def __getstate__(self) -> dict[str, Any]:
        return (
            vars(self)
            | {"range": self.range, "_boxes": self._boxes}
            | dict.fromkeys(("_source", "_cases", "_results"))
        )


def kernel(
    f: Any, *, shapes: Sequence[Any] | None = None, given: Any = (), **options: Any
) -> Kernel:
    """Compiles `bound` for a function whose regions come later, many at a time.

    `shapes` has the shape of each parameter, if they are not all scalars. `given` names keyword
    parameters that are not variables but numbers of each call, or maps those names to shapes.
    Options include `degree` (2) and `method`.
    """
    return Kernel(f, shapes, given, options)


def call(k: Kernel, /, *regions: Any, center: Any = None, **given: Any) -> Enclosure:
    """What `bound` would give on one region, by a kernel. It takes any exact numbers."""
    query = k._query(len(regions))
    clauses = _core.Clauses("call", "")
    values = zip(k._given_values(given), k._given.values(), strict=True)
    clauses.set_kernel(query, [constant(value, shape) for value, shape in values])
    centers = centers_of(center, len(regions))
    for region, middle, (_, shape) in zip(regions, centers, query.variables, strict=True):
        clauses.add_region(*region_of(region, middle, shape)[0])
    return cast(Enclosure, execute(clauses.make(), **k._running))
