"""Questions in standard terms, asked of the dump by rdflib or of the site by its named queries."""

import csv
import io

import pytest
from lxml import etree
from PIL import Image
from rdflib import Graph

from kb.core.terms import CODE
from kb.exports.formats import FORMATS
from kb.model.profiles.model import load_model
from kb.values.dates.named_periods import periods_around, periods_written
from kb.views.publication.roles import role_codes
from tests.support import store

PREFIXES = {
    "dz": "https://w3id.org/dianzang/ns#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "crm": "http://www.cidoc-crm.org/cidoc-crm/",
    "dcmitype": "http://purl.org/dc/dcmitype/",
    "edm": "http://www.europeana.eu/schemas/edm/",
    "gsp": "http://www.opengis.net/ont/geosparql#",
}


@pytest.fixture(scope="module")
def ask(linked):
    graph = Graph().parse(data=b"".join(FORMATS["turtle"].stream(linked.view())), format="turtle")
    prologue = "".join(f"PREFIX {prefix}: <{iri}>\n" for prefix, iri in PREFIXES.items())
    return lambda pattern: {str(row[0]) for row in graph.query(f"{prologue} SELECT ?x {{ {pattern} }}")}


@pytest.mark.parametrize(
    ("pattern", "answers"),
    [
        ('?w dc:title "Untitled"@en ; dz:key ?x', {"W1"}),
        ('?w dc:title "無題" ; dcterms:title "無題" ; dz:key ?x', {"W1"}),
        ('?w dc:title "契"@zh-hant ; dz:key ?x', {"QING", "MEIJI"}),
        ('?w dc:title "An English title" ; dz:key ?x', {"TEXT-ONLY"}),
        ('?w dz:key "W1" ; dc:date ?x ; dcterms:date ?x', {"1830~"}),
        ('?w dz:key "W1" ; dc:creator ?x', {"王小山"}),
        ("?t a dz:Translation ; dc:language ?x", {"zh-Hant"}),
        ("?x a dz:Work FILTER NOT EXISTS { ?x a crm:E22_Human-Made_Object, dcmitype:PhysicalObject }", set()),
        ("?x a dz:Work FILTER NOT EXISTS { ?x dc:identifier [] ; edm:rights [] }", set()),
        ("?x a dz:Credit FILTER NOT EXISTS { ?x dz:creditRole/skos:prefLabel [] }", set()),
        (
            '?w dz:key "W1" ; dz:credit/dz:creditRole/skos:exactMatch ?r '
            'BIND (STRAFTER(STR(?r), "relators/") AS ?x)',
            {"edt", "trl", "rps"},
        ),
        ('?w dz:key "W2" ; dz:period [ rdfs:label ?x ; dz:startYear [] ]', {"明", "明萬曆"}),
        ('?w dz:key "W3" ; dz:period ?x', set()),
        ("?w dz:created/dz:approximate true ; dz:key ?x FILTER (?x IN ('W1', 'W2'))", {"W1"}),
        ('?p rdfs:label "London" ; gsp:hasGeometry/gsp:asWKT ?x', {"POINT(-0.12574 51.50853)"}),
        ('?p rdfs:label "London" ; rdfs:seeAlso ?x', {"https://sws.geonames.org/2643743/"}),
        ("<https://sws.geonames.org/> dcterms:license ?x", {"https://creativecommons.org/licenses/by/4.0/"}),
        (
            "?r dz:key ?x ; edm:rights <http://creativecommons.org/licenses/by/4.0/> "
            'FILTER (STRSTARTS(?x, "W"))',
            {"W1", "W1.png", "W1-no-file.png"},
        ),
        ('?p dz:name "王小山" ; owl:sameAs ?x', {"http://www.wikidata.org/entity/Q1"}),
        ('?s dz:name "花鳥" ; skos:exactMatch ?x', {"http://vocab.getty.edu/aat/1"}),
        ('?w dz:foldedText "无题" ; dz:key ?x', {"W1"}),
    ],
)
def test_the_graph_answers(ask, pattern, answers):
    assert ask(pattern) == answers


def test_glottocodes_are_those_of_glottolog(ask, shared):
    with (shared / "data/identifiers/languages.csv").open(encoding="utf-8") as file:
        known = {f"{row['iso639_3']} {row['glottocode']}" for row in csv.DictReader(file)}
    pairs = ask(
        """?c skos:exactMatch ?i, ?g FILTER (CONTAINS(STR(?i), "639-3") && CONTAINS(STR(?g), "glottolog"))
        BIND (CONCAT(STRAFTER(STR(?i), "639-3/"), " ", STRAFTER(STR(?g), "/id/")) AS ?x)"""
    )
    assert "nxq naxi1245" in pairs <= known


def test_an_images_addresses_answer_and_carry_its_rights(ask, site):
    [thumbnail], [service], [manifest] = (
        ask(f"?i dz:{name} ?x") for name in ("thumbnail", "iiifService", "manifest")
    )
    assert Image.open(io.BytesIO(site.get(thumbnail).content)).size == (400, 267)
    licence = "http://creativecommons.org/licenses/by/4.0/"
    assert {site.get(url).json()["rights"] for url in (f"{service}/info.json", manifest)} == {licence}
    assert f'href="{licence}" rel="license"' in site.get("/work/W1").text


def test_an_image_follows_a_change_to_its_works_rights(linked, copy_of, client_of):
    store(catalogue := copy_of(linked), ("work", {"識別碼": "W1", "權利": "In copyright"}))
    assert "vocab/InC/" in client_of(catalogue).get("/iiif/image/W1.png/info.json").json()["rights"]


def test_dublin_core_xml_has_the_languages_that_the_profile_gives(site):
    titles = etree.fromstring(site.get("/manuscript/MS-102?format=dc").content).findall("{*}title")
    assert [each.get("{http://www.w3.org/XML/1998/namespace}lang") for each in titles] == ["zh-Hant"]


def works(site, query, **values):
    rows = csv.DictReader(io.StringIO(site.get(f"/queries/{query}", params={**values, "format": "csv"}).text))
    return {row["work"].partition("/id/")[2] for row in rows}


def test_named_queries_find_periods_and_variant_characters(site):
    qing = works(site, "works-of-period", period="清")
    assert {"deed/QING", "work/W1"} <= qing
    assert not qing & {"deed/MEIJI", "work/W2", "work/W3"}
    assert works(site, "works-of-period", period="万历") >= {"work/W2"}
    assert "deed/MEIJI" in works(site, "works-of-period", period="日治")
    assert works(site, "titles-containing", text="无题") == {"work/W1"}
    assert works(site, "titles-containing", text=".*(") == set()
    assert works(site, "works-on-subject", name="花鸟") == {"work/W1"}
    assert (
        works(site, "works-of-people", people="纳西")
        == works(site, "works-of-people", people="Naxi")
        != set()
    )


@pytest.mark.parametrize(
    ("text", "years", "periods"),
    [
        ("道光六年", (1826, 1826), "清-道光 清"),
        ("北宋", (960, 1127), "北宋 宋"),
        ("永曆三年", (1649, 1649), "南明-永曆 南明"),
        ("民國30年", (1941, 1941), "民國"),
        ("1826", (1826, 1826), "清-道光 清"),
        ("1800-1900", (1800, 1900), "清"),
        ("1600-1700", (1600, 1700), ""),
    ],
)
def test_the_periods_of_a_date(text, years, periods):
    assert [each.id for each in periods_written(text, *years) or periods_around(*years)] == periods.split()


@pytest.mark.parametrize(
    ("written", "roles"),
    [
        ("奉敕撰", "author"),
        ("撰並書", "author calligrapher"),
        ("Photographer", "photographer"),
        ("不明", "creator"),
    ],
)
def test_a_written_role_has_codes(written, roles):
    model = load_model()
    [field] = [chain[-1] for chain in model.profile("work").walk() if chain[-1].name.zh == "創作者"]
    assert role_codes(model, field, written) == tuple(CODE[f"role-{each}"] for each in roles.split())
