"""The page of downloads."""

from dataclasses import dataclass

from markupsafe import Markup

from kb.exports import datasets
from kb.exports.dumps import list_dumps
from kb.model.profiles.fields import Profile
from web.core.context import RequestContext
from web.core.text import Text
from web.widgets import schema_org
from web.widgets.linked_data import as_script


@dataclass(frozen=True, slots=True)
class DumpGroup:
    """The dumps of one profile, or of the whole catalogue."""

    name: Text
    size: int
    linked_data: list[Text]
    standards: list[Text]


@dataclass(frozen=True, slots=True)
class DumpsPage:
    whole: DumpGroup
    collections: list[DumpGroup]
    others: list[DumpGroup]
    example_url: str
    oai_url: str
    void_url: str
    feed_url: str
    script: Markup
    """The data set in schema.org, for search engines."""


def dumps_page(context: RequestContext) -> DumpsPage:
    sizes = datasets.count_records(context.view)
    return DumpsPage(
        whole=_dump_group(context, None, sum(sizes.values())),
        collections=[_dump_group(context, each, size) for each, size in sizes.items() if each.is_collection],
        others=[_dump_group(context, each, size) for each, size in sizes.items() if not each.is_collection],
        example_url=f"{context.view.base_url}dumps/all.ttl.gz",
        oai_url=f"{context.view.base_url}oai",
        void_url=context.root_url(datasets.PATH),
        feed_url=f"{context.view.base_url}activity/",
        script=as_script(schema_org.of_dataset(context)),
    )


def _dump_group(context: RequestContext, profile: Profile | None, size: int) -> DumpGroup:
    links = {
        dump: Text(dump.format.label, context.url(f"dumps/{dump.name}"))
        for dump in list_dumps(context.view, profile)
    }
    return DumpGroup(
        Text(context.translate(profile.plural_label), context.url(f"{profile.name}/"))
        if profile
        else Text(context.translate("All records")),
        size,
        [link for dump, link in links.items() if dump.is_rdf],
        [link for dump, link in links.items() if not dump.is_rdf],
    )
