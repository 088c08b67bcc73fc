"""Who sees what. These functions are pure, and nothing else decides what is public.

They pick what may go out, instead of dropping what may not: a statement that no field of the
profile accounts for stays in.
"""

from collections.abc import Callable, Iterator

from kb.core.terms import DZ, OPEN, PROOFREAD, RDF
from kb.model.profiles.fields import Condition, Field, Kind, Profile
from kb.model.records.record import Node, Ref
from kb.values.dates import read_date
from kb.values.han import loose

NEVER = "9999-12-31"

_TEXT = (DZ.pageText, DZ.textOrigin)
_PLACE_IN_BOOK = (DZ.state, DZ.access, DZ.belongsTo, DZ.volumeNumber, DZ.pageNumber)


def holds(condition: Condition, root: Node) -> bool:
    return any(value.value in condition.values for value in root.at(condition.path))


def is_opened(profile: Profile, root: Node) -> bool:
    """Whether a cataloguer has opened it. An embargo, or the record that it belongs to, may still hide it."""
    return (
        _says_open(root)
        and root.get(DZ.state) in PROOFREAD
        and not any(holds(condition, root) for condition in profile.hidden_when)
    )


def embargo_ends(profile: Profile, root: Node) -> str:
    """The first day on which no embargo hides it: empty if there is none, `NEVER` if it names no day."""
    return max(_embargoes(profile.fields, root), default="")


def admits(owner: Profile, owner_root: Node, dependent: Profile) -> bool:
    """Whether a public record lets the records of that profile that belong to it be public too."""
    return all(
        holds(condition, owner_root)
        for condition in owner.dependents_public_when
        if condition.for_class is None or condition.for_class in dependent.classes
    )


def shows_text(owner: Profile, owner_root: Node) -> bool | None:
    """Whether a work's full text is public. None if its profile leaves that to go with the images."""
    if any(field.staff_only for field in owner.full_text_fields):
        return False
    conditions = [field.public_when for field in owner.full_text_fields if field.public_when]
    on_every_dependent = [condition for condition in owner.dependents_public_when if not condition.for_class]
    return all(holds(each, owner_root) for each in conditions + on_every_dependent) if conditions else None


def without_text(root: Node) -> Node:
    return root.replacing(dict.fromkeys(_TEXT, ()))


def text_alone(profile: Profile, root: Node) -> Node:
    """What is left of a page when its text is public and its image is not."""
    kept = (RDF.type, *(field.path for field in profile.key_fields), *_PLACE_IN_BOOK, *_TEXT)
    return Node(None, {path: values for path, values in root.statements.items() if path in kept})


def public_part(profile: Profile, root: Node, may_link_to: Callable[[Ref], bool]) -> Node:
    """What the public sees of a record that is public."""
    return _picked(profile.fields, root, root, may_link_to)


def bare_identity(profile: Profile, root: Node, may_link_to: Callable[[Ref], bool]) -> Node:
    """What the public sees of a person or place that nobody opened, when a public statement uses it."""
    return _picked((*profile.key_fields, *profile.identity_fields), root, root, may_link_to)


def _says_open(node: Node) -> bool:
    return [value.value for value in node.all(DZ.access)] == [OPEN]


def _embargoes(fields: tuple[Field, ...], node: Node) -> Iterator[str]:
    for field in fields:
        if field.embargo_lifted_by is not None:
            for value in node.all(field.path):
                if loose(value.value) != loose(field.embargo_lifted_by):
                    reading = read_date(value.value)
                    yield reading.latest if reading.latest and not reading.finding else NEVER
        for entry in node.all(field.path) if field.fields else ():
            yield from _embargoes(field.fields, entry)


def _picked(fields: tuple[Field, ...], node: Node, root: Node, may_link_to: Callable[[Ref], bool]) -> Node:
    said = {RDF.type: node.all(RDF.type)}
    for field in fields:
        values = node.all(field.path)
        if not values or field.staff_only or (field.public_when and not holds(field.public_when, root)):
            continue
        if field.kind is Kind.GROUP:
            shown = (entry for entry in values if DZ.access not in field.by_path or _says_open(entry))
            picked = (_picked(field.fields, entry, root, may_link_to) for entry in shown)
            values = tuple(entry for entry in picked if len(entry.statements) > 1)
        else:
            values = tuple(value for value in values if _is_plain_value(value, may_link_to))
        if values:
            said[field.path] = values
    return Node(None, said)


def _is_plain_value(value: Node, may_link_to: Callable[[Ref], bool]) -> bool:
    if value.term is None:
        # A group's entry under a field that is no longer a group has fields that nobody has judged.
        return value.get(RDF.type) in (DZ.Date, DZ.Size, DZ.Point, DZ.FreeText)
    return not isinstance(value.term, Ref) or may_link_to(value.term)
