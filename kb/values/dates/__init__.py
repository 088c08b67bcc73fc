"""Dates as cataloguers write them, read into EDTF."""

from kb.values.dates.fields import dates_overlap, read_date
from kb.values.dates.prose import read_dates_in
from kb.values.dates.reading import DateFinding, DateReading

__all__ = ["DateFinding", "DateReading", "dates_overlap", "read_date", "read_dates_in"]
