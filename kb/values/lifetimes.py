"""When a person lived, from life dates or a dynasty, and whether two such statements can be one person's."""

import re
from dataclasses import dataclass
from functools import lru_cache

from kb.values.dates import read_date

# Sources differ on a birth or a death by a few years.
_TOLERANCE, _LONGEST_LIFE = 10, 110


@dataclass(frozen=True, slots=True)
class Lifetime:
    born: int | None = None
    died: int | None = None
    period: tuple[int, int] | None = None
    """The years of a dynasty, or those in which the person was active."""
    is_dynasty: bool = False

    def __bool__(self) -> bool:
        return (self.born, self.died, self.period) != (None, None, None)

    def disagrees_with(self, other: "Lifetime") -> bool:
        for own, theirs in ((self.born, other.born), (self.died, other.died)):
            if own is not None and theirs is not None and abs(own - theirs) > _TOLERANCE:
                return True
        if not (self and other):
            return False
        (start, end), (other_start, other_end) = self._years(), other._years()
        overlap = min(end, other_end) - max(start, other_start)
        if self.is_dynasty and other.is_dynasty:  # 明 and 清 share a few years. 宋 and 南宋 share many.
            return overlap < min(end - start, other_end - other_start) / 2
        return overlap < -_TOLERANCE

    def _years(self) -> tuple[int, int]:
        if self.born is not None:
            return self.born, self.born + _LONGEST_LIFE if self.died is None else self.died
        return (self.died - _LONGEST_LIFE, self.died) if self.died is not None else self.period or (0, 0)


@lru_cache(maxsize=4096)
def read_lifetime(life_dates: str | None, dynasty: str | None) -> Lifetime:
    text = (life_dates or "").lower()
    if text and not re.search("前|b\\.?c", text):
        first, dash, last = re.sub("[–—－~〜至]", "-", text).partition("-")
        start, end = (
            int(year[0]) if (year := re.search(r"\d{3,4}", part)) else None for part in (first, last)
        )
        if text.startswith(("fl", "active")) and start is not None:
            return Lifetime(period=(start - 40, (end or start) + 40))
        is_death = not dash and re.search(r"^d|卒", text)
        return Lifetime(died=start) if is_death else Lifetime(start, end)
    period = read_date(dynasty or "")
    if period.first_year is None:
        return Lifetime()
    return Lifetime(period=(period.first_year, period.last_year or 2100), is_dynasty=True)
