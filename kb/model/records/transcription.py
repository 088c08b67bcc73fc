"""A record as a cataloguer would type it: the row that loads back as the same record."""

from collections.abc import Callable

from kb.core.terms import DZ
from kb.model.profiles.fields import Field, Kind
from kb.model.profiles.model import Model
from kb.model.records.identity import identity, identity_of, minted, split_key
from kb.model.records.labels import Lookup, chain_of, chain_text, code_or_text, lineage_of
from kb.model.records.record import Node, Record, Ref
from kb.model.records.rows import Cells, Entries, Row
from kb.values.names import read_name
from kb.values.places import read_place

HasNamesake = Callable[[Record], bool]


def _never(record: Record) -> bool:
    return False


def transcribe(record: Record, model: Model, lookup: Lookup, has_namesake: HasNamesake = _never) -> Row:
    """Every typed field, the empty ones too. `lookup` gives the records that this one links to.

    `has_namesake` is for rows that may go to another catalogue, where no stored link tells namesakes apart.
    """
    profile = model.profile(record.ref.profile)
    return Row(profile, _cells(profile.fields, record.root, model, lookup, has_namesake))


def _cells(
    fields: tuple[Field, ...], node: Node, model: Model, lookup: Lookup, has_namesake: HasNamesake
) -> Cells:
    cells: dict[Field, tuple[str, ...] | Entries] = {}
    for field in fields:
        values = [value for value in node.all(field.path) if not value.is_derived]
        if field.kind is Kind.GROUP:
            entries = (_cells(field.fields, entry, model, lookup, has_namesake) for entry in values)
            cells[field] = Entries(dict(enumerate(entries, 1)), complete=True)
        elif field.is_typed:
            cells[field] = tuple(as_typed(field, value, model, lookup, has_namesake) for value in values)
    return cells


def as_typed(
    field: Field, value: Node, model: Model, lookup: Lookup, has_namesake: HasNamesake = _never
) -> str:
    """A link carries its `{key}` only where its text alone would mean another record."""
    ref = value.ref
    if ref is None:
        return _code_as_typed(field, value, model) if field.codes else value.value
    if not model.is_authority(ref.profile):
        others = (Ref(name, ref.key) for name in field.targets if name != ref.profile)
        return f"{{{ref}}}" if split_key(ref.key)[1] or any(map(lookup, others)) else ref.key
    text = value.get(DZ.asWritten) or chain_text(chain_of(ref, model, lookup))
    meant = _meant(field, text, ref) if text else None
    if meant == ref and split_key(text)[1] is None and _goes_by_its_name(ref, model, lookup, has_namesake):
        return text
    is_plain = len(field.targets) == 1 or (meant is not None and meant.profile == ref.profile)
    return f"{text} {{{ref.key if is_plain else ref}}}".strip()


def _goes_by_its_name(ref: Ref, model: Model, lookup: Lookup, has_namesake: HasNamesake) -> bool:
    """Not after a rename or a move either: only this catalogue remembers the former name."""
    return all(
        each.ref == minted(each.ref.profile, identity_of(model.profile(each.ref.profile), each.root))
        and not has_namesake(each)
        for each in map(lookup, lineage_of(ref, lookup))
        if each
    )


def _code_as_typed(field: Field, value: Node, model: Model) -> str:
    label = code_or_text(value, model)
    code = model.codes.get(value.value) if value.term else None
    if code is None or field.codes is None or field.codes.find(label) == code:
        return label
    # Two codes of a two-level table may share a label.
    path = f"{model.codes[code.broader].label.zh}-{label}" if code.broader in model.codes else ""
    return path if field.codes.find(path) == code else code.iri


def _meant(field: Field, text: str, ref: Ref) -> Ref | None:
    """The record that this text would create in an empty catalogue."""
    if field.kind is Kind.PLACE:
        place = None
        for step in reading.chain if (reading := read_place(text)) else ():
            place = minted(ref.profile, identity([[step], [place] if place else []]))
        return place
    if field.kind is Kind.NAME:
        name = read_name(text)
        if name is None or not field.targets:
            return None
        return minted(name.kind if name.kind in field.targets else field.targets[0], identity([[name.name]]))
    return minted(field.targets[0], identity([[text]])) if field.targets else None
