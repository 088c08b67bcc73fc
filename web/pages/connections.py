"""Who and where a set of records names. `_connections.html` shows Connections."""

from dataclasses import dataclass

from pyoxigraph import Literal

from kb.records.record import Ref
from kb.search.selection import AGENT, NAMED_PLACE, Selection
from kb.terms import DZ
from web.pages.listing import Tally, tallies
from web.pages.maps import Marker
from web.pages.queries import rows_from
from web.pages.text import Text
from web.pages.values import link_to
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


def connections(visit: Visit, selection: Selection, own: Ref | None = None) -> Connections:
    facets = (AGENT, NAMED_PLACE, DZ.ethnicGroup)
    counts = visit.view.index.facets(selection, facets, _MOST_LINKED + 1)
    agents, places, peoples = (tallies(visit, counts[facet], own)[:_MOST_LINKED] for facet in facets)
    return Connections(agents, places, [each for each in peoples if each.label.url])


def place_markers(visit: Visit, selection: Selection) -> dict[Ref, Marker]:
    """The places that the records name most, where their points are known."""
    counts = visit.view.index.counts(selection, NAMED_PLACE, _MOST_MARKERS)
    places = {each.value: each.count for each in counts if isinstance(each.value, Ref)}
    return {ref: marker for ref, count in places.items() if (marker := place_marker(visit, ref, count))}


def place_marker(visit: Visit, place: Ref, count: int | None = None) -> Marker | None:
    for latitude, longitude, derived in rows_from(visit, "point", {"place": visit.view.iri(place)}):
        if latitude is not None and longitude is not None:
            point = float(latitude.value), float(longitude.value)
            return Marker(link_to(visit, place), *point, is_derived=derived is not None, count=count)
    return None


def said_in_records(visit: Visit, ref: Ref) -> dict[str, list[Text]]:
    """What records write beside a link to it, by property: spellings, old names, dynasties, life dates."""
    said: dict[str, list[Text]] = {}
    bindings = {"record": visit.view.iri(ref), "limit": Literal(_MOST_MENTIONS)}
    for row in rows_from(visit, "names-in-records", bindings):
        said.setdefault(row["property"].value, []).append(Text(row["text"].value))
    return said
