"""The page of a place."""

from dataclasses import replace

from kb.records.record import Record, Ref
from kb.search.selection import EVERYTHING, LINK, PLACE, PROFILE, Order, Selection
from kb.terms import DZ
from web.pages.connections import connections, place_marker, place_markers, said_in_records
from web.pages.description import Row, with_rows
from web.pages.finding import finder_of
from web.pages.listing import Narrowing, Tally, listing
from web.pages.maps import Map, map_of
from web.pages.paging import offset_of, pager
from web.pages.queries import query_url
from web.pages.record import Inside, RecordPage, record_page
from web.pages.text import Text
from web.pages.values import Value, link_to, parents_of
from web.visit import Visit

_CHILDREN_PER_PAGE = 60


def records_in(place: Ref) -> Selection:
    """Those that name it, or any place inside it."""
    return EVERYTHING.where(PLACE, place).without(PROFILE, place.profile)


def place_page(visit: Visit, record: Record, asked: Narrowing, inside: int) -> RecordPage:
    ref, index = record.ref, visit.view.index
    selection = records_in(ref)
    query = query_url(visit, "in-place", {"place": visit.view.iri(ref)})
    related = replace(listing(visit, selection, asked), query_url=query, finder=finder_of(visit, ref.path))
    page = record_page(visit, record, asked, related=related, without=(DZ.historicalName,))
    directly_inside = EVERYTHING.where(PROFILE, ref.profile).where(LINK, ref)
    children = index.page(
        directly_inside, Order.TITLE, offset_of(inside, _CHILDREN_PER_PAGE), _CHILDREN_PER_PAGE
    )
    places = [Tally(link_to(visit, child), index.total(records_in(child))) for child in children.refs]
    paging = pager(visit, inside, children.total, _CHILDREN_PER_PAGE, "#inside", "inside")
    return replace(
        page,
        chapters=with_rows(page.chapters, before=_names(visit, record, page.title)),
        map=_map(visit, ref, selection),
        inside=Inside(places, paging) if places else None,
        connections=replace(connections(visit, selection, ref, with_map=False), places=[]),
    )


def _names(visit: Visit, record: Record, name: Text) -> list[Row]:
    own = [Text(node.value) for node in record.root.all(DZ.historicalName)]
    old = dict.fromkeys([*own, *said_in_records(visit, record.ref).get(DZ.historicalName, [])])
    rows = [
        Row(visit.say("Name now"), (Value(name),)),
        Row(visit.say("Former names"), tuple(map(Value, old))),
    ]
    return rows if old else []


def _map(visit: Visit, place: Ref, selection: Selection) -> Map | None:
    """The place, with those inside it. Where it has no point, the nearest one around it that has."""
    named = place_markers(visit, selection)
    inside = [marker for ref, marker in named.items() if place in parents_of(visit, ref)]
    around = [] if inside else reversed(parents_of(visit, place))
    main = next(filter(None, (place_marker(visit, each) for each in (place, *around))), None)
    return map_of(visit, [*inside, replace(main, is_main=True)] if main else inside)
