from collections import deque
from urllib.parse import urldefrag, urljoin, urlsplit
from urllib.robotparser import RobotFileParser

import pytest
from lxml import etree, html

from web.browse import crawler_routes

BASE = "https://example.org/kb/"
CREDITS = {"www.geonames.org", "creativecommons.org"}


@pytest.fixture(scope="module")
def proxied(examples, copy_of):
    catalogue = copy_of(examples)
    catalogue.rebase(BASE)
    catalogue.view()
    return catalogue


def locations(response):
    return [each.text for each in etree.fromstring(response.content).iterfind("{*}*/{*}loc")]


def kind_of(url):
    """Addresses of one kind end in the same parameter, or are codes of one table, or dumps in one format."""
    parts = urlsplit(url)
    if parts.query:
        name, _, value = parts.query.rpartition("&")[2].partition("=")
        return name, value if name == "format" else None
    if "/dumps/" in url:
        return parts.path.partition(".")[2]
    return parts.path.partition("-")[0] if "/code/" in url else parts.path


def test_every_link_and_redirect_keeps_to_the_base_url_and_leads_somewhere(proxied, client_of):
    """The proxy here strips the prefix and passes its own Host."""
    client, waiting, seen, reached = client_of(proxied), deque([BASE]), set(), set()
    while waiting:
        url = waiting.popleft()
        response = client.get(
            "/" + url.removeprefix(BASE), follow_redirects=False, headers={"Accept": "text/html"}
        )
        assert response.status_code < 400, url
        reached.add(url)
        links = [response.headers["location"]] if response.is_redirect else []
        if response.headers.get("content-type", "").startswith("text/html"):
            assert "localhost" not in response.text, url
            page = html.fromstring(response.text)
            links += page.xpath(
                "//@href | //@src | //form[not(@method)]/@action | //@data-land | //@data-url"
            )
            links += [iri for iri in page.xpath("//*[@class='iri']/text()") if "/id/" in iri]
        for link in (urldefrag(urljoin(url, each)).url for each in links):
            is_of_the_model = urlsplit(url).path.startswith(("/kb/ontology", "/kb/shapes"))
            if not link.startswith(BASE):
                assert urlsplit(link).hostname in CREDITS or is_of_the_model, (url, link)
                assert urlsplit(link).hostname != "example.org", (url, link)
            elif kind_of(link) not in seen:
                seen.add(kind_of(link))
                waiting.append(link)
    view = proxied.view()
    assert {BASE + ref.path for name in view.model.profiles for ref in view.refs(name)} <= reached


def test_a_proxy_may_also_pass_the_prefix_on(proxied, client_of):
    client = client_of(proxied)
    assert client.get("/kb/deed/").text == client.get("/deed/").text
    assert client.get("/kb/deed", follow_redirects=False).headers["location"] == BASE + "deed/"
    assert client.get("/kb/openapi.json").json()["servers"] == [{"url": BASE.rstrip("/")}]


def test_the_sitemap_has_every_public_record_in_one_file_or_several(proxied, client_of, monkeypatch):
    client, view = client_of(proxied), proxied.view()
    whole = locations(client.get("/sitemap.xml"))
    records = {BASE + ref.path for name in view.model.profiles for ref in view.refs(name)}
    assert {url for url in whole if not url.endswith("/")} == records
    assert BASE + "manuscript/MS-182" not in whole
    monkeypatch.setattr(crawler_routes, "URLS_PER_SITEMAP", 20)
    parts = locations(client.get("/sitemap.xml"))
    assert len(parts) > 2
    assert [url for part in parts for url in locations(client.get(part))] == whole
    assert client.get(f"/sitemap.xml?page={len(parts) + 1}").status_code == 404


def test_robots_may_read_records_but_not_search(proxied, client_of):
    rules = RobotFileParser()
    rules.parse(client_of(proxied).get("/robots.txt").text.splitlines())
    allowed = [
        path for path in ("manuscript/MS-102", "search?q=a", "staff/") if rules.can_fetch("*", BASE + path)
    ]
    assert (allowed, rules.site_maps()) == (["manuscript/MS-102"], [BASE + "sitemap.xml"])


def test_openapi_describes_the_public_routes_alone(examples, client_of):
    paths = client_of(examples).get("/openapi.json").json()["paths"]
    assert not [path for path in paths if path.startswith("/staff")]
    assert set(paths["/{profile}/{key}"]["get"]["responses"]) == {"200", "400"}
