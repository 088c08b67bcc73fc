"""The filters beside search results: the active ones, and the facets that can be added."""

from dataclasses import dataclass

from kb.views.index.selection import Selection
from kb.views.search.facets import (
    COLLECTION,
    Facet,
    FacetOption,
    common_facets,
    facet_options,
    find_facet,
    label_of,
    own_facets,
)
from kb.views.search.request import SearchRequest
from kb.views.view import View
from web.core.context import RequestContext
from web.core.text import Text
from web.widgets.listing import CountedLink

_SHOWN = 6


@dataclass(frozen=True, slots=True)
class ActiveFilter:
    name: str
    value: Text
    """Its link removes the filter."""


@dataclass(frozen=True, slots=True)
class FacetPanel:
    name: str
    options: tuple[CountedLink, ...]
    more: tuple[CountedLink, ...]
    is_open: bool


def available_facets(view: View, selection: Selection) -> dict[Facet, list[FacetOption]]:
    """Return the common facets' options, and a collection's own if all results belong to it."""
    found = facet_options(view, selection, common_facets(staff=view.is_staff))
    profiles = [view.model.profiles[option.value] for option in found.get(COLLECTION, ())]
    sole = [profile for profile in profiles if not profile.is_authority] or profiles
    if len(sole) == 1:
        owns = own_facets(sole[0], view.model, staff=view.is_staff)
        shown = {facet.label for facet in found}
        found |= facet_options(view, selection, [facet for facet in owns if facet.label not in shown])
    return found


def build_facet_panels(
    context: RequestContext, search: SearchRequest, selection: Selection
) -> list[FacetPanel]:
    common = common_facets(staff=context.is_staff)
    found = []
    for facet, values in available_facets(context.view, selection).items():
        chosen = _values(search, facet.name)
        tallies = tuple(
            CountedLink(
                Text(context.translate(each.label), narrowed_url(context, facet, each.value)), each.count
            )
            for each in values
            if each.value not in chosen
        )
        if tallies:
            found.append(
                FacetPanel(
                    context.translate(facet.label), tallies[:_SHOWN], tallies[_SHOWN:], facet in common
                )
            )
    return found


def list_active_filters(context: RequestContext, search: SearchRequest) -> list[ActiveFilter]:
    found = []
    for name, typed in search.filters:
        facet = find_facet(context.view, name)
        url = _url(context, name, [value for value in _values(search, name) if value != typed])
        found.append(
            ActiveFilter(
                context.translate(facet.label),
                Text(context.translate(label_of(context.view, facet, typed)), url),
            )
        )
    dates = (
        ("when", context.translate("Date"), search.when),
        ("begins", context.translate("First year"), search.begins),
    )
    return found + [
        ActiveFilter(label, Text(typed.replace("..", "\u2013"), _url(context, name, [])))
        for name, label, typed in dates
        if typed.strip()
    ]


def narrowed_url(context: RequestContext, facet: Facet, value: str) -> str:
    """Return the URL of this search with one more filter."""
    chosen = context.request.query_params.getlist(facet.name)
    return _url(context, facet.name, list(dict.fromkeys([*chosen, value])))


def _values(search: SearchRequest, name: str) -> list[str]:
    return [value for each, value in search.filters if each == name]


def _url(context: RequestContext, name: str, values: list[str]) -> str:
    return context.current_url(page=None, **{name: values})
