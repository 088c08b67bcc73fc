"""The ontology as OWL 2 DL: outside terms are declared, and the alignments that DL forbids are set apart."""

from functools import lru_cache
from typing import NamedTuple

from pyoxigraph import NamedNode, Triple

from kb.core.terms import DZ, OWL, RDF, RDFS, XSD
from kb.model.profiles.model import Model

ONTOLOGY = str(DZ).removesuffix("#")

_PROPERTY_KINDS = (OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty)
_BUILT_IN = tuple(map(str, (OWL, RDF, RDFS, XSD)))
_POINT_TO_CLASSES = (
    RDF.type,
    RDFS.subClassOf,
    RDFS.domain,
    RDFS.range,
    OWL.disjointWith,
    OWL.equivalentClass,
)


class SplitOntology(NamedTuple):
    dl: list[Triple]
    others: list[Triple]


@lru_cache(maxsize=4)
def split_for_dl(model: Model) -> SplitOntology:
    """DL lets a property have sub-properties of one kind only. `dcterms:subject` has both links and text."""
    graph = model.definitions
    kinds = {
        term.value: kind for kind in (*_PROPERTY_KINDS, OWL.Class) for term in graph.subjects(RDF.type, kind)
    }
    kinds_below: dict[str, set[str | None]] = {}
    for below, above in graph.pairs(RDFS.subPropertyOf):
        kinds_below.setdefault(above.value, set()).add(kinds.get(below.value))
    declared = {
        iri: kind
        for iri, (kind, *more) in kinds_below.items()
        if kind and not more and iri not in kinds and not iri.startswith(_BUILT_IN)
    }
    all_kinds = kinds | declared
    # The modules are one ontology here, and a document may have only one.
    modules = {each for each in graph.subjects(RDF.type, OWL.Ontology) if each.value != ONTOLOGY}
    dl, others = [], []
    for triple in (*model.ontology_triples, *model.code_triples):
        subject, predicate, value = (each.value if isinstance(each, NamedNode) else "" for each in triple)
        if predicate == RDFS.subPropertyOf and all_kinds.get(subject) != all_kinds.get(value):
            others.append(triple)
        elif not (predicate == RDF.type and triple.subject in modules):
            dl.append(triple)
            rdf_class = value if predicate in _POINT_TO_CLASSES else ""
            for iri, kind in ((predicate, OWL.AnnotationProperty), (rdf_class, OWL.Class)):
                if iri and iri not in kinds and not iri.startswith(_BUILT_IN):
                    declared.setdefault(iri, kind)
    added = [(iri, RDF.type, kind) for iri, kind in declared.items()]
    added += ((iri, RDFS.isDefinedBy, ONTOLOGY) for iri in kinds if iri.startswith(str(DZ)))
    return SplitOntology([*dl, *(Triple(*map(NamedNode, each)) for each in added)], others)
