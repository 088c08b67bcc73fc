"""The persons, places and peoples named in a set of records. `_connections.html` shows them."""

from dataclasses import dataclass, replace
from functools import cache, partial

from pyoxigraph import Literal

from kb.core.terms import DZ
from kb.model.records.record import Ref
from kb.views.index.selection import AGENT, NAMED_PLACE, PLACE, Selection
from sparql.binding import Bindings
from web.core.context import RequestContext
from web.core.text import Text
from web.widgets.listing import CountedLink, build_counted_links
from web.widgets.maps import Map, Marker, map_of
from web.widgets.page_queries import rows_from
from web.widgets.values import link_to, parents_of

_MOST_LINKED = 12
_MOST_MARKERS = 150
# So that the page of a person with 40,000 records stays quick.
_MOST_MENTIONS = 2000


@dataclass(frozen=True, slots=True)
class Connections:
    agents: list[CountedLink]
    places: list[CountedLink]
    peoples: list[CountedLink]
    map: Map | None


def connections(
    context: RequestContext, selection: Selection, own: Ref | None = None, *, with_map: bool = True
) -> Connections:
    facets = (AGENT, NAMED_PLACE, DZ.ethnicGroup)
    counts = context.view.index.facets(selection, facets, _MOST_LINKED + 1)
    agents, places, peoples = (
        build_counted_links(context, counts[facet], own)[:_MOST_LINKED] for facet in facets
    )
    markers = place_markers(context, selection).values() if with_map and places else ()
    return Connections(agents, places, [each for each in peoples if each.label.url], map_of(context, markers))


def place_markers(context: RequestContext, selection: Selection) -> dict[Ref, Marker]:
    """Mark the most named places. One without coordinates is counted in its nearest parent that has them."""
    counts = context.view.index.counts(selection, NAMED_PLACE, _MOST_MARKERS)
    marker_of = cache(partial(place_marker, context))
    markers: dict[Ref, Marker] = {}
    for each in counts:
        if not isinstance(named := each.value, Ref):
            continue
        shown = next(filter(marker_of, (named, *reversed(parents_of(context, named)))), named)
        if (marker := marker_of(shown)) is None or (shown in markers and markers[shown].counts_inside):
            continue
        size = each.count if shown == named else context.view.index.total(selection.where(PLACE, shown))
        markers[shown] = replace(marker, count=size, counts_inside=shown != named)
    return markers


def place_marker(context: RequestContext, place: Ref) -> Marker | None:
    for latitude, longitude, derived in rows_from(context, "point", {"place": context.view.iri(place)}):
        if latitude is not None and longitude is not None:
            point = float(latitude.value), float(longitude.value)
            return Marker(link_to(context, place), *point, is_derived=derived is not None)
    return None


def find_mentions(context: RequestContext, ref: Ref) -> dict[str, list[Text]]:
    """Return what other records say about `ref`, by property: spellings, old names, dynasties, life dates."""
    mentions: dict[str, list[Text]] = {}
    bindings: Bindings = {"record": context.view.iri(ref), "limit": Literal(_MOST_MENTIONS)}
    for row in rows_from(context, "names-in-records", bindings):
        mentions.setdefault(row["property"].value, []).append(Text(row["text"].value))
    return mentions
