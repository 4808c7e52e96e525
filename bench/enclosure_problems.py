"""Functions to enclose and their boxes, the same for abound and its peer."""

import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import tomllib
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Each side is timed at both sizes, and its better time counts.
BATCH_SIZES = (500, 8000)
CHECKED_BOXES = 20


@dataclasses.dataclass(frozen=True)
class Problem:
    name: str
    function: str
    variables: str
    degree: int
    centers: list[float]
    reach: float

    @property
    def is_vector(self) -> bool:
        return self.variables.endswith("]")

    @property
    def dimension(self) -> int:
        if self.is_vector:
            return int(self.variables[:-1].partition("[")[2])
        return len(self.variables.split(", "))

    def boxes(self, count: int) -> tuple[Array, Array, Array]:
        """Centers, lower ends and upper ends, with one row for each box."""
        unit = np.random.default_rng(1).random((count, 3, self.dimension))
        center = self.centers[0] + (self.centers[1] - self.centers[0]) * unit[:, 0]
        below, above = (self.reach * (0.1 + 0.9 * unit[:, side]) for side in (1, 2))
        return center, center - below, center + above

    def region(self, box: int) -> str:
        """One of the boxes, as it follows `for` in a bound query."""
        center, lo, hi = (part[box].tolist() for part in self.boxes(box + 1))
        if self.is_vector:
            return f"{self.variables} in [{lo}, {hi}] at {center}"
        parts = zip(self.variables.split(", "), lo, hi, center, strict=True)
        return ", ".join(f"{name} in [{a}, {b}] at {c}" for name, a, b, c in parts)

    def points(self) -> Array:
        """One point in each of the first boxes, where the answers are checked."""
        _, lo, hi = self.boxes(CHECKED_BOXES)
        return lo + (hi - lo) * np.random.default_rng(2).random(lo.shape)

    def evaluate(self, arguments: Sequence[Any], functions: Mapping[str, Any]) -> Any:
        """The function, given one argument for each name in `variables`."""
        names = self.variables.partition("[")[0].split(", ")
        scope = {**functions, **dict(zip(names, arguments, strict=True))}
        return eval(self.function.replace("^", "**"), {"__builtins__": {}}, scope)


def load() -> dict[str, Problem]:
    text = (Path(__file__).parent / "problems" / "enclosures.toml").read_text()
    return {name: Problem(name, **fields) for name, fields in tomllib.loads(text).items()}
