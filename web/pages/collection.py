"""The list of one profile's records."""

from dataclasses import dataclass

from pyoxigraph import Literal

from kb.exports.dumps import dumps_of
from kb.profiles.fields import Profile
from kb.records.record import Ref
from kb.search.selection import EVERYTHING, LINK, PROFILE, Order
from kb.terms import DZ
from web.pages import schema_org
from web.pages.cards import Card, cards
from web.pages.connections import place_markers
from web.pages.finding import Finder, finder_in
from web.pages.frame import Entry, Frame
from web.pages.linked_data import Download, LinkedData, as_script
from web.pages.listing import Listing, Narrowing, listing
from web.pages.maps import Map, map_of
from web.pages.paging import Pager, offset_of, pager
from web.pages.place import records_in
from web.pages.queries import query_url
from web.pages.text import Text
from web.visit import Visit

_NAMES_PER_PAGE = 60


@dataclass(frozen=True, slots=True)
class Name:
    card: Card
    notes: list[Text]
    uses: int


@dataclass(frozen=True, slots=True)
class NameIndex:
    """An authority file reads better as a book's index than as cards."""

    names: list[Name]
    pager: Pager
    others: list[Entry]
    map: Map | None


@dataclass(frozen=True, slots=True)
class CollectionPage:
    name: str
    title: str
    description: str | None
    total: int
    finder: Finder | None
    listing: Listing | None
    index: NameIndex | None
    data: LinkedData


def collection_page(visit: Visit, profile: Profile, asked: Narrowing) -> CollectionPage:
    selection = EVERYTHING.where(PROFILE, profile.name)
    order = Order.TITLE if profile.identity_fields else Order.KEY
    total, path = visit.view.index.total(selection), f"{profile.name}/"
    return CollectionPage(
        name=profile.name,
        title=visit.say(profile.plural_label),
        description=visit.say(profile.description) if profile.description else None,
        total=total,
        finder=finder_in(visit, profile.name),
        listing=None if profile.is_authority else listing(visit, selection, asked, order),
        index=_index(visit, profile, asked.page) if profile.is_authority else None,
        data=LinkedData(
            canonical_url=visit.absolute_url(path, page=asked.page if asked.page > 1 else None),
            downloads=tuple(
                Download(dump.format.label, dump.format.media_type, visit.url(f"dumps/{dump.name}"))
                for dump in dumps_of(visit.view, profile)
            ),
            query_url=query_url(visit, "collection", {"profile": Literal(profile.name)}),
            scripts=(as_script(schema_org.of_collection(visit, profile, total)),),
        ),
    )


def _index(visit: Visit, profile: Profile, number: int) -> NameIndex:
    index, is_place = visit.view.index, DZ.Place in profile.classes
    selection = EVERYTHING.where(PROFILE, profile.name)
    found = index.page(selection, Order.TITLE, offset_of(number, _NAMES_PER_PAGE), _NAMES_PER_PAGE)

    def uses(ref: Ref) -> int:
        return index.total(records_in(ref) if is_place else EVERYTHING.where(LINK, ref))

    named = (
        place_markers(visit, EVERYTHING.without(PROFILE, profile.name)) if is_place and number == 1 else {}
    )
    return NameIndex(
        names=[Name(card, _notes(card), uses(card.ref)) for card in cards(visit, found.refs)],
        pager=pager(visit, number, found.total, _NAMES_PER_PAGE),
        others=Frame(visit).authorities,
        map=map_of(visit, named.values()),
    )


def _notes(card: Card) -> list[Text]:
    """Its brief display without the fields' names, so birth and death must read as a span."""
    said = {line.path: line.values[0].main for line in card.lines}
    ends = [said.pop(path, Text("")).text for path in (DZ.birthDate, DZ.deathDate)]
    return [*said.values(), *([Text("\u2013".join(ends))] if any(ends) else [])]
