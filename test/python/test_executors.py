"""Searches on executors: a real Dask cluster, the standard pools, and some that misbehave."""

import concurrent.futures as futures
import multiprocessing
import os
import signal
import threading
import time

import numpy as np
import pytest
from distributed import Client

import abound


def eggholder(x):
    a, b = x[:-1], x[1:] + 47
    return -np.sum(b * np.sin(np.sqrt(abs(b + a / 2))) + a * np.sin(np.sqrt(abs(a - b))))


def waves(x):
    return [np.sin(9 * x[:-1]) + x[1:] / 8 == np.cos(7 * x[1:]), np.sin(3 * np.sum(x)) == 0.3]


def cube(n, size=512):
    return np.full(n, -size), size


QUERIES = {
    "minimize": lambda **o: abound.minimize(eggholder, cube(5), **o),
    "maximize": lambda **o: abound.maximize(
        eggholder, cube(5), subject_to=lambda x: np.sum(x**2) == 500_000, tol=1e-6, **o
    ),
    "range": lambda **o: abound.range(eggholder, cube(5), **o),
    "proved": lambda **o: abound.prove(lambda x: eggholder(x) > -3720, cube(5), **o),
    "solve": lambda **o: abound.solve(waves, cube(4, 1.25), **o),
    "integrate": lambda **o: abound.integrate(
        lambda x: np.sin(x) ** 2, (0, 600_000 * abound.pi), tol=1e-7, **o
    ),
    "kink": lambda **o: abound.integrate(
        lambda x, y: abs(x - y) * np.exp(x), (0, 1), (0, 1), tol=3e-9, **o
    ),
    "long numbers": lambda **o: abound.minimize(
        eggholder, (np.full(3, 400), 163 * abound.pi), tol=1e-25, precision=128, **o
    ),
}


class Watched(futures.Executor):
    """Passes tasks on, and lets `meddle` decide what becomes of each."""

    num_workers = 2

    def __init__(self, inner, meddle=lambda number, send: send()):
        self.inner, self.meddle, self.jobs = inner, meddle, []

    def submit(self, function, job):
        self.jobs.append(job)
        return self.meddle(len(self.jobs), lambda: self.inner.submit(function, job))


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None}
    with Client(n_workers=2, threads_per_worker=1, **options) as started:
        yield started


@pytest.fixture(scope="module")
def threads():
    with futures.ThreadPoolExecutor(2) as pool:
        yield pool


@pytest.fixture(scope="module")
def alone():
    known = {}
    return lambda name: known.get(name) or known.setdefault(name, QUERIES[name](threads=1))


def assert_agree(result, truth):
    for name in ("value", "minimum", "maximum", "margin"):
        if hasattr(truth, name):
            (a, b), (c, d) = getattr(result, name), getattr(truth, name)
            assert a <= d and c <= b


def assert_same(result, truth):
    assert result.status == truth.status and truth.success
    assert_agree(result, truth)
    if truth.query == "solve":
        for found, known in zip(result.solutions, truth.solutions, strict=True):
            assert found.unique and np.allclose(found.point, known.point, atol=1e-8, rtol=0)


@pytest.mark.parametrize("name", QUERIES)
def test_a_dask_cluster_gives_the_same_answer(client, alone, name):
    watched = Watched(client.get_executor(pure=False))
    assert_same(QUERIES[name](executor=watched), alone(name))
    assert watched.jobs


def test_a_worker_may_be_killed_in_the_middle_of_a_search(client):
    def kill_one_at_work(*_):
        if killed or not (busy := [name for name, tasks in client.processing().items() if tasks]):
            return
        killed.append(processes[busy[0]])
        os.kill(killed[0], signal.SIGKILL)

    killed, processes = [], client.run(os.getpid)
    result = abound.minimize(eggholder, cube(6), executor=client, progress=kill_one_at_work)
    assert killed and result.status == "ok"
    assert result.value.lo <= -4625.1447736 and result.value.hi >= -4625.1447737
    client.wait_for_workers(2)


@pytest.mark.parametrize("start", ["spawn", "fork"])
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_pool_of_processes_serves(alone, start):
    with futures.ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        assert_same(QUERIES["minimize"](executor=pool), alone("minimize"))


@pytest.mark.parametrize("name", ["minimize", "solve", "integrate"])
def test_a_repeated_task_counts_once(threads, alone, name):
    class Echo(futures.Future):
        def add_done_callback(self, callback):
            super().add_done_callback(callback)
            super().add_done_callback(callback)

    def twice(_, send):
        echo = Echo()
        echo.set_running_or_notify_cancel()
        send().result()
        send().add_done_callback(lambda done: echo.set_result(done.result()))
        return echo

    result = QUERIES[name](executor=Watched(threads, twice))
    assert_same(result, alone(name))
    unit = "cells" if name == "integrate" else "boxes"
    assert getattr(result, unit) < 1.5 * getattr(alone(name), unit)


@pytest.mark.parametrize("name", ["minimize", "proved", "solve", "integrate"])
def test_a_lost_task_loses_no_box(threads, alone, tmp_path, name):
    lossy = Watched(threads, lambda number, send: futures.Future() if number == 1 else send())
    saving = {} if name == "integrate" else {"checkpoint": tmp_path / "search"}
    seconds = 0.5
    while not lossy.jobs:
        result = QUERIES[name](executor=lossy, timeout=seconds, **saving)
        seconds *= 2
    assert result.reason == "timeout"
    assert_agree(result, alone(name))
    for known in getattr(alone(name), "solutions", []):
        (x,) = known.point
        boxes = (each.box[0] for each in result.solutions)
        assert any(np.all((lo - 1e-9 <= x) & (x <= hi + 1e-9)) for lo, hi in boxes)
    if saving:
        assert_same(QUERIES[name](**saving), alone(name))


def test_a_failure_is_raised_after_the_search_is_saved(threads, alone, tmp_path):
    def fail_later(number, send):
        return threads.submit(lambda: 1 / 0) if number == 4 else send()

    with pytest.raises(ZeroDivisionError):
        QUERIES["minimize"](executor=Watched(threads, fail_later), checkpoint=tmp_path / "search")
    result = QUERIES["minimize"](checkpoint=tmp_path / "search", trace=True)
    assert result.resumed and result.trace[0]["boxes"] > 1000
    assert_same(result, alone("minimize"))


@pytest.mark.parametrize("on_executor", [False, True])
def test_ctrl_c_saves_the_search(threads, tmp_path, on_executor):
    def search(**options):
        return abound.minimize(eggholder, cube(12), checkpoint=tmp_path / "search", **options)

    def interrupt_soon(boxes, *_):
        if boxes > 10_000 and not seen:
            seen.append(boxes)
            threading.Timer(0.01, os.kill, (os.getpid(), signal.SIGINT)).start()

    seen = []
    with pytest.raises(KeyboardInterrupt):
        search(executor=threads if on_executor else None, progress=interrupt_soon)
        time.sleep(1)
    assert search(timeout=0.5, trace=True).trace[0]["boxes"] >= seen[0]


def test_large_data_goes_to_a_worker_once():
    weights = np.random.default_rng(0).uniform(1, 30, (20, 5000))
    with futures.ThreadPoolExecutor(1) as pool:
        watched = Watched(pool)
        watched.num_workers = 1
        seconds = 1
        while len({job.names[0] for job in watched.jobs}) < 2:
            watched.jobs.clear()
            abound.range(
                lambda x: np.sum(np.sin(x @ weights)),
                cube(20, 9),
                executor=watched,
                timeout=seconds,
            )
            seconds *= 2
    sent = sum(len(parcel) for job in watched.jobs for parcel in job.parcels.values())
    assert weights.nbytes < sent < 1.5 * weights.nbytes


def test_a_program_uses_it_where_it_can(threads):
    results = abound.run("print 2\nminimize x for x in [1, 2]", executor=threads)
    assert [tuple(result.value) for result in results] == [(2, 2), (1, 1)]
    assert tuple(abound.run("print executor", executor=3)[0].value) == (3, 3)


def test_what_cannot_use_one_says_so(threads):
    with pytest.raises(abound.Error, match="bound cannot run on an executor"):
        abound.bound(np.exp, (0, 1), executor=threads)
    with pytest.raises(abound.Error, match="kernel cannot run on an executor"):
        abound.kernel(np.exp, executor=threads)
    with pytest.raises(abound.Error, match="grid cannot run on an executor"):
        abound.integrate(np.exp, (0, 1), cells=4, executor=threads)
    with pytest.raises(TypeError, match="Dask client"):
        abound.minimize(np.exp, (0, 1), executor=2)


def test_a_checkpoint_of_another_problem_is_refused(tmp_path):
    file = tmp_path / "search"
    assert not abound.minimize(np.exp, (0, 1), checkpoint=file).resumed
    before = file.read_bytes()
    with pytest.raises(abound.Error, match="another problem"):
        abound.minimize(np.exp, (0, 2), checkpoint=file)
    with pytest.raises(abound.Error, match="regular file"):
        abound.minimize(np.exp, (0, 1), checkpoint=tmp_path)
    assert file.read_bytes() == before


def test_a_save_that_fails_is_a_warning(tmp_path, monkeypatch):
    def no_room(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", no_room)
    with pytest.warns(UserWarning, match="No space left"):
        assert abound.minimize(np.exp, (0, 1), checkpoint=tmp_path / "search").value.lo == 1
    assert not list(tmp_path.iterdir())
