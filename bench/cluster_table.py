"""Long searches on two Dask workers beside one thread, and on simulated clusters."""

import json
from pathlib import Path
from typing import Any

from harness import Options, Row, Table, WrongAnswer, output_of
from problems.long_searches import SEARCHES

SIMULATED_WORKERS = (16, 64, 256)
# A search of half a minute then stands for one of about an hour.
DEARER = 120


def ask(build: Path, name: str, *how: object, alone: dict[str, Any] | None = None) -> Any:
    worker = Path(__file__).with_name("cluster_worker.py")
    output = output_of(
        [build / "venv/bin/python", "-B", worker, *map(str, how)],
        cores=2 if how == ("dask",) else 1,
        stdin=SEARCHES[name],
        timeout=3600,
        env={"PYTHONPATH": str(build / "python")},
    )
    found = json.loads(output)
    ours, theirs = found["answer"], (alone or found)["answer"]
    agrees = ours == theirs or (
        isinstance(ours, list) and ours[0] <= theirs[1] and theirs[0] <= ours[1]
    )
    if found["status"] != "ok" or not agrees:
        raise WrongAnswer(f"{name}: {found} beside {alone}")
    return found


def run(build: Path, options: Options) -> list[Table]:
    real, simulations = [], []
    for name in (name for name in SEARCHES if options.only in name):
        alone = ask(build, name, "alone")
        found = ask(build, name, "dask", alone=alone)
        # The machine's speed drifts, so one thread is timed on both sides of the cluster.
        seconds = (alone["seconds"] + ask(build, name, "alone")["seconds"]) / 2
        note = f"{found['work'] / alone['work']:.2f} times the boxes or cells"
        real.append(Row(name, found["seconds"], seconds, note))
        for workers in SIMULATED_WORKERS:
            found = ask(build, name, "simulated", workers, DEARER, alone=alone)
            # What one thread would take at the speed of this run's own tasks.
            efficiency = found["working"] * alone["work"] / found["work"]
            serial = found["seconds"] * workers * efficiency
            note = f"efficiency {efficiency:.0%}; "
            note += f"{found['work'] / alone['work']:.2f} times the boxes or cells; "
            note += ", ".join(
                f"{k} {found[k]:.0%}" for k in ("working", "in transit", "caller busy")
            )
            simulations.append(Row(f"{name}, {workers} workers", found["seconds"], serial, note))
    return [
        Table("Two Dask workers of one thread each", "one thread", 1.7, real),
        Table(
            f"A simulation, with each box {DEARER} times as dear", "one thread", None, simulations
        ),
    ]
