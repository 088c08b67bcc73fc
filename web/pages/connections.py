"""Who and where a set of records names. `_connections.html` shows Connections."""

from dataclasses import dataclass, replace
from functools import cache, partial

from pyoxigraph import Literal

from kb.records.record import Ref
from kb.search.selection import AGENT, NAMED_PLACE, PLACE, Selection
from kb.terms import DZ
from sparql.binding import Bindings
from web.pages.listing import Tally, tallies
from web.pages.maps import Map, Marker, map_of
from web.pages.queries import rows_from
from web.pages.text import Text
from web.pages.values import link_to, parents_of
from web.visit import Visit

_MOST_LINKED = 12
_MOST_MARKERS = 150
# So that the page of a person with 40,000 records stays quick.
_MOST_MENTIONS = 2000


@dataclass(frozen=True, slots=True)
class Connections:
    agents: list[Tally]
    places: list[Tally]
    peoples: list[Tally]
    map: Map | None


def connections(
    visit: Visit, selection: Selection, own: Ref | None = None, *, with_map: bool = True
) -> Connections:
    facets = (AGENT, NAMED_PLACE, DZ.ethnicGroup)
    counts = visit.view.index.facets(selection, facets, _MOST_LINKED + 1)
    agents, places, peoples = (tallies(visit, counts[facet], own)[:_MOST_LINKED] for facet in facets)
    markers = place_markers(visit, selection).values() if with_map and places else ()
    return Connections(agents, places, [each for each in peoples if each.label.url], map_of(visit, markers))


def place_markers(visit: Visit, selection: Selection) -> dict[Ref, Marker]:
    """The places that the records name most. One with no point counts for the nearest around it that has."""
    counts = visit.view.index.counts(selection, NAMED_PLACE, _MOST_MARKERS)
    marker_of = cache(partial(place_marker, visit))
    markers: dict[Ref, Marker] = {}
    for each in counts:
        if not isinstance(named := each.value, Ref):
            continue
        shown = next(filter(marker_of, (named, *reversed(parents_of(visit, named)))), named)
        if (marker := marker_of(shown)) is None or (shown in markers and markers[shown].counts_inside):
            continue
        size = each.count if shown == named else visit.view.index.total(selection.where(PLACE, shown))
        markers[shown] = replace(marker, count=size, counts_inside=shown != named)
    return markers


def place_marker(visit: Visit, place: Ref) -> Marker | None:
    for latitude, longitude, derived in rows_from(visit, "point", {"place": visit.view.iri(place)}):
        if latitude is not None and longitude is not None:
            point = float(latitude.value), float(longitude.value)
            return Marker(link_to(visit, place), *point, is_derived=derived is not None)
    return None


def said_in_records(visit: Visit, ref: Ref) -> dict[str, list[Text]]:
    """What records write beside a link to it, by property: spellings, old names, dynasties, life dates."""
    said: dict[str, list[Text]] = {}
    bindings: Bindings = {"record": visit.view.iri(ref), "limit": Literal(_MOST_MENTIONS)}
    for row in rows_from(visit, "names-in-records", bindings):
        said.setdefault(row["property"].value, []).append(Text(row["text"].value))
    return said
