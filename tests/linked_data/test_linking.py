"""Staff link their persons to those of a second Dianzang, by the reconciliation protocol."""

import pytest

from kb.catalogue import Catalogue
from tests.staff import called
from tests.support import OPENED, store


@pytest.fixture(scope="module")
def other(linked, served):
    return served(linked)


@pytest.fixture
def ours(catalogue, other):
    store(catalogue, ("person", {"姓名": "王小山", **OPENED}), ("person", {"姓名": "和力民"}))
    services = f'other.url = "{other.base_url}reconcile"\nwrong.url = "{other.base_url}dumps/"'
    (catalogue.path / "settings.toml").write_text(f"[reconciliation]\n{services}")
    return Catalogue(catalogue.path)


def test_a_person_confirms_a_candidate(ours, other, served, staff_page, client_of):
    site = served(ours)
    person, theirs = (
        called(site, "person", "王小山"),
        other.view().iri(called(other, "person", "王小山")).value,
    )
    page = staff_page(site, "reviewer")
    page.goto(f"{site.base_url}staff/edit/{person.path}")
    page.get_by_role("link", name="Link to outside files").click()
    page.get_by_role("link", name="other", exact=True).click()
    page.get_by_label("王小山").select_option(theirs)
    page.get_by_role("button", name="Save the chosen links").click()
    assert page.get_by_text("Every public record here has a link.").is_visible()
    client = client_of(site)
    assert f"owl:sameAs <{theirs}>" in client.get(f"/{person.path}?format=turtle").text
    assert client.get(f"/{person.path}?format=linked-art").json()["equivalent"][0]["id"] == theirs
    assert f'href="{theirs}"' in client.get(f"/{person.path}").text


def test_a_name_that_is_not_public_is_never_sent(ours, staff_client):
    client, key = staff_client(ours, "cataloguer"), called(ours, "person", "和力民").key
    queue = client.get("/staff/links/person?service=other").text
    assert ("王小山" in queue, "和力民" in queue) == (True, False)
    assert "is sent to no service" in client.get(f"/staff/links/person?service=other&key={key}").text


def test_bad_answers_and_links_are_refused(ours, staff_client):
    client, key = staff_client(ours, "reviewer"), called(ours, "person", "王小山").key
    assert (
        "does not answer as a reconciliation service" in client.get("/staff/links/person?service=wrong").text
    )
    assert (
        client.post("/staff/links/person", data={"key": key, "link": "javascript:alert(1)"}).status_code
        == 400
    )
