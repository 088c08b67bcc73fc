import pytest
from rdflib import Graph

import ontology
import shapes
from kb.model.profiles.model import load_model


def _graph_of(files):
    graph = Graph()
    for path in files:
        graph.parse(path)
    return graph


@pytest.fixture(scope="session")
def model():
    return load_model()


@pytest.fixture(scope="session")
def ontology_graph():
    """Every built-in ontology file, code table and alignment, as rdflib reads it."""
    return _graph_of(ontology.files())


@pytest.fixture(scope="session")
def shapes_graph():
    return _graph_of(shapes.files())
