"""Dynasties and reigns as named periods, and the periods that a date belongs to."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from kb.values.dates.eras import (
    JAPAN,
    Dynasty,
    Era,
    dynasties,
    dynasties_called,
    dynasty_pattern,
    eras,
    eras_called,
)
from kb.values.dates.mentions import find_era_mentions
from kb.values.dates.spelling import fold

# A Western date falls in one of these. Rival states need their name or their era to be written.
_MAIN_LINE = "商 周 秦 漢 三國 晉 南北朝 隋 唐 五代 宋 元 明 清 民國"
_WITH_REIGNS = ("明", "清")
_JAPANESE = ("江戶", "日治")
_STILL_LASTS = 9999


@dataclass(frozen=True, slots=True)
class Period:
    id: str
    """`清`, or `清-道光`."""
    names: tuple[str, ...]
    """The label first."""
    first_year: int
    last_year: int | None
    within: tuple["Period", ...] = ()
    is_reign: bool = False

    def overlaps(self, first: int, last: int) -> bool:
        return self.first_year <= last and first <= self._end

    def contains(self, first: int, last: int) -> bool:
        return self.first_year <= first and last <= self._end

    @property
    def _end(self) -> int:
        return _STILL_LASTS if self.last_year is None else self.last_year


def all_periods() -> list[Period]:
    return [*_dynasties().values(), *_reigns().values()]


@lru_cache(maxsize=4096)
def periods_written(text: str, first: int, last: int) -> tuple[Period, ...]:
    """The periods that a date's text names. `first` and `last` are the years that it was read as."""
    plain = fold(text)
    mentions = (each for each in find_era_mentions(plain) if each.era in eras())
    named = [era for each in mentions for era in eras_called(each.era, each.dynasty)]
    # A lunar year ends in the next Western one.
    found = [period for era in named if (period := _period_of(era)).overlaps(first - 1, last)]
    # An era that another state kept using has a second row. The first is meant while it lasts.
    originals: dict[tuple[str, int], Period] = {}
    for period in sorted(found, key=lambda each: each.last_year or _STILL_LASTS):
        originals.setdefault((period.names[1], period.first_year), period)
    found = list(originals.values())
    if any(era.dynasty == JAPAN and _period_of(era) in found for era in named):
        found += (_dynasties()[name] for name in _JAPANESE if _dynasties()[name].contains(first, last))
    if not found:
        called = (each for name in re.findall(dynasty_pattern(), plain) for each in dynasties_called(name))
        found = [period for each in called if (period := _dynasties()[each.name]).overlaps(first, last)]
    return _with_containers(found)


@lru_cache(maxsize=4096)
def periods_around(first: int, last: int) -> tuple[Period, ...]:
    """The periods that these years surely fall in. A year that two dynasties share is in neither."""
    main_line = [_dynasties()[name] for name in _MAIN_LINE.split()]
    reigns = [each for each in _reigns().values() if each.within and each.within[0].id in _WITH_REIGNS]
    found: list[Period] = []
    for rivals in (reigns, main_line):
        touched = [each for each in rivals if each.overlaps(first, last)]
        found += touched if len(touched) == 1 and touched[0].contains(first, last) else ()
    is_in_dynasty = bool(found) and not found[-1].is_reign
    return _with_containers(found) if is_in_dynasty else ()


def _with_containers(periods: list[Period]) -> tuple[Period, ...]:
    return tuple(dict.fromkeys(each for period in periods for each in (period, *period.within)))


def _period_of(era: Era) -> Period:
    return _reigns().get(era) or _dynasties()[era.dynasty]


@cache
def _dynasties() -> dict[str, Period]:
    def period(dynasty: Dynasty, within: tuple[Period, ...] = ()) -> Period:
        names = (*dynasty.names, *(dynasty.name + ending for ending in ("代", "朝", "時期")))
        return Period(dynasty.name, names, dynasty.first_year, dynasty.last_year, within)

    plain = {each.name: period(each) for each in dynasties()}

    def containers(dynasty: Dynasty) -> tuple[Period, ...]:
        """北宋 is within 宋. 南明 is loosely called 明 too, but lies outside its years."""
        years = (dynasty.first_year, dynasty.last_year or _STILL_LASTS)
        names = (*dynasty.loosely_called, *(("清",) if dynasty.name == "清領" else ()))
        names += ("周",) if dynasty.name in ("西周", "東周") else ()
        return tuple(plain[name] for name in names if name in plain and plain[name].contains(*years))

    return {each.name: period(each, containers(each)) for each in dynasties()}


@cache
def _reigns() -> dict[Era, Period]:
    found: dict[Era, Period] = {}
    taken: set[str] = set()
    rows = (era for namesakes in eras().values() for era in namesakes if era.name != era.dynasty)
    for era in sorted(rows, key=lambda era: (era.first_year, era.dynasty, era.name)):
        name = f"{era.dynasty}-{era.name}"
        name += f"-{abs(era.first_year)}" if name in taken else ""
        taken.add(name)
        dynasty = _dynasties().get(era.dynasty)
        last = era.first_year + era.years - 1 if era.years else None
        within = (dynasty, *dynasty.within) if dynasty else ()
        found[era] = Period(name, (str(era), era.name), era.first_year, last, within, is_reign=True)
    return found
