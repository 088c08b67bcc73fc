"""A catalogue's ontology and its shapes, each as one RDF document."""

from collections.abc import Iterable
from functools import lru_cache

from pyoxigraph import RdfFormat, Triple, serialize

from kb.model.profiles.definitions import read_turtle
from kb.model.profiles.model import Model


@lru_cache(maxsize=8)
def ontology_document(model: Model, syntax: RdfFormat) -> bytes:
    """Return the ontology, with the code tables, the alignments and the terms of the catalogue's profiles."""
    return _serialize([*model.ontology_triples, *model.code_triples], model, syntax)


@lru_cache(maxsize=8)
def shapes_document(model: Model, syntax: RdfFormat) -> bytes:
    parsed = (read_turtle(file.path, file.content)[0] for file in model.sources.shapes)
    return _serialize((triple for triples in parsed for triple in triples), model, syntax)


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
