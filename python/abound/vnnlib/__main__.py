"""Prints sat, unsat or unknown, and then any counterexample."""

import argparse
import math
import sys

from abound import Error
from abound.vnnlib import verify


def seconds(text: str) -> float:
    value = float(text)
    if not 0 < value < math.inf:
        raise ValueError(text)
    return value


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m abound.vnnlib", description=__doc__)
    parser.add_argument("network", help="an ONNX file")
    parser.add_argument("property", help="a VNN-LIB file")
    parser.add_argument("--timeout", type=seconds, default=60, help="in seconds (default: 60)")
    arguments = parser.parse_args()
    try:
        print(verify(arguments.network, arguments.property, timeout=arguments.timeout))
    except (Error, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("unknown")
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
