"""One function for each query of the language."""

from collections.abc import Sequence
from typing import Any, cast

from abound import _core
from abound._arrays import Shape
from abound._distributions import Distribution
from abound._enclosure import Enclosure
from abound._regions import Region, centers_of, constant, is_nested_end, pair_of, region_of
from abound._result import Result
from abound._running import RUNNING_OPTIONS, execute, set_options
from abound._tracing import Subject


def _run(
    keyword: str,
    subject: Subject,
    regions: Sequence[tuple[Region, Shape]],
    options: dict[str, Any],
    distribution: Distribution | None = None,
) -> Result:
    shapes: list[Shape] = [()] if distribution else [shape for _, shape in regions]
    if not shapes and keyword not in ("prove", "print"):
        raise TypeError(
            f"{keyword} needs a region or a start for each of the function's parameters"
        )
    clauses = _core.Clauses(keyword, subject.text(len(shapes)))
    running = set_options(clauses, options)
    if keyword not in ("prove", "solve"):
        clauses.set_subject(subject.value(shapes, keyword not in ("bound", "print"), {}))
    elif claim := subject.conditions(subject.function, shapes):
        clauses.set_subject(claim)
    for function in subject.constraints:
        if conditions := subject.conditions(function, shapes):
            clauses.add_constraints(conditions)
    for region, _ in regions:
        clauses.add_region(*region)
    if distribution:
        clauses.set_distribution(distribution.name, [constant(x) for x in distribution.arguments])
    return execute(clauses.make(), **running)


def _nested_region(
    written: Any, earlier: Sequence[tuple[Region, Shape]], subject: Subject
) -> tuple[Region, Shape]:
    if not earlier:
        raise TypeError("the first parameter has none before it, so its limits are constants")
    ends = pair_of(written)
    fixed, shape = region_of([0 if is_nested_end(end) else end for end in ends])
    if shape:
        raise TypeError("a limit that is a function belongs to a scalar parameter")
    shapes = [own for _, own in earlier]
    lo, hi = (subject.end(e, shapes) if is_nested_end(e) else fixed[i] for i, e in enumerate(ends))
    return Region(cast(Any, lo), cast(Any, hi), None), ()


def _search(
    keyword: str, f: Any, regions: Sequence[Any], subject_to: Any, options: dict[str, Any]
) -> Result:
    subject = Subject(f, regions, subject_to)
    parts: list[tuple[Region, Shape]] = []
    for region in subject.regions:
        is_nested = keyword == "integrate" and any(map(is_nested_end, pair_of(region)))
        parts.append(_nested_region(region, parts, subject) if is_nested else region_of(region))
    return _run(keyword, subject, parts, options)


def bound(f: Any, *regions: Any, center: Any = None, **options: Any) -> Enclosure:
    """Polynomial upper and lower bounds on `f`, with one `(lo, hi)` for each of its parameters.

    Arrays as ends give a parameter their shape. `center` is where to expand, with one entry for
    each parameter if there are several. Options include `degree` (2), `method` and `precision`.
    """
    subject = Subject(f, regions)
    centers = centers_of(center, len(subject.regions))
    parts = [region_of(*each) for each in zip(subject.regions, centers, strict=True)]
    return cast(Enclosure, _run("bound", subject, parts, options))


def minimize(f: Any, *regions: Any, subject_to: Any = None, **options: Any) -> Result:
    """The global minimum of `f`: a bracket `value`, and a `point` whose value lies in it.

    `subject_to` is a function of the same parameters that gives a condition or a list of them.
    Under equations, `box` surrounds the point and holds one that meets them exactly.
    Options include `tol`, `rtol`, `within`, `precision`, `timeout`, `checkpoint` and `executor`.
    """
    return _search("minimize", f, regions, subject_to, options)


def maximize(f: Any, *regions: Any, subject_to: Any = None, **options: Any) -> Result:
    """The global maximum of `f`, as `minimize` finds the minimum."""
    return _search("maximize", f, regions, subject_to, options)


def range_(f: Any, *regions: Any, subject_to: Any = None, **options: Any) -> Result:
    """Brackets of the `minimum` and the `maximum` of `f`. It takes what `minimize` takes."""
    return _search("range", f, regions, subject_to, options)


def prove(claim: Any, *regions: Any, subject_to: Any = None, **options: Any) -> Result:
    """Whether a condition holds at every point that meets the hypotheses in `subject_to`.

    The `status` is proved, refuted with a `point`, or unknown. The result is true only if proved.
    """
    return _search("prove", claim, regions, subject_to, options)


def solve(equations: Any, *regions: Any, subject_to: Any = None, **options: Any) -> Result:
    """All `solutions` of as many equations as there are variables, each with a `box` and `unique`.

    `equations` is a function that gives one, such as `x**2 == 2`, or a list of them.
    Options include `tol`, `precision`, `timeout`, `checkpoint` and `executor`.
    """
    return _search("solve", equations, regions, subject_to, options)


def integrate(f: Any, *regions: Any, subject_to: Any = None, **options: Any) -> Result:
    """A bracket `value` of the integral of `f` over a box, or the part that `subject_to` selects.

    A limit may be infinite, or a function of all the parameters before its own, as in
    `integrate(f, (0, 1), (0, lambda x: x))`.
    Options include `tol`, `rtol`, `precision`, `timeout`, `cells` and `executor`.
    """
    return _search("integrate", f, regions, subject_to, options)


def jensen(f: Any, distribution: Distribution, **options: Any) -> Result:
    """Brackets of the `expectation` of f(X), and of the `gap` between that and f at the mean."""
    if not isinstance(distribution, Distribution):
        raise TypeError("jensen takes a distribution, such as abound.uniform(0, 1)")
    return _run("jensen", Subject(f, [distribution]), [], options, distribution)


def descend(f: Any, *starts: Any, **options: Any) -> Result:
    """Lowers `f` from a start for each parameter, by steps that need no learning rate.

    The result has the `losses` and the last `point`. Options include `steps`, `method` and
    `direction`.
    """
    centers = [constant(start) for start in starts]
    regions = [(Region(None, None, center), center.shape) for center in centers]
    return _run("descend", Subject(f, [None] * len(starts)), regions, options)


def print_(value: Any, **options: Any) -> Result:
    """A bracket `value` of an exact constant, such as `np.sqrt(abound.pi)`. It prints nothing."""
    return _run("print", Subject(value, []), [], options)


def run(program: str, /, **constants: Any) -> list[Result]:
    """Runs the text of a program, and gives one result for each query.

    Each keyword defines a constant for it, except `engine`, `threads`, `progress` and an
    `executor`, which serves the queries that can use one.
    """
    if not isinstance(program, str):
        raise TypeError("run takes the text of a program; for a file, pass path.read_text()")
    is_executor = constants.get("executor") is None or hasattr(constants["executor"], "submit")
    executor = constants.pop("executor", None) if is_executor else None
    names = set(RUNNING_OPTIONS) - {"executor"}
    running = {name: constants.pop(name) for name in names & constants.keys()}
    functions = [(name, constant(value)) for name, value in constants.items()]
    return [
        execute(query, executor=executor if query.takes_executor else None, **running)
        for query in _core.read_program(program, functions)
    ]
