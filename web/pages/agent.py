"""The page of a person or an organization."""

from dataclasses import replace

from kb.records.record import Record
from kb.search.selection import AGENT, EVERYTHING
from kb.terms import DZ
from web.pages.connections import connections, said_in_records
from web.pages.description import Row, with_rows
from web.pages.finding import finder_of
from web.pages.listing import Narrowing, listing
from web.pages.queries import query_url
from web.pages.record import RecordPage, record_page
from web.pages.text import Text
from web.pages.values import Value
from web.pages.western_dates import western_reading
from web.visit import Visit

_MOST_SPELLINGS = 12


def agent_page(visit: Visit, record: Record, asked: Narrowing) -> RecordPage:
    ref = record.ref
    selection = EVERYTHING.where(AGENT, ref)
    query = query_url(visit, "crediting", {"agent": visit.view.iri(ref)})
    related = replace(
        listing(visit, selection, asked, agent=ref), query_url=query, finder=finder_of(visit, ref.path)
    )
    page = record_page(visit, record, asked, related=related)
    said = said_in_records(visit, ref)
    spellings = [each for each in said.get(DZ.asWritten, []) if each.text != page.title.text]
    rows = [
        Row(name, tuple(map(Value, texts[:_MOST_SPELLINGS])))
        for name, texts in (
            (visit.say("Written in records as"), spellings),
            (visit.say("Dynasty, as records give it"), said.get(DZ.dynasty, [])),
            (visit.say("Life dates, as records give them"), said.get(DZ.lifeDates, [])),
        )
        if texts
    ]
    return replace(
        page,
        highlights=_life(visit, record),
        chapters=with_rows(page.chapters, after=rows),
        connections=connections(visit, selection, ref),
    )


def _life(visit: Visit, record: Record) -> tuple[Value, ...]:
    ends = [next(iter(record.root.all(path)), None) for path in (DZ.birthDate, DZ.deathDate)]
    years = [
        western_reading(edtf, visit.language) if end and (edtf := end.get(DZ.edtf)) else "" for end in ends
    ]
    dynasties = [node.value for node in record.root.all(DZ.dynasty)]
    return tuple(
        Value(Text(text)) for text in (*dynasties, " \u2013 ".join(years) if any(years) else "") if text
    )
