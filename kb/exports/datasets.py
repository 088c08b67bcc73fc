"""The catalogue as a data set, in VoID and DCAT. Every figure comes from an index."""

from collections.abc import Iterator
from urllib.parse import quote

from pyoxigraph import Literal, NamedNode, Triple

from kb.core.phrases import Phrase
from kb.core.settings import Settings
from kb.core.terms import DCTERMS, DZ, PREFIXES, RDF, SKOS, XSD, Namespace
from kb.exports.dumps import Dump, list_dumps
from kb.exports.rdf.documents import to_ntriples_lines
from kb.exports.rdf.syntaxes import RdfSyntax
from kb.model.profiles.fields import Profile
from kb.views.index.selection import EVERYTHING, PROFILE, Order
from kb.views.view import View

VOID = Namespace("http://rdfs.org/ns/void#")
DCAT = Namespace("http://www.w3.org/ns/dcat#")
FOAF = Namespace("http://xmlns.com/foaf/0.1/")

PATH = ".well-known/void"

_PREFIXES = {
    **{name: PREFIXES[name] for name in ("dz", "dcterms", "rdf", "xsd")},
    "void": str(VOID),
    "dcat": str(DCAT),
    "foaf": str(FOAF),
}
_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"
_SERVICES = {
    "sparql": ("SPARQL 1.1", "https://www.w3.org/TR/sparql11-protocol/"),
    "oai": ("OAI-PMH 2.0", "http://www.openarchives.org/OAI/openarchivesprotocol.html"),
}

_Statements = Iterator[tuple[str, str, str | Literal]]
"""Subject, property and value. A `str` is an IRI."""


def count_records(view: View) -> dict[Profile, int]:
    """The number of records of each profile that has any."""
    profiles = view.model.profiles.values()
    totals = {each: view.index.total(EVERYTHING.where(PROFILE, each.name)) for each in profiles}
    return {profile: total for profile, total in totals.items() if total}


def publisher_name(settings: Settings) -> str:
    return (
        settings.publisher
        or settings.defaults.get("holder")
        or settings.site_name
        or settings.site_name_en
        or "Dianzang"
    )


def write_dataset_description(syntax: type[RdfSyntax], view: View, settings: Settings) -> bytes:
    triples = (
        Triple(NamedNode(subject), NamedNode(name), NamedNode(value) if isinstance(value, str) else value)
        for subject, name, value in _catalogue(view, settings)
    )
    return b"".join(syntax(_PREFIXES).document([to_ntriples_lines(triples)]))


def _catalogue(view: View, settings: Settings) -> _Statements:
    document, counts = view.base_url + PATH, count_records(view)
    catalogue, whole = f"{document}#catalogue", f"{document}#dataset"
    name = Phrase(
        settings.site_name_en or settings.site_name or "Dianzang",
        settings.site_name or settings.site_name_en or "典藏",
    )
    about = Phrase(
        settings.introduction_en or settings.introduction or f"The public records of {name.en}.",
        settings.introduction or settings.introduction_en or f"{name.zh}的公開紀錄。",
    )
    yield from ((document, RDF.type, VOID.DatasetDescription), (document, FOAF.primaryTopic, whole))
    yield from ((catalogue, RDF.type, DCAT.Catalog), (catalogue, DCAT.dataset, whole))
    yield from _title_and_description(catalogue, name, about)
    yield from _title_and_description(whole, name, about)
    yield from _dataset(view, settings, whole, None, sum(counts.values()))
    yield from ((whole, FOAF.homepage, view.base_url), (whole, VOID.sparqlEndpoint, f"{view.base_url}sparql"))
    yield from ((whole, VOID.vocabulary, str(each).removesuffix("#")) for each in (DZ, DCTERMS, SKOS))
    publisher = f"{document}#publisher"
    yield from ((each, DCTERMS.publisher, publisher) for each in (catalogue, whole))
    yield from ((publisher, RDF.type, FOAF.Agent), (publisher, FOAF.name, Literal(publisher_name(settings))))
    statements = {profile: view.texts.count_statements(profile.name) for profile in counts}
    yield whole, VOID.triples, Literal(sum(statements.values()) + len(view.model.vocabulary))
    for triple in view.model.credit_triples:
        if isinstance(source := triple.subject, NamedNode) and isinstance(
            value := triple.object, NamedNode | Literal
        ):
            yield from [(whole, DCTERMS.source, source.value)] if triple.predicate.value == RDF.type else ()
            yield source.value, triple.predicate.value, value.value if isinstance(value, NamedNode) else value
    for path, (title, standard) in _SERVICES.items():
        service = f"{document}#{path}"
        yield from ((catalogue, DCAT.service, service), (service, RDF.type, DCAT.DataService))
        yield from ((service, DCTERMS.title, Literal(title)), (service, DCTERMS.conformsTo, standard))
        yield from ((service, DCAT.endpointURL, view.base_url + path), (service, DCAT.servesDataset, whole))
    for profile, count in counts.items():
        part = f"{whole}-{profile.name}"
        yield from ((whole, VOID.classPartition, part), (part, VOID["class"], profile.classes[0]))
        yield from ((whole, VOID.subset, part), (catalogue, DCAT.dataset, part))
        yield from ((part, VOID.triples, Literal(statements[profile])), (part, DCTERMS.publisher, publisher))
        yield from _title_and_description(part, profile.label, profile.description)
        yield from _dataset(view, settings, part, profile, count)
        for ref in view.index.page(EVERYTHING.where(PROFILE, profile.name), Order.KEY, limit=1).refs:
            yield part, VOID.exampleResource, view.iri(ref).value


def _title_and_description(subject: str, title: Phrase, about: Phrase | None) -> _Statements:
    for name, words in ((DCTERMS.title, title), (DCTERMS.description, about)):
        if words and words.en == words.zh:
            yield subject, name, Literal(words.en)
        elif words:
            yield subject, name, Literal(words.en, language="en")
            yield subject, name, Literal(words.zh, language="zh-hant")


def _dataset(
    view: View, settings: Settings, dataset: str, profile: Profile | None, count: int
) -> _Statements:
    path = f"{profile.name}/" if profile else ""
    yield from ((dataset, RDF.type, VOID.Dataset), (dataset, RDF.type, DCAT.Dataset))
    yield dataset, VOID.entities, Literal(count)
    yield dataset, VOID.uriSpace, Literal(view.record_base + path)
    yield dataset, DCAT.landingPage, view.base_url + path
    yield dataset, DCTERMS.modified, Literal(view.stamp.at, datatype=NamedNode(XSD.dateTime))
    if settings.licence:
        yield dataset, DCTERMS.rights, Literal(settings.licence)
    yield from _licence(dataset, settings)
    for dump in list_dumps(view, profile):
        yield from _distribution(view, settings, dataset, dump)


def _distribution(view: View, settings: Settings, dataset: str, dump: Dump) -> _Statements:
    url, node = f"{view.base_url}dumps/{dump.name}", f"{view.base_url}{PATH}#{dump.name}"
    if dump.is_rdf:
        yield dataset, VOID.dataDump, url
    yield from ((dataset, DCAT.distribution, node), (node, RDF.type, DCAT.Distribution))
    yield from ((node, DCAT.downloadURL, url), (node, DCAT.accessURL, f"{view.base_url}dumps/"))
    yield node, DCTERMS.title, Literal(dump.format.label)
    yield node, DCAT.mediaType, _MEDIA_TYPES + dump.format.media_type.partition(";")[0]
    yield from _licence(node, settings)


def _licence(subject: str, settings: Settings) -> _Statements:
    if settings.licence_url:
        yield subject, DCTERMS.license, quote(settings.licence_url, safe="%/:?#@!$&'()*+,;=")
