"""ACAS Xu properties 1 to 4 on all 45 networks, against the verdicts of VNN-COMP 2021."""

import csv
import statistics
from pathlib import Path

from harness import Options, Row, Skipped, Table, WrongAnswer, format_seconds, json_lines

SECONDS = 30
VERDICTS = {"holds": "unsat", "violated": "sat"}
# Reads the network and the property, and decides it, for each pair of its arguments.
WORKER = f"""
import json, sys, time
from abound.vnnlib import verify
for network, written in zip(sys.argv[1::2], sys.argv[2::2]):
    start = time.perf_counter()
    status = verify(network, written, timeout={SECONDS}).status
    print(json.dumps([status, time.perf_counter() - start]))
"""


def run(build: Path, options: Options) -> list[Table]:
    if not options.published or not (options.published / "vnncomp2021").is_dir():
        raise Skipped("pass --published, with vnncomp2021 and vnncomp2021_results in it")
    with open(options.published / "vnncomp2021_results/results_csv/nnenum.csv") as file:
        known = [row for row in csv.reader(file) if row[0] == "acasxu" and options.only in row[1]]
    table = Table("ACAS Xu: the median instance", "nnenum, on the competition's machine", None, [])
    for number in range(1, 5):
        instances = [row for row in known if row[2].endswith(f"prop_{number}.vnnlib")]
        paths = [options.published / "vnncomp2021" / path for row in instances for path in row[1:3]]
        command: list[str | Path] = ["env", f"PYTHONPATH={build / 'python'}"]
        command += [build / "venv/bin/python", "-B", "-c", WORKER, *paths]
        results = json_lines(command, 2, timeout=2 * SECONDS * len(instances))
        undecided = []
        for row, (status, _) in zip(instances, results, strict=True):
            if status == "unknown":
                undecided.append(row[1].removesuffix("_batch_2000.onnx")[-3:])
            elif status != VERDICTS[row[4]]:
                raise WrongAnswer(f"{status} for {row[1]} and {row[2]}")
        slowest = max(seconds for status, seconds in results if status != "unknown")
        note = f"{len(results) - len(undecided)} of {len(results)} decided"
        note += f", the slowest in {format_seconds(slowest)}"
        note += f"; undecided: {' '.join(undecided) or 'none'}"
        ours = statistics.median(seconds for _, seconds in results)
        theirs = statistics.median(float(row[5]) for row in instances)
        table.rows.append(Row(f"property {number}", ours, theirs, note))
    return [table]
