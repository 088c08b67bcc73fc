"""HermiT judges the ontology."""

import shutil
from io import BytesIO

import owlready2
import pytest
from rdflib import OWL, RDF, SKOS, Graph, Namespace

DZ = Namespace("https://w3id.org/dianzang/ns#")

pytestmark = pytest.mark.skipif(shutil.which("java") is None, reason="HermiT needs Java")


def unsatisfiable_classes(graph):
    # The reasoner ignores what it is told of an undeclared class.
    declared = graph + Graph().add((SKOS.Concept, RDF.type, OWL.Class))
    world = owlready2.World()
    text = declared.serialize(format="nt", encoding="utf-8")
    world.get_ontology("urn:dianzang:test").load(fileobj=BytesIO(text), format="ntriples")
    owlready2.sync_reasoner_hermit(world, debug=0)
    return {found.iri for found in world.inconsistent_classes()} - {str(OWL.Nothing)}


def test_the_ontology_is_consistent_and_every_class_can_have_members(ontology_graph):
    assert unsatisfiable_classes(ontology_graph) == set()


def test_the_reasoner_notices_a_person_used_as_a_book(ontology_graph):
    mistake = f"<urn:x> a <{DZ.Person}> ; <{DZ.leafCount}> 46 ."
    with pytest.raises(owlready2.OwlReadyInconsistentOntologyError):
        unsatisfiable_classes(ontology_graph + Graph().parse(data=mistake))
