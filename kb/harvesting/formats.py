"""The formats that can be harvested, and which of them a work has."""

from dataclasses import dataclass

from kb.errors import ProfileError
from kb.exports.metadata import cdwa_lite, dublin_core, edm
from kb.exports.metadata.standard import Standard
from kb.exports.outlines import Outline
from kb.profiles.model import Model
from kb.records.record import Record
from kb.terms import RDF


@dataclass(frozen=True, slots=True)
class MetadataFormat:
    standard: Standard
    schema: str
    namespace: str
    """That of its root element."""


METADATA_FORMATS = {
    "oai_dc": MetadataFormat(dublin_core.DUBLIN_CORE, dublin_core.SCHEMA, dublin_core.NAMESPACE),
    "cdwalite": MetadataFormat(cdwa_lite.CDWA_LITE, cdwa_lite.SCHEMA, cdwa_lite.NAMESPACE),
    "edm": MetadataFormat(edm.EDM, edm.SCHEMA, str(RDF)),
}


def prefixes_for(record: Record, model: Model) -> tuple[str, ...]:
    outline = Outline(model, record)
    if not outline.profile.is_collection:
        return ()
    return tuple(prefix for prefix, each in METADATA_FORMATS.items() if _takes(each.standard, outline))


def _takes(standard: Standard, outline: Outline) -> bool:
    try:
        return standard.takes(outline)
    except ProfileError:
        # A slip in a crosswalk must fail a harvest, and not tell harvesters to delete the collection.
        return True
