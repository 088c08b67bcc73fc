"""Measurements with their baselines and targets, printed as rows of a Markdown table."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import median
from time import perf_counter

HEADING = "| Work | Records | Dianzang | Baseline | Ratio | Target | Met |\n|---|---|---|---|---|---|---|"


@dataclass(frozen=True, slots=True)
class TimeMeasurement:
    work: str
    size: str
    seconds: float
    baseline: float
    at_most: float | None = None
    """The target: at most this multiple of the baseline's time."""
    faster: float | None = None
    """The target: at least this many times as fast as the baseline."""

    @property
    def is_met(self) -> bool:
        return self.seconds <= self.baseline * (self.at_most or 1 / (self.faster or 1))

    def __str__(self) -> str:
        if self.faster:
            ratio, target = f"{self.baseline / self.seconds:,.1f}× as fast", f"≥ {self.faster}×"
        else:
            ratio, target = f"{self.seconds / self.baseline:,.2f}×", f"≤ {self.at_most}×"
        return _line(
            self.work, self.size, _time(self.seconds), _time(self.baseline), ratio, target, self.is_met
        )


@dataclass(frozen=True, slots=True)
class MemoryMeasurement:
    work: str
    size: str
    megabytes: float
    under: int

    @property
    def is_met(self) -> bool:
        return self.megabytes < self.under

    def __str__(self) -> str:
        return _line(
            self.work, self.size, f"{self.megabytes:,.0f} MB", "", "", f"< {self.under:,} MB", self.is_met
        )


def _line(*cells: str | bool) -> str:
    words = ({True: "yes", False: "**no**"}.get(cell, cell) for cell in cells)
    return f"| {' | '.join(words)} |"


def _time(seconds: float) -> str:
    return f"{seconds:,.1f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def timed(work: Callable[[], object], rounds: int = 1) -> float:
    """Run `work` `rounds` times, and return the median time in seconds."""
    times = []
    for _ in range(rounds):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return median(times)


def p95(times: list[float]) -> float:
    return sorted(times)[int(0.95 * (len(times) - 1))]
