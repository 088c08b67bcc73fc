"""A record in a list. `_card.html` shows a Card."""

from collections.abc import Iterable
from dataclasses import dataclass

from kb.profiles.fields import Kind, Profile
from kb.records.record import Record, Ref
from web.pages.text import HAN, Text
from web.pages.values import Value, value_of
from web.visit import Visit

_MOST_LINES = 5
_MOST_VALUES = 4
_LONGEST_VALUE = 90


@dataclass(frozen=True, slots=True)
class Line:
    name: str
    values: tuple[Value, ...]
    has_more: bool


@dataclass(frozen=True, slots=True)
class Card:
    ref: Ref
    title: Text
    collection: str
    number: str | None
    """Its key, where that is something that people quote."""
    lines: tuple[Line, ...]
    is_restricted: bool
    thumbnail: str | None = None
    """The URL of a small picture. Without one, the card shows the start of its title."""

    def slip(self, length: int) -> str:
        """The title's longest run of Han characters, cut to this length; or else its initial."""
        runs = HAN.findall(self.title.text)
        return max(runs, key=len)[:length] if runs else "".join(filter(str.isalnum, self.title.text))[:1]


def cards(visit: Visit, refs: Iterable[Ref]) -> list[Card]:
    """Those of the records that are in the view, in the order given."""
    return [card(visit, record) for ref in refs if (record := visit.view.record(ref))]


def card(visit: Visit, record: Record) -> Card:
    ref = record.ref
    profile = visit.view.model.profiles[ref.profile]
    title = visit.view.label(ref) or ref.key
    return Card(
        ref=ref,
        title=Text(title, visit.page(ref)),
        collection=visit.say(profile.label),
        number=None if profile.identity_fields or title == ref.key else ref.key,
        lines=tuple(_brief(visit, profile, record, title)[:_MOST_LINES]),
        is_restricted=is_restricted(visit, ref),
    )


def is_restricted(visit: Visit, ref: Ref) -> bool:
    """Whether staff are looking at a record that the public cannot see."""
    return visit.is_staff and not visit.catalogue.view().has(ref)


def _brief(visit: Visit, profile: Profile, record: Record, title: str) -> list[Line]:
    lines = []
    for fields in profile.walk():
        field = fields[-1]
        if not field.brief or field.kind is Kind.GROUP:
            continue
        nodes = record.root.at(tuple(step.path for step in fields))
        values = [value_of(visit, field, node) for node in nodes[:_MOST_VALUES]]
        values = [_shortened(value) for value in values if value.main.text not in (title, record.ref.key)]
        if values:
            lines.append(Line(visit.say(field.name), tuple(values), len(nodes) > _MOST_VALUES))
    return lines


def _shortened(value: Value) -> Value:
    """With no links either, so that a card is one stop for the keyboard."""
    text = value.main.text
    main = Text(text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…")
    return Value(main, tuple(Text(note.text) for note in value.notes))
