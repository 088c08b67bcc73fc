"""A search box that searches within a list's records. `_finder.html` shows it."""

from dataclasses import dataclass

from kb.views.search.facets import COLLECTION, HAS, common_facets
from kb.views.search.request import LONGEST_VALUE, Search, selection_of
from web.core.context import RequestContext

_FEWEST = 2


@dataclass(frozen=True, slots=True)
class Finder:
    """The search filter that selects the list's records."""

    name: str
    value: str
    url: str


def finder_in(context: RequestContext, profile: str) -> Finder | None:
    return _finder(context, COLLECTION.name, profile)


def finder_of(context: RequestContext, value: str) -> Finder | None:
    """Return a search box for the works with this record path or code IRI, if a common facet has it."""
    names = (facet.name for facet in common_facets(staff=False) if facet not in (COLLECTION, HAS))
    return next(filter(None, (_finder(context, name, value) for name in names)), None)


def _finder(context: RequestContext, name: str, value: str) -> Finder | None:
    if len(value) > LONGEST_VALUE:
        return None
    total = context.view.index.total(selection_of(context.view, Search(filters=((name, value),))))
    return Finder(name, value, context.url("search", **{name: value})) if total >= _FEWEST else None
