from urllib.parse import quote

import httpx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdflib import RDFS, SKOS, Graph, Literal, URIRef
from rdflib.compare import isomorphic

from kb.catalogue import Catalogue
from kb.core.terms import CODE
from kb.exports.formats import RECORD_FORMATS
from kb.model.records.record import Ref
from kb.staff.workflow.authorities import merge
from tests.staff import REVIEWER
from tests.support import book, store

pytestmark = pytest.mark.slow

BOOK = "/manuscript/MS-102"
BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"
LINKED_ART = 'application/ld+json; profile="https://linked.art/ns/v1/linked-art.json"'
AWKWARD_KEYS = ["MS 12/甲#3", "a/../b", "/x/", "1.ttl", "50%41?a=b&c", "a+b;c", "𠀀", '<"\\>', "..a"]


@pytest.fixture
def client(examples, client_of):
    client = client_of(examples)
    client.follow_redirects = False
    return client


@pytest.fixture(scope="module")
def awkward(tmp_path_factory, served):
    """Over a socket, because the test client decodes a path twice."""
    catalogue = Catalogue(tmp_path_factory.mktemp("awkward"))
    store(catalogue, *map(book, AWKWARD_KEYS))
    site = served(catalogue)
    with httpx.Client(base_url=site.base_url, follow_redirects=True, trust_env=False) as client:
        yield site, client


@pytest.mark.parametrize(
    ("accept", "query"),
    [
        (BROWSER, ""),
        ("*/*", ""),
        ("", ""),
        ("text/turtle", "?format=turtle"),
        ("text/html;q=0.2, application/rdf+xml;q=0.7", "?format=rdfxml"),
        ("image/png, application/n-triples;q=0.1", "?format=ntriples"),
        ("application/ld+json, */*", "?format=jsonld"),
        ("application/json", "?format=jsonld"),
        (LINKED_ART, "?format=linked-art"),
    ],
)
def test_an_iri_leads_to_what_the_client_accepts(client, accept, query):
    response = client.get("/id" + BOOK, headers={"Accept": accept})
    assert (response.status_code, response.headers["location"]) == (303, BOOK + query)
    assert response.headers["vary"] == "Accept"


def test_a_format_outranks_accept(client):
    accept = {"Accept": "text/turtle"}
    assert client.get(BOOK, headers=accept).headers["content-type"].startswith("text/turtle")
    assert client.get(BOOK + "?format=html", headers=accept).headers["content-type"].startswith("text/html")


def test_a_refusal_lists_what_there_is(client, examples, named):
    unacceptable = client.get(BOOK, headers={"Accept": "image/png"})
    assert (unacceptable.status_code, "text/turtle" in unacceptable.text) == (406, True)
    uncitable = client.get(f"/{named(examples, 'person', '和力民').path}?format=ris")
    assert (uncitable.status_code, "turtle" in uncitable.text, "ris" in uncitable.text) == (400, True, False)


def test_a_page_links_to_each_of_its_formats(client, read):
    links = read(BOOK).root.cssselect("link[rel=alternate]")
    assert len(links) == len(RECORD_FORMATS)
    for link in links:
        response = client.get(link.get("href"))
        assert response.headers["content-type"].startswith(link.get("type"))
        assert response.headers["access-control-allow-origin"] == "*"
        assert "破地獄經" in response.text


def test_the_json_ld_in_a_page_is_the_record(client, read):
    embedded = Graph().parse(data=read(BOOK).scripts[0], format="json-ld")
    assert len(embedded) > 50
    assert isomorphic(embedded, Graph().parse(data=client.get(BOOK + "?format=turtle").text))


@pytest.mark.parametrize("name", ["turtle", "jsonld", "ntriples", "rdfxml"])
def test_lists_and_codes_are_data_too(client, examples, name):
    def graph(path):
        response = client.get(path, params={"format": name}, follow_redirects=True)
        return Graph().parse(data=response.text, format=response.headers["content-type"].partition(";")[0])

    assert Literal("Naxi", "en") in graph("/code/people-naxi").objects(None, SKOS.prefLabel)
    assert URIRef(CODE["people-naxi"]) in graph("/code/people").subjects()
    labels = set(graph("/manuscript/").objects(None, RDFS.label))
    assert (Literal("破地獄經") in labels, Literal("網袋") in labels) == (True, False)


@pytest.mark.parametrize("key", AWKWARD_KEYS)
def test_any_key_has_an_iri_that_resolves(awkward, reading, key):
    site, client = awkward
    iri, read = site.view().iri(Ref("manuscript", key)).value, reading(client)
    assert read(iri).texts("h1") == [f"書 {key}"]
    assert read(read("manuscript/").link(f"書 {key}")).texts(".iri") == [iri]
    graph = Graph().parse(data=client.get(iri, headers={"Accept": "text/turtle"}).text)
    assert str(graph.value(URIRef(iri), RDFS.label)) == f"書 {key}"


@settings(max_examples=25)
@given(
    start=st.sampled_from(["", "id/", "code/", "manuscript/", "id/manuscript/", "id/a b/", "a b/"]),
    rest=st.text(max_size=8),
    parameter=st.sampled_from(["page", "format", "since", "role", "collection", "order", "leaves", "lang"]),
    value=st.text(max_size=8) | st.integers().map(str),
)
def test_no_address_breaks_the_site(awkward, start, rest, parameter, value):
    _, client = awkward
    assert client.get(start + quote("x" + rest, safe="")).status_code == 404
    for path in ("manuscript/", "manuscript/1.ttl", "code/people-naxi"):
        assert client.get(path, params={parameter: value}).status_code in (200, 400, 404)


@pytest.mark.parametrize("path", ["/manuscript/{}", "/id/manuscript/{}", "/manuscript/{}?format=nothing"])
@pytest.mark.parametrize("accept", [BROWSER, "text/turtle", "image/png"])
def test_restricted_looks_like_missing(client, examples, path, accept):
    assert examples.view(staff=True).has(Ref("manuscript", "MS-182"))
    hidden, absent = (
        client.get(path.format(key), headers={"Accept": accept}) for key in ("MS-182", "MS-999")
    )
    assert hidden.status_code == absent.status_code == 404
    assert (hidden.content, hidden.headers) == (absent.content, absent.headers)


def test_merged_ids_redirect_for_good_unless_they_were_never_public(
    catalogue, named, client_of, staff_client
):
    names = {"A": "黃弓", "B": "黄弓", "C": "黃躬", "D": "祕名"}
    opened = {"文書詮釋資料_使用限制": "開放"}
    store(catalogue, *(book(key, 文書詮釋資料_詮釋者=names[key], **opened) for key in "ABC"))
    store(catalogue, book("D", 文書詮釋資料_詮釋者=names["D"]))
    last, middle, first, secret = (named(catalogue, "person", name) for name in names.values())
    for duplicate, into in ((first, middle), (middle, last), (secret, last)):
        merge(catalogue, REVIEWER, duplicate, into)

    def answer(client, path):
        response = client.get(path, follow_redirects=False)
        return response.status_code, response.headers.get("location")

    public, staff = client_of(catalogue), staff_client(catalogue, "reader")
    assert answer(public, f"/id/{first.path}") == (301, f"/id/{last.path}")
    assert answer(public, f"/{middle.path}?format=turtle") == (301, f"/{last.path}?format=turtle")
    assert answer(public, f"/{secret.path}") == (404, None)
    assert answer(staff, f"/staff/site/{secret.path}") == (301, f"/staff/site/{last.path}")
