"""Write `lunar_months.tsv` from sxtwl, which needs a C++ compiler on some platforms and so is no dependency.

pip install sxtwl==2.0.7 && python -m kb.values.dates.make_lunar_months
"""

import sxtwl

from kb.values.dates.lunar import FIRST_YEAR, LAST_YEAR, TABLE, UNKNOWN, month_numbers

_HEADER = """\
# The months of the Chinese calendar. Written by make_lunar_months.py from sxtwl 2.0.7 (BSD licence).
# Columns: the Western year; its leap month, or 0; the Julian day of its first day; each month's length.
# 'offset:length' is a month that does not follow the one before. '-' is a month that is not known.
"""
_LONGEST_YEAR = 450


def _month(year: int, month: int, leap: bool) -> tuple[int, int]:
    """A month's first Julian day and its length. sxtwl's own dates are Julian-calendar before 1582."""
    first = sxtwl.fromLunar(year, month, 1, leap)
    noon = sxtwl.Time(first.getSolarYear(), first.getSolarMonth(), first.getSolarDay(), 12, 0, 0)
    return round(sxtwl.toJD(noon)), sxtwl.getLunarMonthNum(year, month, leap)


def _row(year: int) -> str:
    leap_month = sxtwl.getRunMonth(year)
    new_year = _month(year, 1, False)[0]
    cells, starts, expected = [], set(), 0
    for month, leap in month_numbers(leap_month):
        start, length = _month(year, month, leap)
        offset = start - new_year
        # In the years when a ruler moved the new year, sxtwl gives some months that cannot be right.
        if offset > _LONGEST_YEAR or offset in starts or length not in (28, 29, 30):
            cells.append(UNKNOWN)
            continue
        cells.append(str(length) if offset == expected else f"{offset}:{length}")
        starts.add(offset)
        expected = offset + length
    return f"{year}\t{leap_month}\t{new_year}\t{' '.join(cells)}\n"


if __name__ == "__main__":
    TABLE.write_text(_HEADER + "".join(map(_row, range(FIRST_YEAR, LAST_YEAR + 1))), encoding="utf-8")
