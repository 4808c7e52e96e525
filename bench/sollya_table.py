"""Errors of polynomial approximations to six digits, beside Sollya's supnorm."""

import json
import re
import shutil
from pathlib import Path

from harness import Options, Row, Skipped, Table, WrongAnswer, pinned, run_abound

PROGRAM = re.compile(
    r"def p\(x\) = (.*)\nmaximize abs\(p\(x\)(?: - (.*)|/(.*) - 1)\) for x in \[(.*), (.*)\]"
)
SCRIPT = """prec = 300!; verbosity = 0!; p = {polynomial};
seconds = time(found = supnorm(p, {target}, [{lo}; {hi}], {kind}, 1e-6));
print(round(seconds, D, RN), round(inf(found), D, RD), round(sup(found), D, RU)); quit;
"""


def ask_sollya(program: str) -> tuple[float, float, float]:
    """Its seconds, and the ends of its bracket."""
    parts = PROGRAM.match(program)
    if not parts:
        raise WrongAnswer(f"this is no error of an approximation: {program}")
    polynomial, absolute, relative, lo, hi = parts.groups()
    kind = "absolute" if absolute else "relative"
    script = SCRIPT.format(
        polynomial=polynomial, target=absolute or relative, lo=lo, hi=hi, kind=kind
    )
    seconds, least, greatest = map(float, pinned(["sollya"], stdin=script).stdout.split()[-3:])
    return seconds, least, greatest


def run(build: Path, options: Options) -> list[Table]:
    if not options.published or not shutil.which("sollya"):
        raise Skipped("install sollya, and pass --published with supnorms.jsonl in it")
    table = Table("The supremum norm of an error, to six digits", "Sollya", 3, [])
    for problem in map(json.loads, (options.published / "supnorms.jsonl").read_text().splitlines()):
        if options.only not in problem["id"]:
            continue
        ours = min(
            (run_abound(build, problem["program"])[0] for _ in range(3)), key=lambda r: r["seconds"]
        )
        seconds, least, greatest = ask_sollya(problem["program"])
        if seconds < 1:
            seconds = min(seconds, *(ask_sollya(problem["program"])[0] for _ in range(2)))
        lo, hi = map(float, ours["value"])
        if ours["status"] != "ok" or not (lo <= greatest and least <= hi):
            raise WrongAnswer(f"{problem['id']}: {ours} against [{least}, {greatest}]")
        table.rows.append(Row(problem["id"], ours["seconds"], seconds, f"error {hi:.2g}"))
    return [table]
