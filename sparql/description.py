"""The endpoint's SPARQL 1.1 Service Description."""

from pyoxigraph import BlankNode, NamedNode, RdfFormat, Triple, serialize

from sparql.formats import GRAPH_FORMATS, RESULT_FORMATS, ResultFormat

_SD = "http://www.w3.org/ns/sparql-service-description#"
_TYPE = NamedNode("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")


def service_description(endpoint: str, syntax: RdfFormat) -> bytes:
    service = BlankNode("service")
    statements = [
        ("endpoint", endpoint),
        ("supportedLanguage", f"{_SD}SPARQL11Query"),
        *(("resultFormat", _iri(each)) for each in (*RESULT_FORMATS, *GRAPH_FORMATS)),
    ]
    triples = [
        Triple(service, _TYPE, NamedNode(f"{_SD}Service")),
        *(Triple(service, NamedNode(_SD + name), NamedNode(value)) for name, value in statements),
    ]
    return serialize(triples, format=syntax, prefixes={"sd": _SD}) or b""


def _iri(format: ResultFormat) -> str:
    # Oxigraph gives the IRI of a page about JSON-LD, not the one in W3C's list of formats.
    return "http://www.w3.org/ns/formats/JSON-LD" if format.name == "jsonld" else format.syntax.iri
