"""A work in simple Dublin Core: plain values with language tags, for queries.

The XML exports follow a profile's crosswalk instead, which adds captions such as 館藏題名：.
"""

from collections.abc import Iterator
from functools import lru_cache

from pyoxigraph import Literal

from kb.core.terms import CDWA, DC, DCTERMS, DZ
from kb.ledger.audience import Audience
from kb.model.meanings import ELEMENT_OF, chains_meaning, dc_term
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.model.profiles.model import Model
from kb.model.records.labels import chain_of, chain_text
from kb.model.records.record import Node, Record
from kb.values.languages import CHINESE, ENGLISH, tag_for

_OF_DIGITAL_IMAGES = CDWA["22"]


def dublin_core_values(record: Record, audience: Audience) -> Iterator[tuple[str, Literal]]:
    """Each property with one of its values."""
    model = audience.model
    for element, path, field in _fields(model, model.profiles[record.ref.profile]):
        for value in record.root.at(path):
            if field.kind is FieldKind.DATE or element == "date":
                if edtf := value.get(DZ.edtf):
                    yield DC[element], Literal(edtf)
                    yield from [(DCTERMS.date, Literal(edtf))] if element == "date" else ()
            elif element == "identifier":
                yield DC.identifier, Literal(value.value)
            else:
                yield from ((DC[element], literal) for literal in _literals(field, value, audience))
    if model.profiles[record.ref.profile].is_collection:
        yield DC.identifier, Literal(record.ref.key)


@lru_cache(maxsize=64)
def _fields(model: Model, profile: Profile) -> list[tuple[str, tuple[str, ...], Field]]:
    chains = chains_meaning(model, profile, tuple(ELEMENT_OF), (_OF_DIGITAL_IMAGES,))
    return [
        (ELEMENT_OF[term], tuple(field.path for field in chain), chain[-1])
        for chain in chains
        if (term := dc_term(model, chain[-1])) and chain[-1].kind is not FieldKind.GROUP
    ]


def _literals(field: Field, value: Node, audience: Audience) -> list[Literal]:
    model = audience.model
    if value.ref:
        if not model.is_authority(value.ref.profile):
            return [Literal(value.ref.key)]
        return [Literal(chain_text(chain_of(value.ref, model, audience.record)))]
    if field.codes and (code := model.codes.get(value.value)):
        if code.label.zh == code.label.en:
            return [Literal(code.label.zh)]
        return [Literal(code.label.zh, language=CHINESE), Literal(code.label.en, language=ENGLISH)]
    if field.kind in (FieldKind.INTEGER, FieldKind.DECIMAL):  # A number alone is unclear.
        return [Literal(f"{field.name.zh}：{value.value}{field.unit or ''}")]
    is_words = field.kind in (FieldKind.TEXT, FieldKind.CODE)
    return [Literal(value.value, language=tag_for(value.value, field.language) if is_words else None)]
