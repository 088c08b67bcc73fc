"""The home page: what is here, and the ways into it."""

from dataclasses import dataclass

from markupsafe import Markup

from kb.profiles.fields import Profile
from kb.search.selection import EVERYTHING, HAS, IMAGES, PROFILE, WORKS, Order
from web.pages.cards import Card, cards
from web.pages.connections import Connections, connections
from web.pages.frame import Frame
from web.pages.linked_data import site_script
from web.pages.listing import Tally
from web.pages.queries import query_url
from web.pages.text import Text
from web.visit import Visit

_ON_A_SHELF = 3
_LOOKED_AT = 9


@dataclass(frozen=True, slots=True)
class Shelf:
    name: Text
    description: str | None
    total: int
    samples: list[Card]


@dataclass(frozen=True, slots=True)
class HomePage:
    total: int
    shelves: list[Shelf]
    connections: Connections
    others: list[Tally]
    """The profiles that are no collections: translations, images, authority files."""
    query_url: str
    script: Markup


def home_page(visit: Visit) -> HomePage:
    profiles = Frame(visit).profiles
    sizes = {count.value: count.count for count in visit.view.index.counts(EVERYTHING, PROFILE, 1000)}
    shelves = [_shelf(visit, p, sizes.get(p.name, 0)) for p in profiles if p.is_collection]
    return HomePage(
        total=sum(shelf.total for shelf in shelves),
        shelves=shelves,
        connections=connections(visit, WORKS),
        others=[Tally(_name(visit, p), sizes.get(p.name, 0)) for p in profiles if not p.is_collection],
        query_url=query_url(visit, "counts", {}),
        script=site_script(visit),
    )


def _name(visit: Visit, profile: Profile) -> Text:
    return Text(visit.say(profile.label), visit.url(f"{profile.name}/"))


def _shelf(visit: Visit, profile: Profile, total: int) -> Shelf:
    """It shows records with pictures if there are any, and else those with titles."""
    index, selection = visit.view.index, EVERYTHING.where(PROFILE, profile.name)
    pictured = index.page(selection.where(HAS, IMAGES), Order.KEY, 0, _LOOKED_AT).refs
    found = cards(visit, dict.fromkeys([*pictured, *index.page(selection, Order.KEY, 0, _LOOKED_AT).refs]))
    samples = [card for card in found if card.thumbnail] or [card for card in found if card.number] or found
    description = visit.say(profile.description) if profile.description else None
    return Shelf(_name(visit, profile), description, total, samples[:_ON_A_SHELF])
