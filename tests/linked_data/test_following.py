"""What an aggregator needs to keep a copy: the feed, ETags and descriptions of the data."""

import json
from random import Random

import pytest
from lxml import html
from rdflib import DCTERMS, VOID, Graph, URIRef

from kb.core.terms import DZ
from kb.services import change_feed
from kb.staff.workflow.authorities import merge, rename
from tests.staff import REVIEWER, called
from tests.support import OPENED, book, store

pytestmark = pytest.mark.slow

TURTLE = {"Accept": "text/turtle"}


def graph_at(client, url):
    return Graph().parse(data=client.get(url, headers=TURTLE).text, format="turtle")


def by_record(graph):
    found = {}
    for triple in graph:
        if triple[0].startswith("http://localhost:8000/id/"):
            found.setdefault(str(triple[0]).partition("#")[0], set()).add(triple)
    return found


class Mirror:
    """A client that follows the specification's algorithm, and knows only the feed's address."""

    def __init__(self, client):
        self.client, self.records, self.since = client, {}, ""

    def activities(self):
        link = self.client.get("/activity/").json()["last"]
        while link:
            page = self.client.get(link["id"]).json()
            yield from reversed(page["orderedItems"])
            link = page.get("prev")

    def follow(self):
        since, seen = self.since, set()
        for activity in self.activities():
            iri, self.since = activity["object"]["id"], max(self.since, activity["endTime"])
            if activity["endTime"] < since:
                break
            if iri not in seen and activity["type"] == "Delete":
                self.records.pop(iri, None)
            elif iri not in seen:
                self.records[iri] = by_record(graph_at(self.client, iri))[iri]
            seen.add(iri)


def test_a_mirror_that_follows_the_feed_equals_the_dump(catalogue, client_of, monkeypatch):
    monkeypatch.setattr(change_feed, "PAGE_SIZE", 7)
    random, names = Random(15), ["和甲", "和乙", "和丙", "和丁"]
    store(catalogue, *(book(f"B{n}", 典藏資料_入藏方式_採集者=name) for n, name in enumerate(names)))
    mirror = Mirror(client := client_of(catalogue))
    for step in range(16):
        key, persons = f"B{random.randrange(5)}", catalogue.ledger.refs("person")
        if step % 4 == 0:
            store(
                catalogue,
                book(key, 備註=str(step), 典藏資料_入藏方式_採集者=random.choice(names) + "山" * (step > 7)),
            )
        elif step % 4 == 1:
            store(catalogue, book(key, 使用限制="限制"))
        elif step % 4 == 2:
            person = random.choice(persons)
            rename(catalogue, REVIEWER, person, f"楊{step}", based_on=catalogue.ledger.status(person).head)
        elif len(persons) > 1:
            merge(catalogue, REVIEWER, *random.sample(persons, 2))
        mirror.follow()
        assert mirror.records == by_record(graph_at(client, "/dumps/all.ttl"))
    assert {each["type"] for each in mirror.activities()} == {"Create", "Update", "Delete"}
    assert client.get("/activity/page-999").status_code == 404


def test_an_etag_moves_only_with_its_own_data(linked, copy_of, client_of):
    client = client_of(catalogue := copy_of(linked))
    urls = ["/dumps/all.ttl", "/dumps/deed.ttl", "/dumps/work.ttl", "/dumps/dc.xml", "/work/W1?format=turtle"]

    def moved_by(*rows):
        before = {url: client.get(url).headers["etag"] for url in urls}
        store(catalogue, *rows)
        return [
            url for url in urls if client.get(url, headers={"If-None-Match": before[url]}).status_code != 304
        ]

    assert moved_by(book("NEW", 典藏資料_入藏方式_採集者="和甲")) == ["/dumps/all.ttl", "/dumps/dc.xml"]
    assert moved_by(("person", {"姓名": "王小山", "卒年": "1980", **OPENED})) == [
        "/dumps/all.ttl",
        "/dumps/work.ttl",
    ]
    assert moved_by(("work", {"識別碼": "W1", "題名": "有題"})) == [url for url in urls if "deed" not in url]
    assert client.get(urls[-1]).headers["last-modified"].endswith("GMT")


def test_codes_lists_and_persons_answer_a_turtle_client(site, linked):
    assert (URIRef("https://w3id.org/dianzang/code#people-naxi"), None, None) in graph_at(
        site, "/code/people-naxi"
    )
    assert len(graph_at(site, "/code/")) > len(graph_at(site, "/code/people"))
    assert "http://localhost:8000/id/deed/QING" in by_record(graph_at(site, "/deed/"))
    person = graph_at(site, "/" + called(linked, "person", "王小山").path)
    assert list(person.subjects(URIRef(DZ.agent))) == [URIRef("http://localhost:8000/id/work/W1")]
    assert (None, URIRef(DZ.startYear), None) in graph_at(site, "/ontology/periods")


def test_the_data_set_describes_itself(site, linked):
    void, whole = (
        graph_at(site, "/.well-known/void"),
        URIRef("http://localhost:8000/.well-known/void#dataset"),
    )
    assert void.value(whole, VOID.triples).value == len(linked.view().store)
    assert (whole, DCTERMS.source, URIRef("https://sws.geonames.org/")) in void
    assert (void.value(whole, DCTERMS.publisher), None, None) in void
    [script] = html.fromstring(site.get("/dumps/").text).xpath("//script[@type='application/ld+json']/text()")
    assert site.head(json.loads(script)["distribution"][0]["contentUrl"]).status_code == 200
    assert (None, None, URIRef("http://www.w3.org/ns/formats/JSON-LD")) in graph_at(site, "/sparql")


def test_a_value_that_was_matched_elsewhere_counts_by_its_name(site):
    creator = {"pid": "創作者", "v": {"id": "Q1", "name": "王小山"}}
    answer = site.post(
        "/reconcile", data={"queries": json.dumps({"q": {"query": "無題", "properties": [creator]}})}
    )
    assert answer.json()["q"]["result"][0]["score"] == 100
