"""A record in a list. `_card.html` shows a Card."""

from collections.abc import Iterable
from dataclasses import dataclass

from kb.core.phrases import Phrase
from kb.core.terms import DZ
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.model.records.record import Record, Ref
from web.core.context import RequestContext
from web.core.text import HAN, Text
from web.widgets.pictures import thumbnail_url
from web.widgets.values import DisplayValue, value_of

_BETWEEN = " · "
_MOST_LINES = 5
_MOST_VALUES = 4
_LONGEST_VALUE = 90


@dataclass(frozen=True, slots=True)
class CardLine:
    path: str
    name: str
    values: tuple[DisplayValue, ...]
    has_more: bool


@dataclass(frozen=True, slots=True)
class Card:
    ref: Ref
    title: Text
    collection: str
    number: str | None
    lines: tuple[CardLine, ...]
    is_restricted: bool
    thumbnail: str | None = None
    """The URL of a small picture. Without one, the card shows the start of its title."""

    def title_excerpt(self, length: int) -> Text:
        """The title's longest run of Han characters, cut to this length; or else its initial."""
        title = self.title.text.partition(_BETWEEN)[0]
        runs = HAN.findall(title)
        return Text(max(runs, key=len)[:length] if runs else "".join(filter(str.isalnum, title))[:1])


def cards(context: RequestContext, refs: Iterable[Ref]) -> list[Card]:
    """Return cards in the order given, skipping records that are not in the view."""
    return [card(context, record) for ref in refs if (record := context.view.record(ref))]


def card(context: RequestContext, record: Record) -> Card:
    ref = record.ref
    profile = context.view.model.profiles[ref.profile]
    title = title_of(context, record)
    return Card(
        ref=ref,
        title=Text(title, context.page(ref)),
        collection=context.translate(profile.label),
        number=number_of(profile, record, title),
        lines=tuple(_brief(context, profile, record, title)[:_MOST_LINES]),
        is_restricted=context.is_restricted(ref),
        thumbnail=thumbnail_url(context, record),
    )


def title_of(context: RequestContext, record: Record) -> str:
    """Return a record's label. For a translation, it is in the visitor's language with no image name."""
    profile = context.view.model.profiles[record.ref.profile]
    if DZ.Translation not in profile.classes:
        return context.view.label(record.ref) or record.ref.key
    fields = [field for field in next(iter(profile.label_fields), ()) if field.path != DZ.image]
    parts = [value_of(context, f, node).main.text for f in fields for node in record.root.all(f.path)[:1]]
    return _BETWEEN.join(parts) or record.ref.key


def number_of(profile: Profile, record: Record, title: str) -> str | None:
    """Return the number that people quote to identify the record, or None if it has none."""
    if DZ.Translation in profile.classes:
        return record.root.get(DZ.image)
    return None if profile.identity_fields or title == record.ref.key else record.ref.key


def _brief(context: RequestContext, profile: Profile, record: Record, title: str) -> list[CardLine]:
    lines, already_shown = [], {record.ref.key, title, *title.split(_BETWEEN)}
    for fields in profile.walk():
        field = fields[-1]
        if not field.brief or field.kind is FieldKind.GROUP:
            continue
        nodes = record.root.at(tuple(step.path for step in fields))
        values = [value_of(context, field, node) for node in nodes[:_MOST_VALUES]]
        values = [_shortened(value) for value in values if value.main.text not in already_shown]
        if values:
            lines.append(
                CardLine(
                    field.path,
                    context.translate(_name(profile, fields)),
                    tuple(values),
                    len(nodes) > _MOST_VALUES,
                )
            )
    return lines


def _name(profile: Profile, chain: tuple[Field, ...]) -> Phrase:
    """Return the field's name, or its group's name if several groups use that field name (such as 姓名)."""
    *groups, field = chain
    is_shared = groups and sum(other[-1].name == field.name for other in profile.walk()) > 1
    return groups[-1].name if is_shared else field.name


def _shortened(value: DisplayValue) -> DisplayValue:
    """Shorten a value and remove its links, so that a card is a single tab stop."""
    text = value.main.text
    main = Text(text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…")
    return DisplayValue(main, tuple(Text(note.text) for note in value.notes))
