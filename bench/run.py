"""Runs abound beside its peers and prints the ratios as Markdown. `./dev bench` calls this."""

import argparse
import importlib
import sys
from pathlib import Path

from harness import Options, Skipped, WrongAnswer

SUFFIX = "_table.py"


def main() -> int:
    known = sorted(p.name.removesuffix(SUFFIX) for p in Path(__file__).parent.glob(f"*{SUFFIX}"))
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"any of {', '.join(known)} (default: all)")
    parser.add_argument("--build", type=Path, required=True, help="the build folder")
    parser.add_argument("--ibex", type=Path, help="Ibex's ibexopt executable")
    parser.add_argument("--jax-python", type=Path, help="a Python with requirements-jax.txt")
    parser.add_argument("--only", default="", help="run the problems whose name holds this text")
    parser.add_argument("--published", type=Path, help="the folder of published problem sets")
    arguments = parser.parse_args()
    for name in set(arguments.tables) - set(known):
        parser.error(f"there is no table {name!r}")

    options = Options(arguments.ibex, arguments.jax_python, arguments.only, arguments.published)
    status = 0
    for name in arguments.tables or known:
        try:
            for table in importlib.import_module(f"{name}_table").run(arguments.build, options):
                print(table.to_markdown(), flush=True)
        except Skipped as reason:
            print(f"Skipped {name}: {reason}\n", flush=True)
        except WrongAnswer as reason:
            print(f"{name}: wrong answer: {reason}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
