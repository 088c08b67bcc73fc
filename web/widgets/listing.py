"""A list of records with filters and paging. `_listing.html` shows a Listing."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Query

from kb.model.records.record import Ref
from kb.views.index.selection import PROFILE, Count, Order, Selection
from web.core.context import Parameter, RequestContext
from web.core.text import Text
from web.widgets.cards import Card, cards
from web.widgets.paging import PAGE_SIZE, PageNumber, Pager, offset_of, pager
from web.widgets.search_box import Finder
from web.widgets.timeline import Timeline, timeline_of
from web.widgets.values import link_to, term_text
from web.widgets.western_dates import year_text

_ANCHOR = "#records"
_Year = Annotated[int | None, Query(ge=-99_999, le=99_999, description="A year in which a date begins.")]


@dataclass(frozen=True, slots=True)
class Narrowing:
    """The query parameters that filter, sort and page a list."""

    page: PageNumber = 1
    collection: Annotated[str | None, Query(max_length=200, description="A profile's name.")] = None
    role: Annotated[str | None, Query(max_length=500, description="A person's role.")] = None
    since: _Year = None
    until: _Year = None
    order: Order | None = None


Narrowed = Annotated[Narrowing, Depends(Narrowing)]


@dataclass(frozen=True, slots=True)
class Tally:
    label: Text
    count: int | None
    is_current: bool = False


@dataclass(frozen=True, slots=True)
class Choices:
    name: str
    options: tuple[Tally, ...]


@dataclass(frozen=True, slots=True)
class Listing:
    total: int
    """The number of records before filtering."""
    choices: tuple[Choices, ...]
    timeline: Timeline | None
    cards: list[Card]
    pager: Pager
    query_url: str | None = None
    finder: Finder | None = None


def listing(
    context: RequestContext,
    whole: Selection,
    asked: Narrowing,
    usual: Order = Order.OLDEST,
    agent: Ref | None = None,
) -> Listing:
    """With an `agent`, the list can also be narrowed by that person's role."""
    index = context.view.index
    in_years = whole
    if asked.since is not None or asked.until is not None:
        in_years = whole.during(asked.since, asked.until, by_start=True)

    def in_role(selection: Selection) -> Selection:
        return selection.crediting(agent, asked.role) if agent and asked.role else selection

    def in_collection(selection: Selection) -> Selection:
        return selection.where(PROFILE, asked.collection) if asked.collection else selection

    selection = in_role(in_collection(in_years))
    found = index.page(selection, asked.order or usual, offset_of(asked.page), PAGE_SIZE)
    choices = (
        _collections(context, index.counts(in_role(in_years), PROFILE, 100), asked.collection),
        _roles(context, index.roles(agent, in_collection(in_years)), asked.role) if agent else None,
        _years(context, asked),
        _orders(context, asked.order or usual) if found.total > PAGE_SIZE else None,
    )
    years = index.years(selection)
    return Listing(
        total=index.total(whole),
        choices=tuple(filter(None, choices)),
        timeline=timeline_of(context, years, lambda first, last: _url(context, since=first, until=last))
        if len(years) > 1 or agent
        else None,
        cards=cards(context, found.refs),
        pager=pager(context, asked.page, found.total, anchor=_ANCHOR),
    )


def tallies(context: RequestContext, counts: list[Count], but: Ref | None = None) -> list[Tally]:
    """Counts of linked records or of codes, each with a link to its page."""
    return [
        Tally(link_to(context, c.value) if isinstance(c.value, Ref) else _named(context, c.value), c.count)
        for c in counts
        if c.value != but
    ]


def order_names(context: RequestContext) -> dict[Order, str]:
    """Return the labels of the sort orders that work without search words."""
    return {
        Order.KEY: context.say("Number"),
        Order.TITLE: context.say("Title"),
        Order.OLDEST: context.say("Oldest first"),
        Order.NEWEST: context.say("Newest first"),
    }


def _named(context: RequestContext, value: str) -> Text:
    """The index gives a code or a property as its IRI, and free text as it is."""
    try:
        return term_text(context, value)
    except ValueError:  # Not an IRI.
        return Text(value)


def _url(context: RequestContext, **changes: Parameter) -> str:
    return context.here(page=None, **changes) + _ANCHOR


def _options(
    context: RequestContext, parameter: str, counted: list[tuple[str, str, int]], chosen: str | None
) -> tuple[Tally, ...]:
    options = [
        Tally(Text(label, _url(context, **{parameter: value})), count, value == chosen)
        for value, label, count in counted
    ]
    return Tally(Text(context.say("All"), _url(context, **{parameter: None})), None, not chosen), *options


def _collections(context: RequestContext, counts: list[Count], chosen: str | None) -> Choices | None:
    sizes = {each.value: each.count for each in counts}
    profiles = context.view.model.profiles.values()
    counted = [(p.name, context.say(p.plural_label), sizes[p.name]) for p in profiles if p.name in sizes]
    if len(counted) < 2 and not chosen:
        return None
    return Choices(context.say("Kind of record"), _options(context, "collection", counted, chosen))


def _roles(context: RequestContext, counts: list[Count], chosen: str | None) -> Choices | None:
    counted = [(str(c.value), _named(context, str(c.value)).text, c.count) for c in counts]
    return (
        Choices(context.say("Role"), _options(context, "role", counted, chosen))
        if counted or chosen
        else None
    )


def _years(context: RequestContext, asked: Narrowing) -> Choices | None:
    if asked.since is None and asked.until is None:
        return None
    ends = dict.fromkeys(
        "" if y is None else year_text(y, context.language) for y in (asked.since, asked.until)
    )
    every = Tally(Text(context.say("All"), _url(context, since=None, until=None)), None)
    return Choices(context.say("Years"), (every, Tally(Text("\u2013".join(ends), _url(context)), None, True)))


def _orders(context: RequestContext, chosen: Order) -> Choices:
    names = order_names(context)
    options = (
        Tally(Text(name, _url(context, order=o.value)), None, o is chosen) for o, name in names.items()
    )
    return Choices(context.say("Order"), tuple(options))
