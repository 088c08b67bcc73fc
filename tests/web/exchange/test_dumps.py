import gzip

import pytest
from lxml import html
from rdflib import DCAT, RDF, VOID, Graph, Literal, URIRef

from kb.exports.dumps import Dump
from tests.support import book, store

SITE = "http://localhost:8000/"


def test_the_page_and_void_list_the_same_files_and_each_is_there(examples, client_of):
    client = client_of(examples)
    links = html.fromstring(client.get("/dumps/").text).xpath("//*[@class='download']//li/a/@href")
    graph = Graph().parse(data=client.get("/.well-known/void").text)
    assert {SITE + link[1:] for link in links} == set(map(str, graph.objects(None, DCAT.downloadURL)))
    names = {link.removeprefix("/dumps/") for link in links}
    assert {"all.ttl", "all.jsonld", "all.nt", "all.rdf", "dc.xml", "deed.ttl", "deed.dc.xml"} < names
    assert [link for link in links if client.get(link).status_code != 200] == []


def test_void_counts_public_records_in_any_syntax(examples, client_of):
    client = client_of(examples)
    turtle = Graph().parse(data=client.get("/.well-known/void").text)
    as_json = client.get("/.well-known/void", headers={"Accept": "application/ld+json"}).text
    assert set(Graph().parse(data=as_json, format="json-ld")) == set(turtle)
    books = turtle.value(None, VOID.uriSpace, Literal(f"{SITE}id/manuscript/"))
    public, every = (len(examples.view(staff=staff).refs("manuscript")) for staff in (False, True))
    assert turtle.value(books, VOID.entities).value == public < every
    assert (
        turtle.value(None, VOID.sparqlEndpoint, URIRef(f"{SITE}sparql")),
        RDF.type,
        DCAT.Dataset,
    ) in turtle
    assert client.get("/.well-known/void?format=pdf").status_code == 400


def test_gzip_by_name_or_by_header(examples, client_of):
    client = client_of(examples)
    plain = client.get("/dumps/deed.ttl", headers={"Accept-Encoding": "identity, gzip;q=0"})
    encoded, packed = client.get("/dumps/deed.ttl"), client.get("/dumps/deed.ttl.gz")
    assert [each.headers.get("content-encoding") for each in (plain, encoded, packed)] == [None, "gzip", None]
    assert plain.content == encoded.content == gzip.decompress(packed.content)


def test_a_dump_is_sent_again_only_after_a_public_change(examples, copy_of, client_of):
    client = client_of(catalogue := copy_of(examples))
    headers = client.get("/dumps/dc.xml").headers

    def status(**conditions):
        sent = {name.replace("_", "-"): value for name, value in conditions.items()}
        return client.get("/dumps/dc.xml", headers=sent).status_code

    assert status(If_Modified_Since=headers["last-modified"]) == 304
    assert status(If_Modified_Since="Mon, 01 Jan 2001 00:00:00 GMT") == status(If_Modified_Since="?") == 200
    assert status(If_Modified_Since=headers["last-modified"], If_None_Match='"other"') == 200
    store(catalogue, book("Closed", 使用限制="限制"))
    assert status(If_None_Match=f'"other", {headers["etag"]}') == 304
    store(catalogue, book("Open"))
    assert status(If_None_Match=headers["etag"]) == 200


def test_a_restricted_edit_moves_only_the_staffs_date(
    examples, copy_of, client_of, staff_client, monkeypatch
):
    public, staff = client_of(catalogue := copy_of(examples)), staff_client(catalogue, "reader")

    def dates():
        answers = public.head("/dumps/all.nt"), staff.head("/staff/site/dumps/all.nt")
        return [each.headers["last-modified"] for each in answers] + [public.get("/.well-known/void").text]

    before = dates()
    for module in ("kb.ledger.clock", "kb.ledger.batch"):
        monkeypatch.setattr(f"{module}.now", lambda: "2099-01-01T00:00:00Z")
    store(catalogue, book("Closed", 使用限制="限制"))
    assert dates() == [before[0], "Thu, 01 Jan 2099 00:00:00 GMT", before[2]]
    store(catalogue, book("Open"))
    assert "2099" in dates()[0]


def test_head_makes_no_dump(examples, client_of, monkeypatch):
    monkeypatch.setattr(Dump, "stream", lambda *_: pytest.fail("It was made."))
    assert "etag" in client_of(examples).head("/dumps/all.nt").headers


@pytest.mark.parametrize(
    "name", ["all", "coin.ttl", "person.dc.xml", "deed.anthropology.xml", "all.ttl.gz.gz"]
)
def test_there_is_no_other_dump(examples, client_of, name):
    assert client_of(examples).get(f"/dumps/{name}").status_code == 404


def test_only_staff_get_what_is_restricted(examples, copy_of, client_of, staff_client):
    catalogue = copy_of(examples)
    public = client_of(catalogue)
    assert "MS-182" not in public.get("/dumps/all.nt").text
    assert "MS-182" not in public.get("/staff/site/dumps/all.nt").text
    assert "MS-182" in staff_client(catalogue, "reader").get("/staff/site/dumps/all.nt").text
