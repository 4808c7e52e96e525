"""Runs a query: its options, its progress, its warnings and its files."""

import io
import os
import threading
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from abound import _core, _progress
from abound._enclosure import Enclosure
from abound._errors import DomainWarning, warn
from abound._files import Checkpoint, write_whole
from abound._result import Result, by_parameter
from abound._tensor import to_fraction

RUNNING_OPTIONS = ("engine", "threads", "progress", "executor")


def set_options(clauses: _core.Clauses, options: dict[str, Any]) -> dict[str, Any]:
    """Hands over the options of the query itself, and returns those of how to run it."""
    for name, value in options.items():
        if name in RUNNING_OPTIONS or value is None:
            continue
        if isinstance(value, os.PathLike):
            value = os.fspath(value)
        elif isinstance(value, bool | np.bool_):
            value = bool(value)
        elif isinstance(value, Real | Decimal) and value == value and abs(value) != np.inf:
            value = to_fraction(value)
        clauses.set_option(name, value)
    return {name: options[name] for name in RUNNING_OPTIONS if name in options}


def setup_of(
    engine: str = "auto", threads: int | None = None, progress: Any = None, picture: bool = False
) -> _core.Setup:
    if not isinstance(engine, str) or not isinstance(threads, int | None):
        raise TypeError("engine is a string, and threads an integer")
    is_main_thread = threading.current_thread() is threading.main_thread()
    return _core.Setup(engine, threads or 0, picture, is_main_thread, progress)


def _save_point(native: _core.Result, result: Result, query: _core.Query) -> None:
    import zipfile

    result.point = by_parameter(native.last_point()[1].tolist(), query.variables)
    archive = io.BytesIO()
    # np.savez would take a parameter called `file` for its own.
    with zipfile.ZipFile(archive, "w") as members:
        for (name, _), value in zip(query.variables, result.point, strict=True):
            with members.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, value)
    write_whole(query.save, archive.getvalue())


def _tasks_of(executor: Any, engine: str) -> object:
    from abound._executors import Tasks

    return executor if isinstance(executor, Tasks) else Tasks(executor, engine)


def execute(
    query: _core.Query,
    engine: str = "auto",
    threads: int | None = None,
    progress: Any = None,
    executor: Any = None,
) -> Result:
    for message in query.warnings:
        warn(message)
    for path in filter(None, (query.plot, query.save, query.checkpoint)):
        if not os.access(os.path.dirname(path) or ".", os.W_OK):
            raise OSError(f"cannot write {path!r}")
    checkpoint = Checkpoint(query.checkpoint) if query.checkpoint else None
    tasks = None if executor is None else _tasks_of(executor, engine)
    bar = None
    if progress is True or (progress is None and _progress.has_reader()):
        progress = bar = _progress.ProgressBar(query.timeout, query.unit_of_work)
    has_picture = bool(query.plot) or _progress.in_notebook()
    try:
        setup = setup_of(engine, threads, progress or None, has_picture)
        native = _core.run(query, setup, checkpoint, tasks)
    finally:
        if bar:
            bar.close()
    parameters = query.variables
    result = (
        Enclosure(native, parameters)
        if native.is_enclosure
        else Result(native, parameters, has_picture)
    )
    if query.save:
        _save_point(native, result, query)
    if query.plot:
        write_whole(query.plot, native.svg().encode())
    if failure := native.failure_to_save():
        warn(failure)
    if not result.defined and (warning := native.warning()):
        warn(warning, DomainWarning)
    return result
