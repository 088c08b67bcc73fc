"""Linked Art 1.0: works, persons, organizations and places."""

import json
from collections.abc import Iterable

from pyoxigraph import NamedNode

from kb.core.terms import CDWA, DCTERMS, DZ, RDFS, SKOS, local_name
from kb.exports.export_record import ExportRecord, ExportValue, Measurement
from kb.exports.image_links import image_links_of
from kb.exports.metadata.standard import MetadataStandard
from kb.model.profiles.fields import Profile
from kb.model.profiles.model import Model
from kb.values.authority_links import entity_iri

CONTEXT = "https://linked.art/ns/v1/linked-art.json"
AAT = "http://vocab.getty.edu/aat/"

Json = dict[str, object]


def _aat(number: int, label: str, kind: str = "Type") -> Json:
    return {"id": f"{AAT}{number}", "type": kind, "_label": label}


_TYPES = {DZ.Work: "HumanMadeObject", DZ.Person: "Person", DZ.Organization: "Group", DZ.Place: "Place"}
_PRIMARY_NAME, _OTHER_NAME = _aat(300404670, "Primary Name"), _aat(300264273, "Alternate Name")
_ACCESSION_NUMBER, _LOCAL_NUMBER = _aat(300312355, "Accession Number"), _aat(300404621, "Local Number")
_TYPE_OF_WORK, _BRIEF_TEXT = _aat(300435443, "Type of Work"), _aat(300418049, "Brief Text")
_WEB_PAGE, _DIGITAL_IMAGE = _aat(300264578, "Web Page"), _aat(300215302, "Digital Image")
_UNITS = {
    "mm": _aat(300379097, "millimeters", "MeasurementUnit"),
    "cm": _aat(300379098, "centimeters", "MeasurementUnit"),
    "g": _aat(300379225, "grams", "MeasurementUnit"),
}
# A field becomes the first kind of statement that fits it.
_STATEMENTS = (
    ((DCTERMS.abstract,), _aat(300026032, "Summary")),
    ((DCTERMS.extent,), _aat(300435430, "Dimensions Statement")),
    ((DCTERMS.medium, CDWA["8"]), _aat(300435429, "Materials Statement")),
    ((CDWA["11.1"],), _aat(300435414, "Inscription Statement")),
    ((CDWA["12"], CDWA["13"]), _aat(300435425, "Condition Statement")),
    ((DCTERMS.provenance, CDWA["15"]), _aat(300435438, "Provenance Statement")),
    ((DCTERMS.rights, DCTERMS.rightsHolder), _aat(300026687, "Credit Line")),
    ((DCTERMS.isReferencedBy,), _aat(300026497, "Bibliography Statement")),
    ((DCTERMS.description,), _aat(300435416, "Description")),
    ((CDWA["27"], DCTERMS.subject, DCTERMS.language, DCTERMS.coverage), _aat(300027200, "Note")),
)


def _without_empty(**members: object) -> Json:
    return {name: value for name, value in members.items() if value or value == 0}


def _type_of(profile: Profile) -> str | None:
    return next((name for rdf_class, name in _TYPES.items() if rdf_class in profile.classes), None)


def _references(record: ExportRecord, values: Iterable[ExportValue], *classes: str) -> list[Json]:
    found: dict[str | None, Json] = {
        value.iri: {"id": value.iri, "type": _TYPES[rdf_class], "_label": value.name}
        for value in values
        for rdf_class in classes
        if record.is_a(value, rdf_class)
    }
    return list(found.values())


def _term(model: Model, iri: str, kind: str = "Type") -> Json:
    """Describe a class, property or code of the model, using its AAT concept if it has one."""
    links = (
        each
        for name in (RDFS.seeAlso, SKOS.exactMatch)
        for each in model.definitions.texts(NamedNode(iri), name)
    )
    matches = (each for each in links if each.startswith(AAT))
    label = model.label(iri)
    return {"id": next(matches, iri), "type": kind, "_label": label.en if label else local_name(iri)}


def _concepts(record: ExportRecord, values: Iterable[ExportValue], kind: str = "Type") -> list[Json]:
    named = {value.iri: value.name for value in values if value.iri}
    return [{**_term(record.model, iri, kind), "_label": name} for iri, name in named.items()]


def _names(texts: Iterable[str]) -> list[Json]:
    return [
        {"type": "Name", "content": text, "classified_as": [_OTHER_NAME if index else _PRIMARY_NAME]}
        for index, text in enumerate(dict.fromkeys(texts))
    ]


def _identifiers(record: ExportRecord) -> list[Json]:
    kinds = {
        text: kind
        for kind, term in ((_LOCAL_NUMBER, DCTERMS.identifier), (_ACCESSION_NUMBER, DZ.accessionNumber))
        for text in record.texts(term)
    }
    return [{"type": "Identifier", "content": text, "classified_as": [kind]} for text, kind in kinds.items()]


def _statements(record: ExportRecord) -> list[Json]:
    found: list[Json] = []
    taken: tuple[str, ...] = (CDWA["22"],)
    for terms, kind in _STATEMENTS:
        found += (
            {
                "type": "LinguisticObject",
                "content": value.with_unit,
                "classified_as": [{**kind, "classified_as": [_BRIEF_TEXT]}],
                "identified_by": [{"type": "Name", "content": value.caption}],
            }
            for value in record.values(*terms, without=taken)
        )
        taken += terms
    return found


def _dimension(model: Model, measure: Measurement) -> Json:
    number = float(measure.number) if "." in measure.number else int(measure.number)
    kind = _term(model, measure.property)
    return {"type": "Dimension", "value": number, "unit": _UNITS[measure.unit], "classified_as": [kind]}


def _timespan(record: ExportRecord, dates: list[ExportValue]) -> Json | None:
    if not dates:
        return None
    first, last = (dates[0].node.get(end) for end in (DZ.earliest, DZ.latest))
    return _without_empty(
        type="TimeSpan",
        identified_by=[{"type": "Name", "content": record.date_in_words(dates[0])}],
        begin_of_the_begin=first and f"{first}T00:00:00Z",
        end_of_the_end=last and f"{last}T23:59:59Z",
    )


def _event(
    record: ExportRecord,
    kind: str,
    dates: list[ExportValue],
    places: list[ExportValue],
    agents: Iterable[ExportValue] = (),
) -> Json | None:
    members = _without_empty(
        timespan=_timespan(record, dates),
        took_place_at=_references(record, places, DZ.Place),
        carried_out_by=_references(record, agents, DZ.Person, DZ.Organization),
    )
    return {"type": kind, **members} if members else None


def _digital(url: str, **members: object) -> list[Json]:
    return [{"type": "DigitalObject", "access_point": [{"id": url, "type": "DigitalObject"}], **members}]


def _work(record: ExportRecord) -> Json:
    model = record.model
    types = [_term(model, record.profile.classes[0]), *_concepts(record, record.work_types)]
    makers, places = record.values(DCTERMS.creator), record.values(DZ.creationPlace)
    return _without_empty(
        classified_as=[{**each, "classified_as": [_TYPE_OF_WORK]} for each in types],
        identified_by=[*_names(record.titles or [record.label]), *_identifiers(record)],
        dimension=[_dimension(model, measure) for measure in record.measures],
        made_of=_concepts(record, record.values(DCTERMS.medium), "Material"),
        produced_by=_event(record, "Production", record.dates, places, makers),
        current_custodian=_references(record, record.values(DZ.repository), DZ.Person, DZ.Organization),
        part_of=next(iter(_references(record, record.values(DCTERMS.isPartOf), DZ.Work)), None),
    )


def _authority(record: ExportRecord, kind: str) -> Json:
    names = [record.label, *record.texts(DZ.otherName, DZ.historicalName)]
    points = [value.node for value in record.values(DZ.coordinates) if value.node.get(DZ.latitude)]
    return _without_empty(
        identified_by=_names(names),
        equivalent=[
            {"id": entity_iri(value.iri), "type": kind}
            for value in record.values(DZ.authorityLink)
            if value.iri
        ],
        born=_event(record, "Birth", record.values(DZ.birthDate), record.values(DZ.birthPlace)),
        died=_event(record, "Death", record.values(DZ.deathDate), record.values(DZ.deathPlace)),
        residence=_references(record, record.values(DZ.seat), DZ.Place),
        part_of=_references(record, record.values(DZ.within), DZ.Place),
        defined_by=points and f"POINT({points[0].get(DZ.longitude)} {points[0].get(DZ.latitude)})",
    )


def _write(record: ExportRecord) -> str:
    kind, images = _type_of(record.profile) or "", image_links_of(record)
    carriers = [_digital(record.url, format="text/html", classified_as=[_WEB_PAGE])]
    if images and images[0].manifest:
        iiif = [{"id": "http://iiif.io/api/presentation/", "type": "InformationObject"}]
        carriers.append(_digital(images[0].manifest, format="application/ld+json", conforms_to=iiif))
    document = _without_empty(
        id=record.iri,
        type=kind,
        _label=record.label,
        **(_work(record) if record.profile.is_collection else _authority(record, kind)),
        referred_to_by=_statements(record),
        representation=[
            {"type": "VisualItem", "digitally_shown_by": _digital(image.full, classified_as=[_DIGITAL_IMAGE])}
            for image in images
        ],
        subject_of=[{"type": "LinguisticObject", "digitally_carried_by": each} for each in carriers],
    )
    return json.dumps({"@context": CONTEXT, **document}, ensure_ascii=False)


LINKED_ART = MetadataStandard(
    "Linked Art",
    _write,
    "[\n",
    "\n]\n",
    covers=lambda _, profile: _type_of(profile) is not None,
    separator=",\n",
    declaration="",
)
