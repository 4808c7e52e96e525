"""Hands the slices of a search to a Dask client or a concurrent.futures executor.

A task names the parcels that it needs, the problem and each of its tensors, and carries none of
them. A worker that lacks some says so, and the task is sent again with those. That takes large data
to each worker once, with no means of addressing one.
"""

import contextlib
import dataclasses
import os
import queue
import time
import uuid
import warnings
from concurrent.futures import Future
from typing import Any

from abound import _core
from abound._worker import Missing, Slice, work_on

# A cluster may grow or shrink, and to ask is a round trip.
_SECONDS_BETWEEN_COUNTS = 1.0


def _count_workers(executor: Any) -> int:
    client = getattr(executor, "_client", executor)
    if hasattr(client, "nthreads"):
        return sum(client.nthreads().values())
    # The first is mpi4py's, and the second that of the standard library's pools.
    count = getattr(executor, "num_workers", None) or getattr(executor, "_max_workers", None)
    return int(count or os.cpu_count() or 1)


@dataclasses.dataclass
class _Task:
    brief: _core.Brief
    slice: Slice
    future: Future[Any] | None = None


class Tasks:
    """One query's use of an executor. The search calls these methods, from one thread at a time."""

    def __init__(self, executor: Any, engine: str) -> None:
        if not hasattr(executor, "submit"):
            raise TypeError("executor is a Dask client or a concurrent.futures.Executor")
        is_dask = hasattr(executor, "get_executor")
        self._executor = executor.get_executor(pure=False) if is_dask else executor
        self._engine, self._run = engine, uuid.uuid4().bytes
        self._open: dict[int, _Task] = {}
        self._done: queue.SimpleQueue[tuple[int, Future[Any]]] = queue.SimpleQueue()
        self._workers, self._next_count = 0, 0.0

    def workers(self) -> int:
        if time.monotonic() >= self._next_count:
            self._workers = _count_workers(self._executor)
            self._next_count = time.monotonic() + _SECONDS_BETWEEN_COUNTS
        return self._workers

    def submit(self, ticket: int, brief: _core.Brief, part: bytes, seconds: float) -> None:
        job = Slice(_core.version, self._run, self._engine, brief.names(), {}, part, seconds)
        self._open[ticket] = _Task(brief, job)
        self._send(ticket)

    def withdraw(self, ticket: int) -> None:
        task = self._open.pop(ticket, None)
        if task and task.future:
            task.future.cancel()

    def next_reply(self, seconds: float) -> tuple[int, bytes, float] | None:
        """Raises what a task raised, or what the executor did when it gave one up."""
        with contextlib.suppress(queue.Empty):
            while True:
                ticket, future = self._done.get(timeout=seconds)
                task = self._open.get(ticket)
                if task is None or task.future is not future:
                    continue
                answer = future.result()
                if not isinstance(answer, Missing):
                    del self._open[ticket]
                    return ticket, *answer
                parcels = {name: task.brief.parcel(name) for name in answer.names}
                task.slice = dataclasses.replace(task.slice, parcels=task.slice.parcels | parcels)
                self._send(ticket)
        return None

    def _send(self, ticket: int) -> None:
        task = self._open[ticket]
        with warnings.catch_warnings():
            # Dask advises scattering, but scattered data is lost with the worker that holds it.
            warnings.filterwarnings("ignore", "Sending large graph")
            task.future = future = self._executor.submit(work_on, task.slice)
        future.add_done_callback(lambda done: self._done.put((ticket, done)))
