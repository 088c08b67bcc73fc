"""Spans of proleptic Gregorian days, each with its EDTF. Python's own dates cannot go before year 1."""

from calendar import isleap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from kb.values.dates import problems


class Day(NamedTuple):
    year: int
    month: int
    day: int

    def __str__(self) -> str:
        return f"{year_digits(self.year)}-{self.month:02}-{self.day:02}"

    @classmethod
    def parse(cls, text: str) -> "Day":
        return cls(int(text[:-6]), int(text[-5:-3]), int(text[-2:]))


@dataclass(frozen=True, slots=True)
class DateSpan:
    """None stands for an open end. `runs_until` is where a lunar or Dai year really ends."""

    edtf: str
    first: Day | None
    last: Day | None
    runs_until: Day | None = None

    def overlaps(self, other: "DateSpan") -> bool:
        return not (self._ends_before(other) or other._ends_before(self))

    def _ends_before(self, other: "DateSpan") -> bool:
        if self.last is None or other.first is None:
            return False
        # Whole years are compared by number, or every reign year would agree with the next Western one.
        whole_years = other.first[1:] == (1, 1) and (other.last is None or other.last[1:] == (12, 31))
        return (self.last if whole_years else self.runs_until or self.last) < other.first


OPEN = DateSpan("..", None, None)


def year_digits(year: int) -> str:
    return f"{year:05}" if year < 0 else f"{year:04}"


def solar(year: int, month: int | None = None, day: int | None = None) -> DateSpan:
    """A year, a month or a day."""
    if abs(year) > 9999:
        raise problems.unreadable()
    if month is None:
        return DateSpan(year_digits(year), Day(year, 1, 1), Day(year, 12, 31))
    if not 1 <= month <= 12:
        raise problems.no_such_month(month)
    length = (31, 28 + isleap(year), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)[month - 1]
    if day is None:
        return DateSpan(f"{year_digits(year)}-{month:02}", Day(year, month, 1), Day(year, month, length))
    if not 1 <= day <= length:
        raise problems.no_such_day(day, length)
    only = Day(year, month, day)
    return DateSpan(str(only), only, only)


def years(first: int, last: int) -> DateSpan:
    return between(solar(first), solar(last))


def decade_or_century(first: int, digits: int) -> DateSpan:
    """A decade (193X) or a century (19XX)."""
    return replace(years(first, first + 10**digits - 1), edtf=year_digits(first)[:-digits] + "X" * digits)


def between(start: DateSpan, end: DateSpan) -> DateSpan:
    if start.first and end.last and start.first > end.last:
        raise problems.reversed_range()
    if not (start.first or end.last):
        raise problems.unreadable()
    if start.edtf == end.edtf:
        return end
    return DateSpan(f"{_ends(start)[0]}/{_ends(end)[-1]}", start.first, end.last, end.runs_until)


def qualified(span: DateSpan, mark: str) -> DateSpan:
    """Mark a span approximate (~), uncertain (?) or both (%). Its days stay as they are."""
    if not mark:
        return span
    return replace(span, edtf="/".join(_marked(end, mark) for end in _ends(span)))


def date_set(members: Sequence[DateSpan], brackets: str) -> DateSpan:
    """One of the members (`[]`) or all of them (`{}`)."""
    firsts = [member.first for member in members if member.first]
    lasts = [member.last for member in members if member.last]
    if not len(firsts) == len(lasts) == len(members):
        raise problems.unreadable()
    listed = ",".join("..".join(_ends(member)) for member in members)
    if marks := set(listed) & set("~?%"):
        # EDTF parsers differ on marks inside a set, so give the interval that holds it.
        whole = years(min(firsts).year, max(lasts).year)
        return qualified(whole, marks.pop() if len(marks) == 1 else "%")
    return DateSpan(brackets[0] + listed + brackets[1], min(firsts), max(lasts))


def _ends(span: DateSpan) -> list[str]:
    """Return the span's ends in a form that an EDTF interval allows: no sets and no unspecified digits."""
    if span.first and span.last and ("X" in span.edtf or span.edtf[0] in "[{"):
        return [year_digits(span.first.year), year_digits(span.last.year)]
    return span.edtf.split("/")


def _marked(end: str, mark: str) -> str:
    if end == ".." or end.endswith(mark):
        return end
    return end[:-1] + "%" if end[-1] in "~?%" else end + mark
