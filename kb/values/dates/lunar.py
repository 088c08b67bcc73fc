"""The Chinese lunisolar calendar, from sxtwl."""

from datetime import date
from functools import cache

from kb.values.dates import problems, spans
from kb.values.dates.spans import Day, Span

# Until the reform of 104 BCE the year began in the tenth month, and the months are not known for certain.
FIRST_YEAR = -102
_JULIAN_DAY_OF_ORDINAL_ZERO = 1_721_425
_DAYS_IN_400_YEARS = 146_097


def lunar(year: int, month: int, leap: bool, day: int | None) -> Span:
    """A month or a day of the Chinese year that begins in the Western `year`."""
    if not 1 <= month <= 12:
        raise problems.no_such_month(month)
    if leap and leap_month(year) != month:
        raise problems.no_such_leap_month(month, leap_month(year))
    start, length = _month(year, month, leap)
    if day is None:
        return spans.between(spans.solar(*_gregorian(start)), spans.solar(*_gregorian(start + length - 1)))
    if not 1 <= day <= length:
        raise problems.no_such_day(day, length)
    return spans.solar(*_gregorian(start + day - 1))


def new_years_eve(year: int) -> Day | None:
    """The last day of the Chinese year that begins in the Western `year`."""
    return _gregorian(_month(year + 1, 1, False)[0] - 1) if year >= FIRST_YEAR else None


@cache
def leap_month(year: int) -> int | None:
    import sxtwl  # Only lunar dates pay for loading it.

    month: int = sxtwl.getRunMonth(year)
    return month if 1 <= month <= 12 else None


@cache
def _month(year: int, month: int, leap: bool) -> tuple[int, int]:
    """A month's first Julian day and its length. sxtwl's own dates are Julian-calendar before 1582."""
    import sxtwl

    first = sxtwl.fromLunar(year, month, 1, leap)
    noon = sxtwl.Time(first.getSolarYear(), first.getSolarMonth(), first.getSolarDay(), 12, 0, 0)
    return round(sxtwl.toJD(noon)), sxtwl.getLunarMonthNum(year, month, leap)


def _gregorian(julian_day: int) -> Day:
    # The calendar repeats every 400 years, which brings years before 1 within Python's range.
    later = date.fromordinal(julian_day - _JULIAN_DAY_OF_ORDINAL_ZERO + _DAYS_IN_400_YEARS)
    return Day(later.year - 400, later.month, later.day)
