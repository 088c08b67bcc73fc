"""A record's page as data: its other formats, and the JSON-LD inside it. `_data.html` shows the links."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

from markupsafe import Markup

from kb.exports.formats import RECORD_FORMATS
from kb.records.record import Record
from kb.terms import DCTERMS, DZ
from web.pages.frame import Frame
from web.pages.queries import query_url
from web.visit import Visit

# The first class that a record has gives its type.
_SCHEMA_TYPES = {
    DZ.Person: "Person",
    DZ.Organization: "Organization",
    DZ.Place: "Place",
    DZ.Image: "ImageObject",
    DZ.Authority: "DefinedTerm",
    DZ.Work: ["CreativeWork", "ArchiveComponent"],
    DZ.Record: "CreativeWork",
}
_SCHEMA_PROPERTIES = {
    DZ.otherName: "alternateName",
    DZ.historicalName: "alternateName",
    DZ.otherTitle: "alternateName",
    DZ.authorityLink: "sameAs",
    DZ.birthDate: "birthDate",
    DZ.deathDate: "deathDate",
    DZ.birthPlace: "birthPlace",
    DZ.deathPlace: "deathPlace",
    DZ.within: "containedInPlace",
    DZ.belongsTo: "isPartOf",
    DZ.repository: "holdingArchive",
    DCTERMS.creator: "creator",
    DCTERMS.contributor: "contributor",
    DCTERMS.created: "dateCreated",
    DCTERMS.description: "description",
    DCTERMS.medium: "material",
    DCTERMS.subject: "keywords",
    DCTERMS.spatial: "spatialCoverage",
}


@dataclass(frozen=True, slots=True)
class Download:
    label: str
    media_type: str
    url: str


@dataclass(frozen=True, slots=True)
class LinkedData:
    iri: str
    canonical_url: str
    downloads: tuple[Download, ...]
    query_url: str
    scripts: tuple[Markup, ...]


def linked_data(visit: Visit, record: Record) -> LinkedData:
    view, ref = visit.view, record.ref
    own = json.loads(RECORD_FORMATS["jsonld"].render(view, ref))
    return LinkedData(
        iri=view.iri(ref).value,
        canonical_url=visit.absolute_url(ref.path),
        downloads=tuple(
            Download(each.label, each.media_type, visit.page(ref, format=name))
            for name, each in RECORD_FORMATS.items()
            if each.applies(view, ref)
        ),
        query_url=query_url(visit, "record", {"record": view.iri(ref)}),
        scripts=(as_script(own), as_script(_schema_org(visit, record))),
    )


def as_script(document: object) -> Markup:
    """JSON that cannot end the element that holds it."""
    return Markup(json.dumps(document, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c"))


def site_script(visit: Visit) -> Markup:
    frame = Frame(visit)
    search = {
        "@type": "SearchAction",
        "target": visit.absolute_url("search") + "?q={q}",
        "query-input": "required name=q",
    }
    site = {
        "@context": "https://schema.org",
        "@type": ["WebSite", "DataCatalog"],
        "name": frame.name.text,
        "url": visit.absolute_url(),
        "description": " ".join(paragraph.text for paragraph in frame.introduction),
        "license": frame.licence_url,
        "potentialAction": search,
    }
    return as_script({name: value for name, value in site.items() if value})


def _schema_org(visit: Visit, record: Record) -> Mapping[str, object]:
    view, ref = visit.view, record.ref
    classes = view.model.profiles[ref.profile].classes
    said: dict[str, list[object]] = {}
    for predicate, name in _SCHEMA_PROPERTIES.items():
        for node in record.root.all(predicate):
            value: object
            if node.ref:
                label = view.label(node.ref)
                value = label if name == "keywords" else {"@id": view.iri(node.ref).value, "name": label}
            elif code := view.model.codes.get(node.value):
                value = visit.say(code.label)
            else:
                value = (
                    _iso_date(node.get(DZ.earliest), node.get(DZ.latest))
                    if "date" in name.lower()
                    else node.value
                )
            if value and value not in said.get(name, ()):
                said.setdefault(name, []).append(value)
    for point in record.root.all(DZ.coordinates) if DZ.Place in classes else ():
        if (latitude := point.get(DZ.latitude)) and (longitude := point.get(DZ.longitude)):
            said["geo"] = [{"@type": "GeoCoordinates", "latitude": latitude, "longitude": longitude}]
    return {
        "@context": "https://schema.org",
        "@id": view.iri(ref).value,
        "@type": next((kind for name, kind in _SCHEMA_TYPES.items() if name in classes), "Thing"),
        "name": view.label(ref),
        "identifier": ref.key,
        "url": visit.absolute_url(ref.path),
        **{name: values[0] if len(values) == 1 else values for name, values in said.items()},
    }


def _iso_date(earliest: str | None, latest: str | None) -> str | None:
    """The day, month or year that holds both. schema.org's dates cannot be ranges."""
    if earliest is None or latest is None or earliest.startswith("-"):
        return None
    return next((earliest[:end] for end in (10, 7, 4) if earliest[:end] == latest[:end]), None)
