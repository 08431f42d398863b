"""What a row is, and the figures that it makes of its samples."""

import math
import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

Sample = Mapping[str, float]


@dataclass(frozen=True)
class Figure:
    """A value for the table. It is NaN if the run was too small to measure it."""

    label: str
    value: float
    unit: str = ""
    at_most: float | None = None
    at_least: float | None = None

    def met(self) -> bool | None:
        if math.isnan(self.value):
            return None
        if self.at_most is not None:
            return self.value <= self.at_most
        if self.at_least is not None:
            return self.value >= self.at_least
        return None


@dataclass(frozen=True)
class Row:
    """A kind of work. `work` and `method` describe it at full size; `figures` takes medians."""

    name: str
    work: str
    method: str
    figures: Callable[[Sample], Sequence[Figure]]


@dataclass
class Result:
    row: Row
    samples: list[Sample] = field(default_factory=list)

    def figures(self) -> Sequence[Figure]:
        names = self.samples[0]
        return self.row.figures(
            {name: statistics.median(sample[name] for sample in self.samples) for name in names}
        )


def prefixed(prefix: str, sample: Sample) -> dict[str, float]:
    return {f"{prefix}.{name}": value for name, value in sample.items()}


def part(prefix: str, sample: Sample) -> Sample:
    """Undoes `prefixed`."""
    start = f"{prefix}."
    return {name.removeprefix(start): v for name, v in sample.items() if name.startswith(start)}
