"""The page of downloads."""

from dataclasses import dataclass

from kb.exports import datasets
from kb.exports.dumps import dumps_of
from kb.profiles.fields import Profile
from web.pages.text import Text
from web.visit import Visit


@dataclass(frozen=True, slots=True)
class Shelf:
    """The dumps of one profile, or of the whole catalogue."""

    name: Text
    size: int
    linked_data: list[Text]
    standards: list[Text]


@dataclass(frozen=True, slots=True)
class DumpsPage:
    whole: Shelf
    collections: list[Shelf]
    others: list[Shelf]
    example_url: str
    oai_url: str
    void_url: str


def dumps_page(visit: Visit) -> DumpsPage:
    sizes = datasets.sizes(visit.view)
    return DumpsPage(
        whole=_shelf(visit, None, sum(sizes.values())),
        collections=[_shelf(visit, each, size) for each, size in sizes.items() if each.is_collection],
        others=[_shelf(visit, each, size) for each, size in sizes.items() if not each.is_collection],
        example_url=f"{visit.view.base_url}dumps/all.ttl.gz",
        oai_url=f"{visit.view.base_url}oai",
        void_url=visit.root_url(datasets.PATH),
    )


def _shelf(visit: Visit, profile: Profile | None, size: int) -> Shelf:
    links = {
        dump: Text(dump.format.label, visit.url(f"dumps/{dump.name}"))
        for dump in dumps_of(visit.view, profile)
    }
    return Shelf(
        Text(visit.say(profile.plural_label), visit.url(f"{profile.name}/"))
        if profile
        else Text(visit.say("All records")),
        size,
        [link for dump, link in links.items() if dump.is_rdf],
        [link for dump, link in links.items() if not dump.is_rdf],
    )
