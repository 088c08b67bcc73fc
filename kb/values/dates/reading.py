"""The result of reading a date."""

from dataclasses import dataclass
from enum import StrEnum

from kb.core.phrases import Phrase


class DateFinding(StrEnum):
    CONFLICT = "conflict"
    AMBIGUOUS = "ambiguous"
    IMPOSSIBLE = "impossible"
    UNREADABLE = "unreadable"


@dataclass(frozen=True, slots=True)
class DateReading:
    """A date as typed, with its EDTF and its first and last day.

    Days are in `xsd:date` form: proleptic Gregorian, with astronomical years (221 BCE is -0220).
    An open end, as in "after 1850", has no day. A reign year without a month has the days of the Western
    year in which it began; `runs_until` is then the day on which it really ended.
    """

    text: str
    edtf: str | None = None
    earliest: str | None = None
    latest: str | None = None
    finding: DateFinding | None = None
    advice: Phrase | None = None
    runs_until: str | None = None

    @property
    def first_year(self) -> int | None:
        return int(self.earliest[:-6]) if self.earliest else None

    @property
    def last_year(self) -> int | None:
        return int(self.latest[:-6]) if self.latest else None
