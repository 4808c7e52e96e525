"""Reads source files from the standard input, and prints the units that BUILD compiles them in."""

import json
import re
import sys
from pathlib import Path


def main(build: Path) -> None:
    unit_of: dict[Path, Path] = {}
    for command in json.loads((build / "compile_commands.json").read_text()):
        unit = Path(command["file"])
        if unit.parent.name == "Unity":
            for source in re.findall(r'#include "(.+)"', unit.read_text()):
                unit_of[Path(source).resolve()] = unit
    sources = [Path(line).resolve() for line in sys.stdin.read().splitlines()]
    print(*dict.fromkeys(unit_of.get(source, source) for source in sources), sep="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
