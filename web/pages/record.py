"""The page of any record. Its profile decides what it shows."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from urllib.parse import urljoin

from kb.profiles.fields import Kind, Profile
from kb.publication.visibility import is_opened
from kb.records.record import Record, Ref
from kb.search.selection import EVERYTHING, LINK, PROFILE, Order
from kb.terms import DZ
from web.pages.cards import number_of, title_of
from web.pages.connections import Connections, connections
from web.pages.description import Chapter, describe
from web.pages.finding import finder_of
from web.pages.linked_data import LinkedData, linked_data
from web.pages.listing import Listing, Narrowing, Tally, listing
from web.pages.maps import Map, map_of, marker_at
from web.pages.paging import Pager
from web.pages.pictures import Gallery, gallery_of
from web.pages.queries import query_url
from web.pages.text import Text
from web.pages.translations import WORD_LISTS, Translation, Translations, translation, translations_of
from web.pages.values import Value, link_to, places_around, value_of
from web.visit import Visit

_HIGHLIGHTED = (Kind.NAME, Kind.DATE, Kind.PLACE, Kind.CODE)


@dataclass(frozen=True, slots=True)
class Inside:
    """The places directly inside a place."""

    places: list[Tally]
    pager: Pager


@dataclass(frozen=True, slots=True, kw_only=True)
class RecordPage:
    ref: Ref
    title: Text
    number: str | None
    trail: tuple[Text, ...]
    """Its collection, then what it belongs to or lies within."""
    highlights: tuple[Value, ...]
    is_restricted: bool
    is_only_named: bool
    """For staff: an authority that the public sees as a bare name."""
    gallery: Gallery | None
    translation: Translation | None
    translations: Translations | None
    chapters: list[Chapter]
    map: Map | None
    image_url: str | None
    """Absolute, for those who share the page."""
    related: Listing | None
    data: LinkedData
    connections: Connections | None = None
    inside: Inside | None = None

    @property
    def summary(self) -> str:
        """For search engines."""
        return " · ".join(str(words) for words in (*self.trail, *(each.main for each in self.highlights)))


def record_page(
    visit: Visit,
    record: Record,
    asked: Narrowing,
    leaves: int = 1,
    *,
    related: Listing | None = None,
    without: Collection[str] = (),
) -> RecordPage:
    """A special page brings its own `related` records, and names the fields that it shows itself."""
    view, ref = visit.view, record.ref
    profile = view.model.profiles[ref.profile]
    title = Text(title_of(visit, record))
    own = translation(visit, record) if DZ.Translation in profile.classes else None
    of_book = translations_of(visit, ref, leaves) if profile.is_collection else None
    hidden = {*without, *((DZ.name,) if profile.is_authority else ())}
    if own:
        hidden |= {*WORD_LISTS, *(passage.field.path for passage in own.passages)}
    related = related or _linking_here(visit, ref, asked, but_translations=of_book is not None)
    owners = [link_to(visit, owner.ref) for owner in record.root.all(DZ.belongsTo) if owner.ref]
    gallery = gallery_of(visit, record)
    image_url = urljoin(view.base_url, gallery.cover.src) if gallery and gallery.cover else None
    return RecordPage(
        ref=ref,
        title=title,
        number=number_of(profile, record, title.text),
        trail=(
            Text(visit.say(profile.plural_label), visit.url(f"{ref.profile}/")),
            *owners,
            *places_around(visit, ref),
        ),
        highlights=() if own or profile.is_authority else _highlights(visit, record, profile),
        is_restricted=visit.is_restricted(ref),
        is_only_named=visit.is_staff and profile.is_authority and not is_opened(profile, record.root),
        gallery=gallery,
        translation=own,
        translations=of_book,
        chapters=describe(visit, record, hidden),
        map=_own_points(visit, record, profile, title),
        related=related if related.total else None,
        image_url=image_url,
        data=linked_data(visit, record, image_url),
    )


def authority_page(visit: Visit, record: Record, asked: Narrowing) -> RecordPage:
    """The page of a seal, a subject or the like: it also says whom and where its records name."""
    linked = connections(visit, EVERYTHING.where(LINK, record.ref))
    return replace(record_page(visit, record, asked), connections=linked)


def _highlights(visit: Visit, record: Record, profile: Profile) -> tuple[Value, ...]:
    """Who, when and where, from the brief display: the first value of the first field of each kind."""
    firsts: dict[Kind, Value] = {}
    for fields in profile.walk():
        field = fields[-1]
        # A code that nobody narrows a search by, such as a term of use, does not say what the thing is.
        is_telling = field.brief and (field.facet or field.kind is not Kind.CODE)
        if is_telling and field.kind in _HIGHLIGHTED and field.kind not in firsts:
            nodes = record.root.at(tuple(step.path for step in fields))
            # Free text, such as "other" or "not identified", says little without its field's name.
            if node := next((each for each in nodes if each.term or field.kind is Kind.DATE), None):
                value = value_of(visit, field, node)
                firsts[field.kind] = Value(value.main, value.notes if field.kind is Kind.DATE else ())
    return tuple(firsts[kind] for kind in _HIGHLIGHTED if kind in firsts)


def _own_points(visit: Visit, record: Record, profile: Profile, title: Text) -> Map | None:
    paths = (
        tuple(step.path for step in fields) for fields in profile.walk() if fields[-1].kind is Kind.POINT
    )
    markers = (marker_at(point, title, is_main=True) for path in paths for point in record.root.at(path))
    return map_of(visit, {(m.latitude, m.longitude): m for m in markers if m}.values())


def _linking_here(visit: Visit, ref: Ref, asked: Narrowing, *, but_translations: bool) -> Listing:
    selection = EVERYTHING.where(LINK, ref)
    if but_translations:
        names = [p.name for p in visit.view.model.profiles.values() if DZ.Translation in p.classes]
        selection = selection.without(PROFILE, *names)
    query = query_url(visit, "linking-to", {"target": visit.view.iri(ref)})
    finder = finder_of(visit, ref.path) if visit.view.model.is_authority(ref.profile) else None
    return replace(listing(visit, selection, asked, Order.KEY), query_url=query, finder=finder)
