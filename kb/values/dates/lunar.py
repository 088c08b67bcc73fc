"""The Chinese lunisolar calendar, from the table `lunar_months.tsv`."""

from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

from kb.values.dates import problems, spans
from kb.values.dates.spans import DateSpan, Day

TABLE = Path(__file__).with_name("lunar_months.tsv")
UNKNOWN = "-"
# Until the reform of 104 BCE the year began in the tenth month, and the months are not known for certain.
FIRST_YEAR, LAST_YEAR = -102, 2200

_JULIAN_DAY_OF_ORDINAL_ZERO = 1_721_425
_DAYS_IN_400_YEARS = 146_097


class _Year(NamedTuple):
    first_day: int
    leap_month: int | None
    months: dict[tuple[int, bool], tuple[int, int]]
    """For each month's number and whether it is the leap month: its first Julian day and its length."""


def lunar(year: int, month: int, leap: bool, day: int | None) -> DateSpan:
    """A month or a day of the Chinese year that begins in the Western `year`.

    Where the table does not know the month, the result is the whole year.
    """
    if not 1 <= month <= 12:
        raise problems.no_such_month(month)
    known = _year(year)
    if known and leap and known.leap_month != month:
        raise problems.no_such_leap_month(month, known.leap_month)
    if known is None or (month, leap) not in known.months:
        return replace(spans.solar(year), runs_until=new_years_eve(year))
    start, length = known.months[month, leap]
    if day is None:
        return spans.between(spans.solar(*_gregorian(start)), spans.solar(*_gregorian(start + length - 1)))
    if not 1 <= day <= length:
        raise problems.no_such_day(day, length)
    return spans.solar(*_gregorian(start + day - 1))


def new_years_eve(year: int) -> Day | None:
    """The last day of the Chinese year that begins in the Western `year`."""
    following = _year(year + 1) if year >= FIRST_YEAR else None
    return _gregorian(following.first_day - 1) if following else None


@cache
def _rows() -> list[str]:
    return [line for line in TABLE.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]


@cache
def _year(year: int) -> _Year | None:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        return None
    _, leap, first_day, cells = _rows()[year - FIRST_YEAR].split("\t")
    months, start = {}, int(first_day)
    for number, cell in zip(month_numbers(int(leap)), cells.split(), strict=True):
        if cell != UNKNOWN:
            offset, _, length = cell.rpartition(":")
            start = int(first_day) + int(offset) if offset else start
            months[number] = (start, int(length))
            start += int(length)
    return _Year(int(first_day), int(leap) or None, months)


def month_numbers(leap_month: int) -> list[tuple[int, bool]]:
    """A year's months in order, each with whether it is the leap month. 0 means that there is none."""
    return sorted([(month, False) for month in range(1, 13)] + ([(leap_month, True)] if leap_month else []))


def _gregorian(julian_day: int) -> Day:
    # The calendar repeats every 400 years, which brings years before 1 within Python's range.
    later = date.fromordinal(julian_day - _JULIAN_DAY_OF_ORDINAL_ZERO + _DAYS_IN_400_YEARS)
    return Day(later.year - 400, later.month, later.day)
