"""What runs on an executor's workers. They keep compiled problems, and no part of any search."""

import dataclasses
import functools
import threading
import time

from abound import _core
from abound._errors import Error

# Of one thread. Older ones are dropped, and sent again if they are needed after all.
_RUNS_KEPT, _PROBLEMS_KEPT = 4, 256


@dataclasses.dataclass(frozen=True)
class Slice:
    version: str
    run: bytes  # Tells one query from another.
    engine: str
    names: list[bytes]  # Of the problem, and then of its tensors.
    parcels: dict[bytes, bytes]
    part: bytes
    seconds: float


@dataclasses.dataclass(frozen=True)
class Missing:
    names: list[bytes]


@dataclasses.dataclass
class _Run:
    tensors: dict[bytes, _core.Data] = dataclasses.field(default_factory=dict)
    workers: dict[bytes, _core.Worker] = dataclasses.field(default_factory=dict)


class _Kept(threading.local):
    def __init__(self) -> None:
        self.run = functools.lru_cache(_RUNS_KEPT)(lambda _: _Run())


_kept = _Kept()


def work_on(job: Slice) -> tuple[bytes, float] | Missing:
    """The part's new state, and the seconds that it took. It may be called any number of times."""
    if job.version != _core.version:
        raise Error(f"a worker has abound {_core.version}, but the search has {job.version}")
    run = _kept.run(job.run)
    problem, *tensors = job.names
    if problem not in run.workers:
        for name in set(tensors) & (job.parcels.keys() - run.tensors.keys()):
            run.tensors[name] = _core.Data(job.parcels[name])
        if missing := [n for n in job.names if n not in job.parcels and n not in run.tensors]:
            return Missing(missing)
        if len(run.workers) == _PROBLEMS_KEPT:
            del run.workers[next(iter(run.workers))]
        named = [(name, run.tensors[name]) for name in tensors]
        run.workers[problem] = _core.Worker(job.parcels[problem], named, job.engine)
    # One that fails midway is not kept.
    worker = run.workers.pop(problem)
    start = time.perf_counter()
    reply = worker.work(job.part, job.seconds)
    run.workers[problem] = worker
    return reply, time.perf_counter() - start
