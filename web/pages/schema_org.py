"""What pages tell search engines, in schema.org's terms."""

from collections.abc import Mapping

from kb.profiles.codes import Code
from kb.profiles.fields import Profile
from kb.records.record import Node, Record
from kb.terms import DCTERMS, DZ
from web.pages.frame import Frame
from web.pages.values import code_path
from web.visit import Visit

Document = Mapping[str, object]

# The first class that a record has gives its type.
_TYPES = {
    DZ.Person: "Person",
    DZ.Organization: "Organization",
    DZ.Place: "Place",
    DZ.Image: "ImageObject",
    DZ.Authority: "DefinedTerm",
    DZ.Work: ["CreativeWork", "ArchiveComponent"],
    DZ.Record: "CreativeWork",
}
_PROPERTIES = {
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
_DATES = ("birthDate", "deathDate", "dateCreated")


def of_site(visit: Visit) -> Document:
    frame = Frame(visit)
    return _document(
        ["WebSite", "DataCatalog"],
        visit.absolute_url(),
        name=frame.name.text,
        url=visit.absolute_url(),
        description=" ".join(paragraph.text for paragraph in frame.introduction),
        license=frame.licence_url,
        potentialAction={
            "@type": "SearchAction",
            "target": visit.absolute_url("search") + "?q={q}",
            "query-input": "required name=q",
        },
    )


def of_collection(visit: Visit, profile: Profile, size: int) -> Document:
    url = visit.absolute_url(f"{profile.name}/")
    return _document(
        "Collection",
        url,
        name=visit.say(profile.plural_label),
        url=url,
        description=profile.description and visit.say(profile.description),
        collectionSize=size,
        isPartOf={"@id": visit.absolute_url()},
    )


def of_code(visit: Visit, code: Code, table: str | None) -> Document:
    return _document(
        "DefinedTerm",
        code.iri,
        name=visit.say(code.label),
        url=visit.absolute_url(code_path(code.iri)),
        inDefinedTermSet=table,
    )


def of_code_table(visit: Visit, iri: str, name: str) -> Document:
    return _document("DefinedTermSet", iri, name=name, url=visit.absolute_url(code_path(iri)))


def of_record(visit: Visit, record: Record, image: str | None) -> Document:
    view, ref = visit.view, record.ref
    classes = view.model.profiles[ref.profile].classes
    said: dict[str, list[object]] = {}
    for predicate, name in _PROPERTIES.items():
        for node in record.root.all(predicate):
            if (value := _value(visit, name, node)) and value not in said.get(name, ()):
                said.setdefault(name, []).append(value)
    for point in record.root.all(DZ.coordinates) if DZ.Place in classes else ():
        if (latitude := point.get(DZ.latitude)) and (longitude := point.get(DZ.longitude)):
            said["geo"] = [{"@type": "GeoCoordinates", "latitude": latitude, "longitude": longitude}]
    return _document(
        next((kind for name, kind in _TYPES.items() if name in classes), "Thing"),
        view.iri(ref).value,
        name=view.label(ref),
        identifier=ref.key,
        url=visit.absolute_url(ref.path),
        image=image,
        **{name: values[0] if len(values) == 1 else values for name, values in said.items()},
    )


def _document(kind: object, iri: str, /, **said: object) -> Document:
    given = {name: value for name, value in said.items() if value not in (None, "")}
    return {"@context": "https://schema.org", "@id": iri, "@type": kind, **given}


def _value(visit: Visit, name: str, node: Node) -> object:
    view = visit.view
    if node.ref:
        label = view.label(node.ref)
        return label if name == "keywords" else {"@id": view.iri(node.ref).value, "name": label}
    if code := view.model.codes.get(node.value):
        return visit.say(code.label)
    return _iso_date(node.get(DZ.earliest), node.get(DZ.latest)) if name in _DATES else node.value


def _iso_date(earliest: str | None, latest: str | None) -> str | None:
    """The day, month or year that holds both. schema.org's dates cannot be ranges."""
    if earliest is None or latest is None or earliest.startswith("-"):
        return None
    return next((earliest[:end] for end in (10, 7, 4) if earliest[:end] == latest[:end]), None)
