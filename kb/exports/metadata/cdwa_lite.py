"""CDWA Lite 1.1, from the shared terms and from each field's CDWA category."""

from kb.core.terms import CDWA, DCTERMS, DZ, local_name
from kb.exports.descriptions import Description, Value
from kb.exports.illustrations import illustrations_of, image_licence
from kb.exports.markup import XSI, Markup, as_text, branch, empty, leaf, leaves
from kb.exports.metadata.standard import Standard

NAMESPACE = "http://www.getty.edu/CDWA/CDWALite"
SCHEMA = "http://www.getty.edu/CDWA/CDWALite/CDWALite-xsd-public-v1-1.xsd"

# The schema requires a creator, materials, a date and a location of every work.
_UNKNOWN = "unknown"
_TYPE = "cdwalite:type"
_ROOT = {
    "xmlns": NAMESPACE,
    "xmlns:cdwalite": NAMESPACE,
    "xmlns:xsi": XSI,
    "xsi:schemaLocation": f"{NAMESPACE} {SCHEMA}",
}
_MATERIALS, _EDITION, _CLASSES, _STYLE = CDWA["8"], CDWA["6"], CDWA["2"], CDWA["17"]
_INSCRIPTIONS = CDWA["11.1"]


def _terms(name: str, values: list[Value]) -> Markup:
    named = {value.name: value.iri for value in values}
    return [line for text, iri in named.items() for line in leaf(name, text, {"cdwalite:termsourceID": iri})]


def _titles(record: Description) -> Markup:
    titles = enumerate(record.titles or [record.label])
    sets = (leaf("title", text, {"cdwalite:pref": "alternate" if n else "preferred"}) for n, text in titles)
    return branch("titleWrap", *(branch("titleSet", title) for title in sets))


def _creators(record: Description) -> Markup:
    makers = record.values(DCTERMS.creator)
    sets = [_creator(record, value) for value in (*makers, *record.values(DCTERMS.contributor))]
    if not makers:
        sets.insert(
            0, [*branch("nameCreatorSet", leaf("nameCreator", _UNKNOWN)), *leaf("roleCreator", "creator")]
        )
    return [
        *leaf("displayCreator", "; ".join(record.texts(DCTERMS.creator)) or _UNKNOWN),
        *branch("indexingCreatorWrap", *(branch("indexingCreatorSet", each) for each in sets)),
    ]


def _creator(record: Description, value: Value) -> Markup:
    kind = "corporateName" if record.is_a(value, DZ.Organization) else "personalName"
    name = leaf("nameCreator", value.name, {_TYPE: kind, "cdwalite:termsourceID": value.iri})
    return [
        *branch("nameCreatorSet", name),
        *leaf("vitalDatesCreator", value.node.get(DZ.lifeDates)),
        *leaves("roleCreator", record.roles(value) or [value.field.name.zh]),
    ]


def _measurements(record: Description) -> Markup:
    shown = (v.captioned for v in record.values(DCTERMS.extent, DZ.height, DZ.width, without=(CDWA["22"],)))
    numbers = (
        empty(
            "measurementsSet",
            {"cdwalite:value": m.number, "cdwalite:unit": m.unit, _TYPE: local_name(m.property)},
        )
        for m in record.measures
    )
    return [
        *leaf("displayMeasurements", "; ".join(shown)),
        *branch("indexingMeasurementsWrap", branch("indexingMeasurementsSet", *numbers)),
    ]


def _materials(record: Description) -> Markup:
    terms = leaves("termMaterialsTech", record.names(DCTERMS.medium))
    return [
        *leaf("displayMaterialsTech", "; ".join(record.texts(_MATERIALS, DCTERMS.medium)) or _UNKNOWN),
        *branch("indexingMaterialsTechWrap", branch("indexingMaterialsTechSet", terms)),
    ]


def _dates(record: Description) -> Markup:
    ends = [
        (value.node.get(DZ.firstYear) or _UNKNOWN, value.node.get(DZ.lastYear) or _UNKNOWN)
        for value in record.dates
    ]
    sets = (
        branch("indexingDatesSet", leaf("earliestDate", first), leaf("latestDate", last))
        for first, last in dict.fromkeys(ends or [(_UNKNOWN, _UNKNOWN)])
    )
    shown = dict.fromkeys(map(record.date_in_words, record.dates))
    return [*leaf("displayCreationDate", "; ".join(shown) or _UNKNOWN), *branch("indexingDatesWrap", *sets)]


def _locations(record: Description) -> Markup:
    holder = leaf(
        "locationName", "; ".join(record.names(DZ.repository)) or _UNKNOWN, {_TYPE: "currentRepository"}
    )
    numbers = leaves("workID", record.texts(DZ.accessionNumber) or [record.ref.key], {_TYPE: "accession"})
    places = {"creationLocation": DZ.creationPlace, "discoveryLocation": CDWA["15.6"]}
    others = (
        branch("locationSet", leaf("locationName", text, {_TYPE: kind}))
        for kind, term in places.items()
        for text in record.texts(term)
    )
    return branch("locationWrap", branch("locationSet", holder, numbers), *others)


def _notes(record: Description) -> Markup:
    elsewhere = (_MATERIALS, _EDITION, _STYLE, _INSCRIPTIONS)
    notes = record.values(DCTERMS.description, DCTERMS.abstract, CDWA["27"], without=elsewhere)
    return branch(
        "descriptiveNoteWrap",
        *(branch("descriptiveNoteSet", leaf("descriptiveNote", n.captioned)) for n in notes),
    )


def _related(record: Description) -> Markup:
    sets = (
        branch(
            "relatedWorkSet",
            leaf("linkRelatedWork", value.iri),
            leaf("relatedWorkRelType", value.field.name.en),
            leaf("labelRelatedWork", value.text),
        )
        for value in record.values(DCTERMS.relation, DCTERMS.isPartOf, DCTERMS.hasPart)
    )
    return branch("relatedWorksWrap", *sets)


def _descriptive(record: Description) -> Markup:
    subjects = record.values(DCTERMS.subject, without=(_CLASSES, DZ.ethnicGroup))
    return branch(
        "descriptiveMetadata",
        branch(
            "objectWorkTypeWrap",
            _terms("objectWorkType", record.work_types) or leaf("objectWorkType", record.profile.label.zh),
        ),
        _titles(record),
        _creators(record),
        _measurements(record),
        _materials(record),
        branch("displayStateEditionWrap", leaves("displayEdition", record.texts(_EDITION))),
        branch("styleWrap", leaves("style", record.texts(_STYLE))),
        branch("cultureWrap", _terms("culture", record.values(DZ.ethnicGroup))),
        _dates(record),
        _locations(record),
        branch("indexingSubjectWrap", branch("indexingSubjectSet", _terms("subjectTerm", subjects))),
        branch("classWrap", _terms("classification", record.values(_CLASSES))),
        _notes(record),
        branch(
            "inscriptionsWrap", leaves("inscriptions", (v.captioned for v in record.values(_INSCRIPTIONS)))
        ),
        _related(record),
    )


def _administrative(record: Description) -> Markup:
    licence = leaf("rightsResource", image_licence(record))
    images = (branch("resourceSet", leaf("linkResource", i.full), licence) for i in illustrations_of(record))
    return branch(
        "administrativeMetadata",
        leaves("rightsWork", record.texts(DCTERMS.rights, DCTERMS.rightsHolder)),
        branch(
            "recordWrap",
            leaf("recordID", record.iri),
            leaf("recordType", "item"),
            leaves("recordSource", record.names(DZ.repository)),
            branch("recordInfoWrap", leaf("recordInfoLink", record.url)),
        ),
        branch("resourceWrap", *images),
    )


def _work(record: Description) -> Markup:
    return branch("cdwalite", _descriptive(record), _administrative(record))


_OPENING, _, _CLOSING = branch("cdwaliteWrap", [""], attributes=_ROOT)

CDWA_LITE = Standard(
    "CDWA Lite", lambda record: as_text(_work(record)), f"{_OPENING}\n", f"{_CLOSING}\n", is_wrapped=True
)
