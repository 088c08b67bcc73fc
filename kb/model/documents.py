"""A catalogue's ontology and its shapes, as RDF documents."""

from collections.abc import Iterable
from functools import lru_cache

from pyoxigraph import RdfFormat, Triple, parse, serialize

from kb.core.default_settings import FILE_NAME
from kb.core.terms import DZ
from kb.model.owl_dl import split_for_dl
from kb.model.periods import period_triples
from kb.model.profiles.definitions import Definitions, read_turtle
from kb.model.profiles.model import Model, with_allowed_codes
from kb.model.public_shapes import public_shapes


@lru_cache(maxsize=8)
def ontology_document(model: Model, syntax: RdfFormat) -> bytes:
    """The ontology in OWL 2 DL, with the code tables, the alignments and the catalogue's own terms."""
    return _serialize(split_for_dl(model).dl, model, syntax)


@lru_cache(maxsize=8)
def alignments_document(model: Model, syntax: RdfFormat) -> bytes:
    """The alignments that OWL 2 DL forbids."""
    return _serialize(split_for_dl(model).others, model, syntax)


@lru_cache(maxsize=8)
def periods_document(model: Model, syntax: RdfFormat) -> bytes:
    return _serialize((triple for triples in period_triples().values() for triple in triples), model, syntax)


@lru_cache(maxsize=8)
def shapes_document(model: Model, syntax: RdfFormat) -> bytes:
    """The shapes that stored records obey."""
    return _serialize(_shape_triples(model), model, syntax)


@lru_cache(maxsize=8)
def public_shapes_document(model: Model, syntax: RdfFormat) -> bytes:
    """The shapes that public data obeys."""
    return _serialize(public_shapes(_shape_triples(model), model), model, syntax)


def _shape_triples(model: Model) -> list[Triple]:
    files = (file for file in model.sources.shapes if file.name != FILE_NAME)
    return with_allowed_codes(
        Definitions(
            [*(t for file in files for t in read_turtle(file.path, file.content)[0]), *_allowed(model)]
        )
    ).triples


def _allowed(model: Model) -> list[Triple]:
    """The statements by which admins added codes to a field's list."""
    added = parse(model.sources.added_codes, RdfFormat.N_TRIPLES)
    return [quad.triple for quad in added if quad.predicate.value in (DZ.allowedIn, DZ.allowedCode)]


def _serialize(triples: Iterable[Triple], model: Model, syntax: RdfFormat) -> bytes:
    if syntax != RdfFormat.TURTLE:
        return serialize(triples, format=syntax) or b""
    # Unlike Oxigraph, rdflib writes lists and blank nodes inline, which is easier to read.
    from rdflib import Graph

    graph = Graph(bind_namespaces="none")
    for prefix, namespace in model.prefixes.items():
        graph.bind(prefix, namespace)
    graph.parse(data=serialize(triples, format=RdfFormat.N_TRIPLES), format="nt")
    return graph.serialize(format="turtle", encoding="utf-8")
