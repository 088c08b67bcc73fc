"""The way from a list into a search of the same records. `_finder.html` shows a Finder."""

from dataclasses import dataclass

from kb.search.asking import LONGEST_VALUE, Search, selection_of
from kb.search.facets import COLLECTION, HAS, common_facets
from web.visit import Visit

_FEWEST = 2


@dataclass(frozen=True, slots=True)
class Finder:
    """One filter of the search page."""

    name: str
    value: str
    url: str


def finder_in(visit: Visit, profile: str) -> Finder | None:
    return _finder(visit, COLLECTION.name, profile)


def finder_of(visit: Visit, value: str) -> Finder | None:
    """For the works that have this record's path or this code's IRI, if a common facet has it."""
    names = (facet.name for facet in common_facets(staff=False) if facet not in (COLLECTION, HAS))
    return next(filter(None, (_finder(visit, name, value) for name in names)), None)


def _finder(visit: Visit, name: str, value: str) -> Finder | None:
    if len(value) > LONGEST_VALUE:
        return None
    total = visit.view.index.total(selection_of(visit.view, Search(filters=((name, value),))))
    return Finder(name, value, visit.url("search", **{name: value})) if total >= _FEWEST else None
