"""Records in a list that a reader can narrow and page through. `_listing.html` shows a Listing."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Query

from kb.records.record import Ref
from kb.search.selection import PROFILE, Count, Order, Selection
from web.pages.cards import Card, cards
from web.pages.finding import Finder
from web.pages.paging import PAGE_SIZE, PageNumber, Pager, offset_of, pager
from web.pages.text import Text
from web.pages.timeline import Timeline, timeline_of
from web.pages.values import link_to, term_text
from web.pages.western_dates import year_text
from web.visit import Parameter, Visit

_ANCHOR = "#records"
_Year = Annotated[int | None, Query(ge=-99_999, le=99_999, description="A year in which a date begins.")]


@dataclass(frozen=True, slots=True)
class Narrowing:
    """What the address asks of a page's list."""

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
    """Before any narrowing."""
    choices: tuple[Choices, ...]
    timeline: Timeline | None
    cards: list[Card]
    pager: Pager
    query_url: str | None = None
    finder: Finder | None = None


def listing(
    visit: Visit, whole: Selection, asked: Narrowing, usual: Order = Order.OLDEST, agent: Ref | None = None
) -> Listing:
    """With an `agent`, the list can also be narrowed by that person's role."""
    index = visit.view.index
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
        _collections(visit, index.counts(in_role(in_years), PROFILE, 100), asked.collection),
        _roles(visit, index.roles(agent, in_collection(in_years)), asked.role) if agent else None,
        _years(visit, asked),
        _orders(visit, asked.order or usual) if found.total > PAGE_SIZE else None,
    )
    years = index.years(selection)
    return Listing(
        total=index.total(whole),
        choices=tuple(filter(None, choices)),
        timeline=timeline_of(visit, years, lambda first, last: _url(visit, since=first, until=last))
        if len(years) > 1 or agent
        else None,
        cards=cards(visit, found.refs),
        pager=pager(visit, asked.page, found.total, anchor=_ANCHOR),
    )


def tallies(visit: Visit, counts: list[Count], but: Ref | None = None) -> list[Tally]:
    """Counts of linked records or of codes, each with a link to its page."""
    return [
        Tally(link_to(visit, c.value) if isinstance(c.value, Ref) else _named(visit, c.value), c.count)
        for c in counts
        if c.value != but
    ]


def order_names(visit: Visit) -> dict[Order, str]:
    """Those that need no words to search for."""
    return {
        Order.KEY: visit.say("Number"),
        Order.TITLE: visit.say("Title"),
        Order.OLDEST: visit.say("Oldest first"),
        Order.NEWEST: visit.say("Newest first"),
    }


def _named(visit: Visit, value: str) -> Text:
    """The index gives a code or a property as its IRI, and free text as it is."""
    try:
        return term_text(visit, value)
    except ValueError:  # No IRI.
        return Text(value)


def _url(visit: Visit, **changes: Parameter) -> str:
    return visit.here(page=None, **changes) + _ANCHOR


def _options(
    visit: Visit, parameter: str, counted: list[tuple[str, str, int]], chosen: str | None
) -> tuple[Tally, ...]:
    options = [
        Tally(Text(label, _url(visit, **{parameter: value})), count, value == chosen)
        for value, label, count in counted
    ]
    return Tally(Text(visit.say("All"), _url(visit, **{parameter: None})), None, not chosen), *options


def _collections(visit: Visit, counts: list[Count], chosen: str | None) -> Choices | None:
    sizes = {each.value: each.count for each in counts}
    profiles = visit.view.model.profiles.values()
    counted = [(p.name, visit.say(p.plural_label), sizes[p.name]) for p in profiles if p.name in sizes]
    if len(counted) < 2 and not chosen:
        return None
    return Choices(visit.say("Kind of record"), _options(visit, "collection", counted, chosen))


def _roles(visit: Visit, counts: list[Count], chosen: str | None) -> Choices | None:
    counted = [(str(c.value), _named(visit, str(c.value)).text, c.count) for c in counts]
    return Choices(visit.say("Role"), _options(visit, "role", counted, chosen)) if counted or chosen else None


def _years(visit: Visit, asked: Narrowing) -> Choices | None:
    if asked.since is None and asked.until is None:
        return None
    ends = dict.fromkeys(
        "" if y is None else year_text(y, visit.language) for y in (asked.since, asked.until)
    )
    every = Tally(Text(visit.say("All"), _url(visit, since=None, until=None)), None)
    return Choices(visit.say("Years"), (every, Tally(Text("\u2013".join(ends), _url(visit)), None, True)))


def _orders(visit: Visit, chosen: Order) -> Choices:
    names = order_names(visit)
    options = (Tally(Text(name, _url(visit, order=o.value)), None, o is chosen) for o, name in names.items())
    return Choices(visit.say("Order"), tuple(options))
