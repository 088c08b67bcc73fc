"""The images that an export points to."""

from dataclasses import dataclass

from pyoxigraph import NamedNode

from kb.exports.descriptions import Description
from kb.terms import DZ


@dataclass(frozen=True, slots=True)
class Illustration:
    thumbnail: str
    full: str
    manifest: str | None = None


def illustrations_of(record: Description) -> list[Illustration]:
    """The catalogue's own images, cover first; failing those, the addresses that the record gives."""
    return [Illustration(value.iri, value.iri) for value in record.values(DZ.imageAddress) if value.iri]


def image_licence(record: Description) -> str | None:
    codes = (value for values in record.root.statements.values() for value in values)
    licences = (
        record.model.definitions.text(code.term, DZ.licence)
        for code in codes
        if isinstance(code.term, NamedNode)
    )
    return next(filter(None, licences), None)
