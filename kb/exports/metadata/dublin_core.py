"""Simple Dublin Core, by each profile's crosswalk."""

from functools import lru_cache

from kb.core.terms import DC, DZ
from kb.exports.crosswalking import Elements, apply_crosswalk, languages_in
from kb.exports.export_record import ExportRecord
from kb.exports.metadata.standard import MetadataStandard
from kb.exports.record_fields import RecordFields
from kb.exports.xml_writing import XSI, as_text, parent_element, text_element
from kb.model.meanings import ELEMENT_OF, FieldChain, dc_term, terms_of_field
from kb.model.profiles.columns import Column
from kb.model.profiles.crosswalks import DC_ELEMENTS, CrosswalkLine, Placeholder, crosswalk_of
from kb.model.profiles.fields import FieldKind, Profile
from kb.model.profiles.model import Model

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
MANDATORY = ("identifier", "title", "subject", "publisher", "format", "rights")


def dublin_core(record: ExportRecord) -> Elements:
    """Return the elements in the standard's order. The record's URL is not included."""
    found = apply_crosswalk(record, dc_crosswalk_of(record.model, record.profile))
    return {element: found[element] for element in DC_ELEMENTS if element in found}


@lru_cache(maxsize=256)
def dc_crosswalk_of(model: Model, profile: Profile) -> tuple[CrosswalkLine, ...]:
    return crosswalk_of(model, profile, "dc") or _implied_lines(model, profile)


def _implied_lines(model: Model, profile: Profile) -> tuple[CrosswalkLine, ...]:
    """Build a default crosswalk from the fields that have a Dublin Core property or super-property."""
    chains = [chain for chain in profile.walk() if not any(field.staff_only for field in chain)]
    lines = [_line(ELEMENT_OF[term], chain) for chain in chains if (term := dc_term(model, chain[-1]))]
    fallbacks: dict[str, list[FieldChain]] = {
        "identifier": [(field,) for field in profile.key_fields],
        "title": [fields[:1] for fields in profile.label_fields if fields[0] not in profile.key_fields],
        "rights": [chain for chain in chains if DZ.repository in terms_of_field(model, chain[-1])],
    }
    for element, others in fallbacks.items():
        if not any(line.element == element for line in lines):
            lines += (_line(element, chain) for chain in others)
    return tuple(lines)


def _line(element: str, chain: FieldChain) -> CrosswalkLine:
    field = chain[-1]
    slot = Placeholder(Column(chain, (None,) * len(chain)))
    is_number = field.kind in (FieldKind.INTEGER, FieldKind.DECIMAL)
    # A number alone is unclear, so add the field's name.
    piece = (f"{field.name.zh}：", slot, field.unit or "") if is_number and element == "format" else (slot,)
    return CrosswalkLine(element, (piece,), each=chain)


def _covers(model: Model, profile: Profile) -> bool:
    return crosswalk_of(model, profile, "dc") is not None or profile.is_collection


def _missing_elements(record: RecordFields) -> tuple[str, ...]:
    return record.lacking(MANDATORY, dc_crosswalk_of(record.model, record.profile))


def _write(record: ExportRecord) -> str:
    elements = dublin_core(record)
    elements["identifier"] = [*elements.get("identifier", ()), record.url]
    attributes = {
        "xmlns:oai_dc": NAMESPACE,
        "xmlns:dc": str(DC),
        "xmlns:xsi": XSI,
        "xsi:schemaLocation": f"{NAMESPACE} {SCHEMA}",
    }
    languages = languages_in(record, dc_crosswalk_of(record.model, record.profile))
    children = (
        text_element(f"dc:{element}", text, {"xml:lang": languages.get((element, text))})
        for element, texts in elements.items()
        for text in dict.fromkeys(texts)
    )
    return as_text(parent_element("oai_dc:dc", *children, attributes=attributes))


DUBLIN_CORE = MetadataStandard(
    "Dublin Core",
    _write,
    "<records>\n",
    "</records>\n",
    _covers,
    _missing_elements,
    reads_other_records=False,
)
