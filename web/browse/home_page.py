"""The home page: a summary of each collection, and links for browsing."""

from dataclasses import dataclass

from kb.exports import datasets
from kb.model.profiles.fields import Profile
from kb.views.index.selection import EVERYTHING, GLOSSES, HAS, IMAGES, PROFILE, WORKS, Order
from web.core.context import RequestContext
from web.core.site_frame import SiteFrame
from web.core.text import Text
from web.widgets import schema_org
from web.widgets.cards import Card, cards
from web.widgets.connections import Connections, connections
from web.widgets.linked_data import Download, LinkedData, as_script
from web.widgets.listing import CountedLink
from web.widgets.page_queries import query_url


@dataclass(frozen=True, slots=True)
class _SampleLimits:
    pictures: int
    titles: int


_FOR_EACH_COLLECTION = _SampleLimits(pictures=1, titles=3)
_FOR_A_SINGLE_COLLECTION = _SampleLimits(pictures=4, titles=5)
_CANDIDATES = 6


@dataclass(frozen=True, slots=True)
class CollectionSummary:
    name: Text
    description: str | None
    total: int
    samples: list[Card]


@dataclass(frozen=True, slots=True)
class HomePage:
    total: int
    shelves: list[CollectionSummary]
    connections: Connections
    others: list[CountedLink]
    """The profiles that are not collections: translations, images, authority files."""
    has_glosses: bool
    data: LinkedData


def home_page(context: RequestContext) -> HomePage:
    profiles = SiteFrame(context).profiles
    sizes = {count.value: count.count for count in context.view.index.counts(EVERYTHING, PROFILE, 1000)}
    collections = [profile for profile in profiles if profile.is_collection]
    limits = _FOR_A_SINGLE_COLLECTION if len(collections) == 1 else _FOR_EACH_COLLECTION
    shelves = [_summary(context, profile, sizes.get(profile.name, 0), limits) for profile in collections]
    return HomePage(
        total=sum(shelf.total for shelf in shelves),
        shelves=shelves,
        connections=connections(context, WORKS, with_map=False),
        others=[
            CountedLink(_name(context, p), sizes.get(p.name, 0)) for p in profiles if not p.is_collection
        ],
        has_glosses=context.view.index.total(EVERYTHING.where(HAS, GLOSSES)) > 0,
        data=LinkedData(
            canonical_url=context.absolute_url(),
            downloads=(Download("VoID", "text/turtle", context.root_url(datasets.PATH)),),
            query_url=query_url(context, "counts", {}),
            scripts=(as_script(schema_org.of_site(context)),),
        ),
    )


def _name(context: RequestContext, profile: Profile) -> Text:
    return Text(context.translate(profile.plural_label), context.url(f"{profile.name}/"))


def _summary(
    context: RequestContext, profile: Profile, total: int, limits: _SampleLimits
) -> CollectionSummary:
    """Summarise a collection. Its samples are records with pictures if there are any, or else with titles."""
    index, selection = context.view.index, EVERYTHING.where(PROFILE, profile.name)
    pictured = index.page(selection.where(HAS, IMAGES), Order.KEY, 0, _CANDIDATES).refs
    found = cards(context, dict.fromkeys([*pictured, *index.page(selection, Order.KEY, 0, _CANDIDATES).refs]))
    pictures = [card for card in found if card.thumbnail][: limits.pictures]
    samples = pictures or ([card for card in found if card.number] or found)[: limits.titles]
    description = context.translate(profile.description) if profile.description else None
    return CollectionSummary(_name(context, profile), description, total, samples)
