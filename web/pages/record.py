"""The page of any record. Its profile decides what it shows."""

from collections.abc import Collection
from dataclasses import dataclass

from kb.profiles.fields import Kind, Profile
from kb.publication.visibility import is_opened
from kb.records.record import Record, Ref
from kb.search.selection import EVERYTHING, LINK, PROFILE, Order
from kb.terms import DZ
from web.pages.cards import is_restricted
from web.pages.connections import Connections
from web.pages.description import Chapter, describe
from web.pages.linked_data import LinkedData, linked_data
from web.pages.listing import Listing, Narrowing, Tally, listing
from web.pages.maps import Map, map_of, marker_at
from web.pages.paging import Pager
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
    translation: Translation | None
    translations: Translations | None
    chapters: list[Chapter]
    map: Map | None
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
    """A page of a special kind brings its own `related` records, and names the fields that it shows itself."""
    view, ref = visit.view, record.ref
    profile = view.model.profiles[ref.profile]
    title = Text(view.label(ref) or ref.key)
    own = translation(visit, record) if DZ.Translation in profile.classes else None
    of_book = translations_of(visit, ref, leaves) if profile.is_collection else None
    hidden = {*without, *((DZ.name,) if profile.is_authority else ())}
    if own:
        hidden |= {*WORD_LISTS, *(passage.field.path for passage in own.passages)}
    related = related or _linking_here(visit, ref, asked, but_translations=of_book is not None)
    owners = [link_to(visit, owner.ref) for owner in record.root.all(DZ.belongsTo) if owner.ref]
    return RecordPage(
        ref=ref,
        title=_heading(visit, record, profile) if own else title,
        number=None if profile.identity_fields or title.text == ref.key else ref.key,
        trail=(
            Text(visit.say(profile.label), visit.url(f"{ref.profile}/")),
            *owners,
            *places_around(visit, ref),
        ),
        highlights=() if own or profile.is_authority else _highlights(visit, record, profile),
        is_restricted=is_restricted(visit, ref),
        is_only_named=visit.is_staff and profile.is_authority and not is_opened(profile, record.root),
        translation=own,
        translations=of_book,
        chapters=describe(visit, record, hidden),
        map=_own_points(visit, record, profile, title),
        related=related if related.total else None,
        data=linked_data(visit, record),
    )


def _heading(visit: Visit, record: Record, profile: Profile) -> Text:
    """A translation's label, without the file name that makes it unique."""
    fields = [field for field in next(iter(profile.label_fields), ()) if field.path != DZ.image]
    parts = [value_of(visit, f, node).main.text for f in fields for node in record.root.all(f.path)[:1]]
    return Text(" · ".join(parts) or record.ref.key)


def _highlights(visit: Visit, record: Record, profile: Profile) -> tuple[Value, ...]:
    """Who, when and where, from the brief display: the first value of the first field of each kind."""
    firsts: dict[Kind, Value] = {}
    for fields in profile.walk():
        field = fields[-1]
        if field.brief and field.kind in _HIGHLIGHTED and field.kind not in firsts:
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
    return listing(visit, selection, asked, Order.KEY)
