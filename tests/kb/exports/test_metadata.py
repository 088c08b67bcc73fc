import json

import pytest
from jsonschema import Draft202012Validator
from lxml import etree
from rdflib import RDF, Graph, Namespace
from referencing import Registry, Resource

from kb.exports.formats import RECORD_FORMATS, STANDARDS
from kb.exports.xml_writing import text_element
from kb.model.records.record import Ref
from tests.exchange import found, schema_of
from tests.scans import add, scan
from tests.support import OPENED, store

BOOK, DEED = Ref("manuscript", "MS-102"), Ref("deed", "A2_P005_024")
EDM, ORE = (
    Namespace("http://www.europeana.eu/schemas/edm/"),
    Namespace("http://www.openarchives.org/ore/terms/"),
)
LINKED_ART_SCHEMAS = {"HumanMadeObject": "object", "Person": "person", "Group": "group", "Place": "place"}


@pytest.fixture(scope="module")
def pictured(examples, copy_of, tmp_path_factory):
    """The examples, with a bare work, and with files for a book, a deed and a restricted page."""
    catalogue, folder = copy_of(examples), tmp_path_factory.mktemp("scans")
    closed = {
        "影像檔名": "closed.tif",
        "文書登錄號": "MS-102",
        "原件類別": "內文",
        "順序": "9",
        "使用限制": "限制",
    }
    old = {"識別碼": "Old", "題名": "<鼎>", "日期": "221 BCE", "典藏單位": "某博物館", **OPENED}
    store(catalogue, ("work", {"識別碼": "Bare", "題名": "無", **OPENED}), ("work", old), ("image", closed))
    add(catalogue, *(scan(folder / name) for name in ("NX0102CT001000.tif", "closed.tif", "A2_P005_024.jpg")))
    return catalogue


def whole(catalogue, name, profile=None, *, staff=False):
    return b"".join(STANDARDS[name].stream(catalogue.view(staff=staff), profile))


def one(catalogue, name, ref):
    return RECORD_FORMATS[name].render(catalogue.view(), ref)


def test_cdwa_lite_passes_its_schema(pictured, clean, shared):
    schema = schema_of(shared / "standards/cdwa/CDWALite-xsd-public-v1-1.xsd")
    for xml in (whole(pictured, "cdwa"), whole(clean, "cdwa", staff=True), one(pictured, "cdwa", BOOK)):
        schema.assertValid(etree.fromstring(xml))
    assert found(xml, "//c:measurementsSet/@c:value") == ["9.5", "28"]


def test_linked_art_passes_its_schemas(pictured, clean, shared):
    files = (shared / "standards/linked-art/schema").glob("*.json")
    schemas = {path.stem: json.loads(path.read_bytes()) for path in files}
    registry = Registry().with_resources(
        (f"https://linked.art/api/1.0/schema/{name}.json", Resource.from_contents(schema))
        for name, schema in schemas.items()
        if "$schema" in schema
    )
    documents = [
        document
        for catalogue in (pictured, clean)
        for profile in (None, "person", "organization", "place")
        for document in json.loads(whole(catalogue, "linked-art", profile, staff=True))
    ]
    assert {document["type"] for document in documents} == set(LINKED_ART_SCHEMAS)
    for document in documents:
        Draft202012Validator(schemas[LINKED_ART_SCHEMAS[document["type"]]], registry=registry).validate(
            document
        )


def test_linked_art_says_who_made_what_and_when(examples):
    photograph = json.loads(one(examples, "linked-art", Ref("photograph", "00001289")))
    production = photograph["produced_by"]
    assert photograph["classified_as"][0]["id"] == "http://vocab.getty.edu/aat/300046300"
    assert [maker["_label"] for maker in production["carried_out_by"]] == ["芮逸夫"]
    assert production["timespan"]["end_of_the_end"] == "1941-09-30T23:59:59Z"


def test_edm_has_what_europeana_requires(pictured):
    graph = Graph().parse(data=whole(pictured, "edm"), format="xml")
    aggregations = list(graph.subjects(RDF.type, ORE.Aggregation))
    assert len(aggregations) == 10
    for each in aggregations:
        for name in ("aggregatedCHO", "dataProvider", "provider", "rights", "isShownAt"):
            assert len(list(graph.objects(each, EDM[name]))) == 1
        assert str(graph.value(graph.value(each, EDM.aggregatedCHO), EDM.type)) in ("TEXT", "IMAGE")
    [rights] = found(one(pictured, "edm", DEED), "//edm:rights/@rdf:resource")
    assert rights.startswith("http://creativecommons.org/licenses/by-nc-nd/")


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("dacatalog", "//ICON/text()"),
        ("cdwa", "//c:linkResource/text()"),
        ("edm", "//edm:WebResource/@rdf:about"),
    ],
)
def test_public_images_are_linked_and_the_links_work(pictured, client_of, name, path):
    [url] = found(one(pictured, name, BOOK), path)
    assert "NX0102CT001000" in url
    assert client_of(pictured).get(url).headers["content-type"] == "image/jpeg"


def test_dacatalog_has_the_agreed_shape(pictured):
    root = etree.fromstring(one(pictured, "dacatalog", DEED))
    administration, metadata = root
    assert [each.tag for each in (root, *root)] == ["DACatalog", "AdminDesc", "MetaDesc"]
    assert [each.tag for each in administration] == [
        "Project",
        "Catalog",
        "DigiArchiveID",
        "Hyperlink",
        "ICON",
    ]
    assert administration[0].keys() == ["Creator", "GenDate"]
    assert metadata.findtext("Type") == "型式：文字\n原件\n契約類別：杜賣盡根"


def test_the_anthropology_fields_follow_the_source(examples):
    said = {each.tag: each.text for each in etree.fromstring(one(examples, "anthropology", BOOK))}
    assert said["URN"] == "http://localhost:8000/id/manuscript/MS-102"
    assert (said["Dimensions"], said["Language"]) == ("9.5x28 公分", "納西語。東巴文、格巴文。")
    assert not RECORD_FORMATS["anthropology"].applies(examples.view(), DEED)


def test_xml_parses_whatever_the_text():
    [element] = text_element("a", "<\x0b\ufffe&\r", {"b": '"\n'})
    root = etree.fromstring(element)
    assert (root.text, root.get("b")) == ("<\ufffd\ufffd&\r", '"\n')
