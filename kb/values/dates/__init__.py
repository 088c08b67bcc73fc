"""Dates as cataloguers write them, read into EDTF."""

import re

from kb.values.dates.reading import DateFinding, DateReading

__all__ = ["DateFinding", "DateReading", "agree", "read_date", "read_dates_in"]


def read_date(text: str) -> DateReading:
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", text):
        day = "{:04}-{:02}-{:02}".format(*map(int, match.groups()))
        return DateReading(text, day, day, day)
    if re.fullmatch(r"[0-9]{4}", text):
        return DateReading(text, text, f"{text}-01-01", f"{text}-12-31")
    return DateReading(text)


def read_dates_in(prose: str) -> list[DateReading]:
    return [read_date(found) for found in re.findall(r"[0-9]{4}(?=年)", prose)]


def agree(a: DateReading, b: DateReading) -> bool:
    if not (a.earliest and a.latest and b.earliest and b.latest):
        return True
    return a.earliest <= b.latest and b.earliest <= a.latest
