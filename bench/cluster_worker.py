"""Runs the query on standard input, and prints its figures: alone, on Dask, or in a simulation."""

import heapq
import json
import sys
import time
from typing import Any

import abound
from abound import _core
from abound._executors import Tasks
from abound._worker import Missing, Slice, work_on

# What the simulation takes a task to cost. The first two are about Dask's on one machine.
ROUND_TRIP_SECONDS, SCHEDULING_SECONDS, BYTES_PER_SECOND = 0.01, 0.003, 1e9


class SimulatedCluster(Tasks):
    """Runs each task at once, and holds its reply back until its time has come on a virtual clock.

    The search, its tasks and the caller's own time between them are real. Each box is taken to be
    `dearer` times as dear as it is, which stands for a longer search with the same tree.
    """

    def __init__(self, workers: int, dearer: float) -> None:
        self._count, self._dearer = workers, dearer
        self._replies: list[tuple[float, int, bytes, float]] = []
        self._left_at = time.perf_counter()
        self.now = self.worked = self.in_transit = self.caller_busy = 0.0

    def _charge_caller(self, seconds: float) -> None:
        self.now += seconds
        self.caller_busy += seconds

    def _enter(self) -> None:
        # Until it lends, the caller bounds the boxes itself.
        spent = time.perf_counter() - self._left_at
        self._charge_caller(spent if self.worked else spent * self._dearer)

    def workers(self) -> int:
        return self._count

    def submit(self, ticket: int, brief: _core.Brief, part: bytes, seconds: float) -> None:
        self._enter()
        parcels = {name: brief.parcel(name) for name in brief.names()}
        job = Slice(
            _core.version, b"", "auto", brief.names(), parcels, part, seconds / self._dearer
        )
        answer = work_on(job)
        assert not isinstance(answer, Missing)
        reply, spent = answer[0], answer[1] * self._dearer
        self._charge_caller(SCHEDULING_SECONDS + (len(part) + len(reply)) / BYTES_PER_SECOND)
        self.worked += spent
        self.in_transit += ROUND_TRIP_SECONDS
        heapq.heappush(self._replies, (self.now + ROUND_TRIP_SECONDS + spent, ticket, reply, spent))
        self._left_at = time.perf_counter()

    def withdraw(self, ticket: int) -> None:
        pass

    def next_reply(self, seconds: float) -> tuple[int, bytes, float] | None:
        self._enter()
        found = None
        if self._replies and (seconds > 0 or self._replies[0][0] <= self.now):
            due, ticket, reply, spent = heapq.heappop(self._replies)
            self.now, found = max(self.now, due), (ticket, reply, spent)
        self._left_at = time.perf_counter()
        return found


def figures(query: str, executor: Any = None) -> dict[str, Any]:
    (result,) = abound.run(f"{query}, timeout=3600, memory=8", threads=1, executor=executor)
    answer = len(result.solutions) if result.query == "solve" else list(result.value)
    work = result.cells if result.query == "integrate" else result.boxes
    return {"status": result.status, "answer": answer, "seconds": result.seconds, "work": work}


def on_dask(query: str) -> dict[str, Any]:
    import dask
    from distributed import Client

    # Dask's watch over itself takes a tenth of the two processors that it shares with the workers.
    dask.config.set(
        {
            "distributed.worker.profile.enabled": False,
            "distributed.admin.tick.interval": "1s",
            "distributed.admin.system-monitor.interval": "5s",
        }
    )
    options = {"host": "127.0.0.1", "dashboard_address": None}
    with Client(n_workers=2, threads_per_worker=1, **options) as client:
        client.run(lambda: abound.__version__)
        return figures(query, client)


def simulated(query: str, workers: int, dearer: float) -> dict[str, Any]:
    cluster = SimulatedCluster(workers, dearer)
    found = figures(query, cluster)
    available = workers * cluster.now
    return found | {
        "seconds": cluster.now,
        "working": cluster.worked / available,
        "in transit": cluster.in_transit / available,
        "caller busy": cluster.caller_busy / cluster.now,
    }


if __name__ == "__main__":
    text = sys.stdin.read()
    match sys.argv[1:]:
        case ["alone"]:
            print(json.dumps(figures(text)))
        case ["dask"]:
            print(json.dumps(on_dask(text)))
        case ["simulated", count, factor]:
            print(json.dumps(simulated(text, int(count), float(factor))))
