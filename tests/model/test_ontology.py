from pathlib import Path

import pyshacl
import pytest
from rdflib import DCTERMS, RDF, BNode, Graph, Literal, URIRef

import ontology
import shapes
from kb.core.terms import CDWA, CODE, DZ

STYLE = Path(__file__).with_name("style.ttl")


def style_report(graph):
    conforms, _, report = pyshacl.validate(graph, shacl_graph=Graph().parse(STYLE))
    return "" if conforms else report


def test_every_term_follows_the_style(ontology_graph):
    assert style_report(ontology_graph) == ""


def test_the_style_refuses_a_term_with_no_chinese_label():
    term = f"""<{DZ.sample}> a <http://www.w3.org/2002/07/owl#DatatypeProperty> ;
        <http://www.w3.org/2000/01/rdf-schema#label> "Sample"@en ;
        <http://www.w3.org/2004/02/skos/core#definition> "例"@zh-hant, "A sample."@en ."""
    assert "style:label" in style_report(Graph().parse(data=term))


def test_there_is_no_blank_node(ontology_graph):
    assert [triple for triple in ontology_graph if any(isinstance(term, BNode) for term in triple)] == []


def test_every_term_and_code_in_use_is_declared(ontology_graph, shapes_graph):
    ours = (str(DZ), str(CODE), str(CDWA))
    used = {term for graph in (ontology_graph, shapes_graph) for triple in graph for term in triple}
    used = {term for term in used if isinstance(term, URIRef) and str(term).startswith(ours)}
    assert {term for term in used if (term, RDF.type, None) not in ontology_graph} == set()


def fields_of(ontology_graph, shapes_graph, number):
    question = """
        SELECT ?name WHERE {
            ?category skos:notation ?number .
            ?property dz:cdwa ?category .
            ?field sh:path ?property ; sh:name ?name .
            FILTER (LANGMATCHES(LANG(?name), "zh"))
        }"""
    rows = (ontology_graph + shapes_graph).query(question, initBindings={"number": Literal(number)})
    return {str(row.name) for row in rows}


@pytest.mark.parametrize(
    ("number", "names"),
    [("15.7", {"入藏時間"}), ("11.5", {"文字", "語言"}), ("22.3", {"影像寬高", "解析度", "檔案大小"})],
)
def test_sparql_finds_the_fields_of_a_cdwa_category(ontology_graph, shapes_graph, number, names):
    found = fields_of(ontology_graph, shapes_graph, number)
    assert names <= found
    assert "館藏題名" not in found


@pytest.mark.parametrize("name", ["manuscript", "translation", "image"])
def test_every_field_has_a_cdwa_category(model, ontology_graph, name):
    paths = {chain[-1].path for chain in model.profiles[name].walk() if not chain[-1].fields} - {DZ.id}
    assert {path for path in paths if (URIRef(path), URIRef(DZ.cdwa), None) not in ontology_graph} == set()


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (DZ.translator, DCTERMS.creator),
        (DZ.imageMaker, DCTERMS.creator),
        (DZ.mainTitle, DCTERMS.title),
        (DZ.circulatedIn, DCTERMS.spatial),
        (DZ.translationDate, DCTERMS.created),
    ],
)
def test_properties_lie_under_dublin_core(model, ours, theirs):
    assert str(theirs) in model.super_properties(ours)


@pytest.mark.parametrize("hidden", ["MS-182", "NX0182", "李霖燦", "翁瑪丹娣"])
def test_no_hidden_example_is_in_the_model(hidden):
    files = [*ontology.files(), *shapes.files()]
    assert [path.name for path in files if hidden in path.read_text(encoding="utf-8")] == []
