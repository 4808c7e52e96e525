"""Writes coefficients.h: Sollya's polynomials, with Gappa's bounds on their rounding errors."""

import argparse
import math
import re
import subprocess
import sys
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

HERE = Path(__file__).resolve().parent
HEADER = HERE.parent / "coefficients.h"
PREAMBLE = """\
// Written by proofs/certify.py. Do not edit.
#pragma once

#include "runtime/point/polynomial.h"

namespace abound::runtime::point {
"""


@dataclass
class Fit:
    """One line of Sollya's output."""

    low: float
    high: float
    approximation_error: float
    coefficients: list[float]


def expression(coefficients: list[float], rounded: str, product: str) -> str:
    """The operations of Polynomial::operator() in polynomial.h, in Gappa's syntax.

    `rounded` wraps each result, and `product` the product inside each mul_add.
    """

    def mul_add(a: str, b: str, c: str) -> str:
        return f"{rounded}({product}({a} * {b}) + {c})"

    def power(n: int) -> str:
        return "x" if n == 1 else f"{rounded}({power(n // 2)} * {power(n // 2)})"

    def estrin(terms: list[float]) -> str:
        if len(terms) == 1:
            return f"({terms[0].hex()})"
        half = 1 << ((len(terms) - 1).bit_length() - 1)
        return mul_add(power(half), estrin(terms[half:]), estrin(terms[:half]))

    return mul_add(power(2), estrin(coefficients[2:]), estrin(coefficients[:2]))


def rounding_error(fit: Fit, fused: bool) -> Fraction:
    """Gappa's bound on |computed - exact| over the domain, with rounding upward."""
    script = f"""
        @up = float<ieee_64, up>;
        computed = {expression(fit.coefficients, "up", "" if fused else "up")};
        exact = {expression(fit.coefficients, "", "")};
        {{ x in [{fit.low.hex()}, {fit.high.hex()}] -> |computed - exact| in ? }}
    """
    run = subprocess.run(["gappa"], input=script, capture_output=True, text=True, check=True)
    bound = re.search(r" in \[0, (\d+)b(-\d+)", run.stderr)
    if not bound:
        sys.exit(f"Gappa found no bound:\n{run.stderr}")
    return Fraction(int(bound[1]), 1 << -int(bound[2]))


def literal(value: float) -> str:
    return re.sub(r"\.?0*p", "p", value.hex())


def initializer(fit: Fit) -> str:
    """A Polynomial, with the sum of both errors rounded up to 9 bits."""
    error = Fraction(fit.approximation_error) + max(rounding_error(fit, f) for f in (False, True))
    step = Fraction(2) ** (math.frexp(error)[1] - 9)
    bound = float(math.ceil(error / step) * step)
    return f"{{{{{', '.join(map(literal, fit.coefficients))}}}, {literal(bound)}}}"


def header() -> str:
    sollya = ["sollya", "--warnonstderr", str(HERE / "approximations.sollya")]
    output = subprocess.run(sollya, capture_output=True, text=True, check=True).stdout
    parts = [PREAMBLE]
    pieces: list[str] = []
    for name, *fields in map(str.split, output.splitlines()):
        if name == "two_over_pi":
            words = ", ".join(f"{int(field):#018x}" for field in fields)
            parts.append(f"inline constexpr std::uint64_t two_over_pi_words[] = {{{words}}};\n")
            continue
        numbers = [float.fromhex(field) for field in fields]
        if name == "erfc_line":
            pieces.append(", ".join(map(literal, numbers)))
            continue
        fit = Fit(numbers[0], numbers[1], numbers[2], numbers[3:])
        if name == "erfc":
            pieces[-1] = f"{{{pieces[-1]}, {initializer(fit)}}}"
        else:
            kind = f"Polynomial<{len(fit.coefficients)}>"
            parts.append(f"inline constexpr {kind} {name}_polynomial = {initializer(fit)};\n")
    parts.append("struct ErfcPiece { double value; double slope; Polynomial<13> rest; };")
    parts.append(f"inline constexpr ErfcPiece erfc_pieces[] = {{{', '.join(pieces)}}};\n")
    parts.append("}  // namespace abound::runtime::point\n")
    formatter = ["clang-format-19", f"--assume-filename={HEADER}"]
    source = "\n".join(parts)
    return subprocess.run(
        formatter, input=source, capture_output=True, text=True, check=True
    ).stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="compare with the header instead")
    check = parser.parse_args().check
    text = header()
    if not check:
        HEADER.write_text(text)
    elif HEADER.read_text() != text:
        sys.exit(f"{HEADER} is not what the proofs give")


if __name__ == "__main__":
    main()
