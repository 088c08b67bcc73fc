"""The home page: what is here, and the ways into it."""

from dataclasses import dataclass

from kb.exports import datasets
from kb.profiles.fields import Profile
from kb.search.selection import EVERYTHING, GLOSSES, HAS, IMAGES, PROFILE, WORKS, Order
from web.pages import schema_org
from web.pages.cards import Card, cards
from web.pages.connections import Connections, connections
from web.pages.frame import Frame
from web.pages.linked_data import Download, LinkedData, as_script
from web.pages.listing import Tally
from web.pages.queries import query_url
from web.pages.text import Text
from web.visit import Visit


@dataclass(frozen=True, slots=True)
class _Room:
    pictures: int
    titles: int


_ON_A_SHELF = _Room(pictures=1, titles=3)
_ON_THE_ONLY_SHELF = _Room(pictures=4, titles=5)
_LOOKED_AT = 6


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
    has_glosses: bool
    data: LinkedData


def home_page(visit: Visit) -> HomePage:
    profiles = Frame(visit).profiles
    sizes = {count.value: count.count for count in visit.view.index.counts(EVERYTHING, PROFILE, 1000)}
    collections = [profile for profile in profiles if profile.is_collection]
    room = _ON_THE_ONLY_SHELF if len(collections) == 1 else _ON_A_SHELF
    shelves = [_shelf(visit, profile, sizes.get(profile.name, 0), room) for profile in collections]
    return HomePage(
        total=sum(shelf.total for shelf in shelves),
        shelves=shelves,
        connections=connections(visit, WORKS, with_map=False),
        others=[Tally(_name(visit, p), sizes.get(p.name, 0)) for p in profiles if not p.is_collection],
        has_glosses=visit.view.index.total(EVERYTHING.where(HAS, GLOSSES)) > 0,
        data=LinkedData(
            canonical_url=visit.absolute_url(),
            downloads=(Download("VoID", "text/turtle", visit.root_url(datasets.PATH)),),
            query_url=query_url(visit, "counts", {}),
            scripts=(as_script(schema_org.of_site(visit)),),
        ),
    )


def _name(visit: Visit, profile: Profile) -> Text:
    return Text(visit.say(profile.plural_label), visit.url(f"{profile.name}/"))


def _shelf(visit: Visit, profile: Profile, total: int, room: _Room) -> Shelf:
    """It shows records with pictures if there are any, and else those with titles."""
    index, selection = visit.view.index, EVERYTHING.where(PROFILE, profile.name)
    pictured = index.page(selection.where(HAS, IMAGES), Order.KEY, 0, _LOOKED_AT).refs
    found = cards(visit, dict.fromkeys([*pictured, *index.page(selection, Order.KEY, 0, _LOOKED_AT).refs]))
    pictures = [card for card in found if card.thumbnail][: room.pictures]
    samples = pictures or ([card for card in found if card.number] or found)[: room.titles]
    description = visit.say(profile.description) if profile.description else None
    return Shelf(_name(visit, profile), description, total, samples)
