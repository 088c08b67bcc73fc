import csv
import io
import json

import pytest
from lxml import html

import dianzang

pytestmark = pytest.mark.slow


@pytest.fixture
def client(search_catalogue, client_of):
    client = client_of(search_catalogue)
    client.headers["Accept-Language"] = "en"
    return client


def rows(response):
    assert response.content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"), newline="")))


def test_json_pages_through_the_results(client):
    first = client.get("/search?q=地契&format=json&limit=1").json()
    second = client.get(first["next"]).json()
    assert (first["total"], second["next"]) == (2, None)
    assert [page["results"][0]["key"] for page in (first, second)] == ["W-1", "W-2"]
    (hit,) = first["results"]
    assert (hit["first_year"], hit["snippets"][0]["marks"]) == (1877, [[3, 5]])
    assert client.get(hit["url"]).status_code == 200
    assert [(each["value"], each["count"]) for each in first["facets"]["collection"]] == [("work", 2)]


def test_csv_has_every_result_and_no_formula(client):
    found = {row["key"]: row for row in rows(client.get("/search?format=csv&limit=1"))}
    assert len(found) == 7
    assert (found["W-11"]["title"], found["W-10"]["first_year"]) == ("'=1+1", "-220")


def test_text_stays_text(client):
    page = html.fromstring(client.get("/search", params={"q": '"><script>alert'}).text)
    assert [each.text for each in page.xpath("//mark")] == ["script>alert"]
    assert not page.xpath("//main//script")


def test_every_link_of_a_results_page_works(client):
    for address in ("/search?view=map", "/search?view=timeline&place=臺灣", "/search?q=天"):
        links = html.fromstring(client.get(address).text).xpath("//main//a/@href")
        assert len(links) > 10
        for link in {link for link in links if link[0] in "/?"}:
            assert client.get("/search" + link if link[0] == "?" else link).status_code == 200, link


def test_a_bar_of_the_timeline_leads_to_as_many_as_it_counts(client):
    bars = html.fromstring(client.get("/search?view=timeline&when=清").text).xpath(
        "//ol[@class='timeline']//a"
    )
    assert len(bars) == 2
    for bar in bars:
        total = client.get(f"/search{bar.get('href')}&format=json").json()["total"]
        assert bar.get("title").endswith(f": {total}")


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("when=太平", "Add the dynasty"),
        ("f.nothing=1", "no facet"),
        ("collection=nothing", "must be one of"),
        ("q=" + "字" * 301, "at most 300"),
        ("order=random", "order"),
        ("limit=100000&format=json", "limit"),
        ("&".join(f"place={n}" for n in range(21)), "at most 20"),
    ],
)
def test_what_cannot_be_asked_is_explained(client, query, said):
    response = client.get(f"/search?{query}")
    assert response.status_code == 400
    assert said in response.text


@pytest.mark.parametrize(
    ("typed", "title"), [("岸里", "岸裡社地契"), ("montr", "Café à Montréal"), ("dongba", "東巴經")]
)
def test_suggestions(client, typed, title):
    assert [each["title"] for each in client.get(f"/search/suggest?q={typed}").json()["results"]] == [title]


def test_nothing_restricted_is_suggested_counted_or_proposed(client, search_catalogue, copy_of, staff_client):
    staff = staff_client(copy_of(search_catalogue), "reader")
    for address in (
        "/search?format=json",
        "/search?q=秘密&format=csv",
        "/search?q=秘密",
        "/search/suggest?q=秘密",
        "/reconcile/suggest/entity?prefix=秘密",
        "/reconcile?queries=" + json.dumps({"q": {"query": "秘密祭儀"}}),
        "/reconcile/preview?id=work/W-13",
    ):
        assert "祕" not in client.get(address).text
        assert "祕" in staff.get(f"/staff/site{address}").text


def test_the_concordance_gives_each_occurrence_its_neighbours(client):
    (source,) = client.get("/concordance?q=mɯ&format=json").json()["results"]
    first, second = source["occurrences"]
    assert source["book"].endswith("manuscript/B-1")
    assert (first["position"], first["before"], second["position"]) == (1, [], 4)
    assert second["after"] == [{"sound": "ko", "gloss": "=門"}]
    assert client.get("/concordance?q=天&tier=sound&format=json").json()["total"] == 0
    assert [row["sound_found"] for row in rows(client.get("/concordance?q=天地&format=csv"))] == ["mɯ˧ | dỳ"]
    assert [row["gloss_found"] for row in rows(client.get("/concordance?q=门&format=csv"))] == ["'=門"]


def test_the_command_and_the_python_api_agree_with_the_site(client, search_catalogue, command):
    printed = command(
        "search", "地契", "--kb", search_catalogue.path, "--filter", "place=臺灣", "--when", "清", "--json"
    )
    called = dianzang.open(search_catalogue.path).search("地契", {"place": "臺灣"}, when="清")
    served = client.get("/search?q=地契&place=臺灣&when=清&format=json").json()["results"]
    assert [hit["key"] for hit in json.loads(printed.stdout)["results"]] == ["W-1", "W-2"]
    assert [hit.key for hit in called.results] == [hit["key"] for hit in served] == ["W-1", "W-2"]
    assert "[咒語]" in command("search", "咒语", "--staff", "--kb", search_catalogue.path).stdout
