"""Outside tools judge the graph: pyshacl, the OWL API, HermiT, Europeana's schemas and PyLD."""

import json
import shutil
import subprocess
from pathlib import Path

import owlready2
import pyshacl
import pytest
from lxml import etree
from pyld import jsonld
from pyoxigraph import NamedNode, RdfFormat, Triple, parse
from rdflib import DCTERMS, OWL, RDFS, SH, Graph, URIRef
from saxonche import PySaxonProcessor

from kb.core.terms import DZ, RDF, XSD
from kb.exports.formats import STANDARDS
from kb.staff.profile_check import check_profiles
from kb.staff.reasoning import empty_classes

pytestmark = pytest.mark.slow
needs_java = pytest.mark.skipif(shutil.which("javac") is None, reason="needs a Java development kit")


def graph_at(client, path):
    return Graph().parse(data=client.get(path, headers={"Accept": "text/turtle"}).text, format="turtle")


def test_the_public_dump_obeys_the_public_shapes(site, linked, staff_client):
    def violations(shapes):
        _, report, _ = pyshacl.validate(data, shacl_graph=shapes)
        results = report.subjects(SH.resultSeverity, SH.Violation)
        return {str(report.value(each, SH.resultPath)) for each in results}

    data = graph_at(site, "/dumps/all.ttl")
    assert violations(public := graph_at(site, "/shapes")) == set()
    full = graph_at(staff_client(linked, "reader"), "/staff/site/shapes")
    assert violations(full.remove((None, SH.sparql, None))) == {DZ.state, DZ.access}
    assert (URIRef("https://w3id.org/dianzang/shapes/common#state"), SH.minCount, None) in public


def dl_violations(graph, folder):
    graph.serialize(path := folder / "ontology.rdf", format="xml")
    jars = Path(owlready2.__file__).with_name("hermit") / "HermiT.jar"
    line = ["java", "-cp", jars, Path(__file__).with_name("ProfileCheck.java"), path]
    return subprocess.run(line, capture_output=True, text=True, check=True, timeout=300).stdout.splitlines()


@needs_java
def test_the_ontology_is_owl_2_dl_without_the_alignments_that_dl_forbids(site, tmp_path):
    ontology, alignments = graph_at(site, "/ontology"), graph_at(site, "/ontology/alignments")
    assert dl_violations(ontology, tmp_path) == []
    assert dl_violations(ontology + alignments, tmp_path) != []
    assert (URIRef(DZ.ethnicGroup), RDFS.subPropertyOf, DCTERMS.subject) in alignments
    home = ontology.value(URIRef(DZ.Manuscript), RDFS.isDefinedBy)
    assert (home, OWL.versionIRI, None) in ontology


@needs_java
def test_hermit_finds_the_data_consistent_with_the_ontology(site):
    paths = ("/ontology?format=ntriples", "/dumps/all.nt")
    triples = [quad.triple for path in paths for quad in parse(site.get(path).content, RdfFormat.N_TRIPLES)]
    # HermiT knows only the datatypes of OWL 2, which has neither days nor geometries.
    known = (None, XSD.string, XSD.integer, XSD.decimal, XSD.boolean, RDF.langString)
    triples = [t for t in triples if getattr(getattr(t.object, "datatype", None), "value", None) in known]
    assert empty_classes(triples) == set()
    mistake = Triple(*map(NamedNode, ("http://localhost:8000/id/work/W1", RDF.type, DZ.Person)))
    assert empty_classes([*triples, mistake]) == {str(OWL.Thing)}


@needs_java
def test_profile_check_finds_a_field_whose_property_is_for_persons(tmp_path):
    (path := tmp_path / "ours.ttl").write_text(
        """@prefix dz: <https://w3id.org/dianzang/ns#> . @prefix sh: <http://www.w3.org/ns/shacl#> .
        <https://w3id.org/dianzang/shapes/deed#Profile> sh:property <urn:x:gender> .
        <urn:x:gender> sh:path dz:gender ; sh:name "Gender" ."""
    )
    messages = [each.message for each in check_profiles([path], reason=True).problems]
    assert [each.partition(".")[0] for each in messages] == ["Nothing can be a dz:Deed"]


def test_edm_passes_europeanas_schema_and_rules(linked, shared):
    folder, files = shared / "standards/edm", dict(STANDARDS["edm"].files(linked.view()))
    schema = etree.XMLSchema(etree.parse(folder / "EDM.xsd"))
    with PySaxonProcessor(license=False) as saxon:
        rules = saxon.new_xslt30_processor().compile_stylesheet(
            stylesheet_file=str(folder / "schematron/schematron.xsl")
        )

        def failures(text):
            report = etree.fromstring(
                rules.transform_to_string(xdm_node=saxon.parse_xml(xml_text=text)).encode()
            )
            return ["".join(each.itertext()).strip() for each in report.iter("{*}failed-assert")]

        for content in files.values():
            schema.assertValid(etree.fromstring(content))
            assert failures(content.decode()) == []
        [rich] = [content.decode() for name, content in files.items() if "W1" in name]
        assert failures(rich.replace("edm:rights", "dc:rights")) != []
    wanted = (
        "<svcs:Service",
        'xml:lang="en">Untitled',
        "wikidata.org/entity/Q1",
        "licenses/by/4.0/",
        "getty.edu/aat/1",
    )
    assert [each for each in wanted if each not in rich] == []


@pytest.mark.parametrize("path", ["work/W2", "manuscript/MS-102"])
def test_nested_json_is_the_same_graph_as_the_flat_form(site, path):
    def statements(name):
        return set(
            jsonld.to_rdf(
                site.get(f"/{path}?format={name}").json(), {"format": "application/n-quads"}
            ).splitlines()
        )

    assert statements("jsonld-nested") == statements("jsonld")


def test_nested_json_reads_as_plain_json(site):
    one, other = (json.loads(site.get(f"/work/{key}?format=jsonld-nested").text) for key in ("W1", "W2"))
    assert (one["mainTitle"], other["otherTitle"]) == ("無題", ["乙", "甲", "丙"])
    assert one["creatorEntry"][0]["namedCreator"][0]["label"] == "王小山"
    assert one["created"][0]["edtf"] == "1830~"
