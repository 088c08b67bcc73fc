"""What a view adds about a record's dates: their periods, and whether they are approximate or uncertain."""

from collections.abc import Iterator
from typing import NamedTuple

from kb.core.terms import DCTERMS, DZ, PERIOD
from kb.model.meanings import values_meaning
from kb.model.profiles.model import Model
from kb.model.records.rdf import Statement, term_to_turtle
from kb.model.records.record import Node, Record
from kb.values.dates import read_date
from kb.values.dates.named_periods import Period, periods_around, periods_written

_MARGIN = 10
"""The years by which an approximate or uncertain date may be out."""


class _Span(NamedTuple):
    first: int
    last: int
    written: tuple[Period, ...]


def date_statements(record: Record, dates: dict[str, Node], model: Model) -> Iterator[Statement]:
    """`dates` are the record's dates that have a reading, by their IRIs as Turtle."""
    profile = model.profiles[record.ref.profile]
    readings = map(read_date, (each.value for each in values_meaning(model, record, DCTERMS.temporal)))
    stated = [span for each in readings if (span := _span(each.text, each.first_year, each.last_year))]
    spans = {iri: span for iri, date in dates.items() if (span := _span_of(date))}
    written = [span for span in (*spans.values(), *stated) if span.written]
    made = values_meaning(model, record, DCTERMS.created, DCTERMS.issued) if profile.is_collection else []
    of_record = [period for span in stated for period in span.written]
    for iri, date in dates.items():
        marks = set(date.get(DZ.edtf) or "")
        if marks & {"~", "%"}:
            yield iri, DZ.approximate, "true"
        if marks & {"?", "%"}:
            yield iri, DZ.uncertain, "true"
        if span := spans.get(iri):
            periods = span.written or _implied(span, written, _MARGIN if marks & set("~?%") else 0)
            yield from ((iri, DZ.period, f"<{PERIOD[period.id]}>") for period in periods)
            of_record += periods if date in made else ()
    subject = term_to_turtle(record.ref)
    yield from ((subject, DZ.period, f"<{PERIOD[period.id]}>") for period in of_record)


def _implied(span: _Span, written: list[_Span], margin: int) -> tuple[Period, ...]:
    """The periods of a Western date. Beside 明治35年, 1902 is not of the Qing."""
    beside = [each for each in written if each.first <= span.last and span.first <= each.last]
    named = [period for each in beside for period in each.written]
    around = periods_around(span.first - margin, span.last + margin)
    if not beside or any(period in named for period in around):
        return around
    return tuple(period for period in named if period.contains(span.first, span.last))


def _span_of(date: Node) -> _Span | None:
    first, last = (int(year) if (year := date.get(end)) else None for end in (DZ.firstYear, DZ.lastYear))
    return _span(date.value, first, last)


def _span(text: str, first: int | None, last: int | None) -> _Span | None:
    if first is None:
        return None
    if last is None:  # 民國 has no end. "After 1850" is surely in no period.
        written = periods_written(text, first, first)
        return _Span(first, first, written) if written and written[0].last_year is None else None
    return _Span(first, last, periods_written(text, first, last))
