"""A bar chart of record counts by year. `_timeline.html` shows a Timeline."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from web.core.context import RequestContext
from web.widgets.western_dates import year_text

_STEPS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)
_MOST_BARS = 24
_FEWEST_BARS = 13
_MOST_TICKS = 5


@dataclass(frozen=True, slots=True)
class Bar:
    years: str
    count: int
    height: int
    """As a percentage of the tallest bar."""
    url: str
    tick: str | None


@dataclass(frozen=True, slots=True)
class Timeline:
    bars: tuple[Bar, ...]


def timeline_of(
    context: RequestContext, counts: Mapping[int, int], url: Callable[[int, int], str]
) -> Timeline | None:
    """`counts` are by year. `url` gives the link to the records from one year to another."""
    if not any(counts.values()):
        return None
    low, high = min(counts), max(counts)
    step = next((each for each in _STEPS if high // each - low // each < _MOST_BARS), high - low)
    binned: Counter[int] = Counter()
    for year, count in counts.items():
        binned[year // step] += count
    margin = max(0, _FEWEST_BARS - (high // step - low // step + 1)) // 2
    bins = range(low // step - margin, high // step + margin + 1)
    every = -(-len(bins) // _MOST_TICKS)
    tallest = max(binned.values())

    def bar(index: int) -> Bar:
        first, last = index * step, (index + 1) * step - 1
        ends = [year_text(year, context.language) for year in sorted({first, last})]
        height = max(3, round(100 * binned[index] / tallest)) if binned[index] else 0
        tick = ends[0] if (index - low // step) % every == 0 else None
        return Bar("\u2013".join(ends), binned[index], height, url(first, last), tick)

    return Timeline(tuple(map(bar, bins)))
