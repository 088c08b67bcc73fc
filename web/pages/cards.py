"""A record in a list. `_card.html` shows a Card."""

from collections.abc import Iterable
from dataclasses import dataclass

from kb.profiles.fields import Kind, Profile
from kb.records.labels import chain_of, chain_text
from kb.records.record import Record, Ref
from kb.terms import DZ
from web.pages.text import Text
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

    @property
    def initial(self) -> str:
        letters = [character for character in self.title.text if character.isalnum()]
        return "".join(letters[: 3 if self.title.lang else 1])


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
    view = visit.view
    lines = []
    for fields in profile.walk():
        field = fields[-1]
        if not field.brief or field.kind is Kind.GROUP:
            continue
        nodes = record.root.at(tuple(step.path for step in fields))
        values = [value_of(visit, field, node) for node in nodes[:_MOST_VALUES]]
        if field.path == DZ.within and nodes and (parent := nodes[0].ref):
            values = [Value(Text(chain_text(chain_of(parent, view.model, view.record))))]
        values = [_shortened(value) for value in values if value.main.text not in (title, record.ref.key)]
        if values:
            lines.append(Line(visit.say(field.name), tuple(values), len(nodes) > _MOST_VALUES))
    return lines


def _shortened(value: Value) -> Value:
    """With no link either: the whole card is one."""
    text = value.main.text
    return Value(Text(text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…"), value.notes)
