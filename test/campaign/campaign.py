"""Looks for a false result among random programs, and shrinks each one that it finds.

Program k of a seed is the same in every run, but a search that times out may end elsewhere.
"""

import argparse
import collections
import concurrent.futures
import dataclasses
import faulthandler
import os
import sys
import warnings

from cases import KINDS, draw_case, run_trial
from oracle import FORMS, WHERE
from trial import SECONDS

CASES_IN_TASK = 500
SECONDS_TO_HANG = 60


def is_number(tree):
    return isinstance(tree, str) or tree[0] in FORMS or tree[0] == WHERE


def simpler(tree):
    """Each tree that has one part replaced by an operand of it, or by a leaf."""
    if isinstance(tree, str):
        return
    form, *parts = tree
    yield from (part for part in parts if is_number(part) == is_number(tree))
    yield from ("x", "1") if is_number(tree) else ()
    for k, part in enumerate(parts):
        yield from ((form, *parts[:k], other, *parts[k + 1 :]) for other in simpler(part))


def shrunk(case, trial, failure, run=run_trial):
    for k, tree in enumerate(case.trees):
        for other in simpler(tree):
            smaller = dataclasses.replace(
                case, trees=(*case.trees[:k], other, *case.trees[k + 1 :])
            )
            if (found := run(smaller))[1]:
                return shrunk(smaller, *found, run)
    return trial, failure


def run_cases(seed, numbers, kinds, is_verbose):
    warnings.simplefilter("ignore")
    sys.set_int_max_str_digits(0)
    faulthandler.enable()
    counts, reports = collections.Counter(), []
    faulthandler.dump_traceback_later(SECONDS_TO_HANG, exit=True)
    for number in numbers:
        if is_verbose:
            print(number, flush=True)
        case = draw_case(seed, number, kinds)
        trial, failure = run_trial(case)
        if trial.result is not None:
            counts.update(["programs", trial.result.query, trial.engine])
            counts["above 53 bits"] += (trial.precision or 0) > 53
            counts["met their goal"] += trial.result.success
            counts["long"] += trial.seconds != SECONDS[trial.engine]
        if failure:
            trial, failure = shrunk(case, trial, failure)
            reports.append(f"case {number}, on {trial.engine}: {failure}\n  {trial.program}")
    faulthandler.cancel_dump_traceback_later()
    return counts, reports


def main():
    parser = argparse.ArgumentParser(prog="./dev campaign", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--programs", type=int, default=10_000, help="how many must give a result")
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    parser.add_argument("--kinds", nargs="+", choices=list(KINDS), default=list(KINDS))
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--verbose", action="store_true", help="number each case, to find a crash")
    options = parser.parse_args()

    totals, failures, first = collections.Counter(), 0, options.first
    size = min(CASES_IN_TASK, options.programs)
    with concurrent.futures.ProcessPoolExecutor(options.jobs) as pool:
        running = collections.deque()
        while totals["programs"] < options.programs or running:
            while totals["programs"] < options.programs and len(running) < 2 * options.jobs:
                task = (options.seed, range(first, first + size), options.kinds, options.verbose)
                running.append((first, pool.submit(run_cases, *task)))
                first += size
            start, task = running.popleft()
            try:
                counts, reports = task.result()
            except concurrent.futures.BrokenExecutor:
                return f"a crash or a hang: run again with --first {start} --jobs 1 --verbose"
            totals += counts
            failures += len(reports)
            for report in reports:
                print(report, flush=True)
    print(", ".join(f"{name}: {count:,}" for name, count in totals.most_common()))
    print(f"false results: {failures}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
