import re

import pytest
from playwright.sync_api import expect

from kb.model.records.record import Ref
from kb.views.index.selection import EVERYTHING

pytestmark = pytest.mark.slow

PAIRS = ["z 祭儀", "t u 延長", "py 祭儀", "na tsa 納札", "ts' 建", "m u 是的", "m e 啊"]


@pytest.fixture(scope="module")
def site(library, served):
    return served(library).base_url


def test_reading_a_dongba_book(page, site, serious_findings):
    page.goto(f"{site}manuscript/MS-102")
    page.get_by_role("link", name="Open in the reader").click()
    expect(page.locator(".viewer.zooming")).to_be_visible()
    # A font that arrives late moves the words, and resizes the viewer.
    page.evaluate("document.fonts.ready.then(() => null)")
    with page.expect_response(
        re.compile(r"/\d+,\d+,512,512/512,512/0/default.jpg"), timeout=60_000
    ) as at_full_size:
        for _ in range(3):
            page.get_by_role("button", name="Zoom in").click()
    assert at_full_size.value.ok

    words = page.locator(".interlinear li")
    assert [" ".join(text.split()) for text in words.all_inner_texts()] == PAIRS
    places = [(box["y"], box["x"]) for box in (word.bounding_box() for word in words.all())]
    assert places == sorted(places)
    sound, gloss = (line.bounding_box() for line in words.first.locator("> *").all())
    assert (sound["x"], sound["y"] + sound["height"]) == pytest.approx((gloss["x"], gloss["y"]), abs=1)

    explanation = page.get_by_text("本義是象")
    expect(explanation).to_be_hidden()
    page.get_by_role("button", name="Character 4").click()
    expect(explanation).to_be_visible()
    expect(page.locator(".signs li:visible img")).to_have_js_property("naturalWidth", 240)
    assert serious_findings(page) == []


def test_translators_stand_side_by_side_and_a_glyph_has_its_image(new_page, site):
    page = new_page(viewport={"width": 1500, "height": 900})
    page.goto(f"{site}read/manuscript/N-1?page=n-two.png")
    first, second, early = (each.bounding_box() for each in page.locator(".rendering").all())
    assert first["y"] == second["y"] <= early["y"]
    page.get_by_role("button", name="Character 1").click()
    expect(page.locator(".signs li img")).to_have_js_property("naturalWidth", 200)
    page.locator(".page-side .strip a").last.click()
    expect(page.locator(".viewer")).to_have_attribute("data-information", re.compile("n-slip.png"))


@pytest.mark.parametrize(
    ("book", "forward", "back", "second"),
    [
        ("manuscript/N-1", "ArrowRight", "ArrowLeft", "n-two.png"),
        ("rare-book/R-1", "ArrowLeft", "ArrowRight", "R-1.002"),
    ],
)
def test_the_arrow_keys_follow_the_reading_direction(page, site, book, forward, back, second):
    page.goto(f"{site}read/{book}")
    for key, name in ((forward, "Page 2"), (back, "Page 1")):
        expect(page.locator(".viewer.zooming")).to_be_visible()
        page.keyboard.press(key)
        expect(page).to_have_title(re.compile(name))
        assert page.url.endswith(f"?page={second}") == (key == forward)


def test_on_a_phone_without_scripts(new_page, site):
    page = new_page(java_script_enabled=False, viewport={"width": 360, "height": 700})
    page.goto(f"{site}read/manuscript/N-1")
    page.get_by_label("Go to a page").select_option(label="Page 2")
    page.get_by_role("button", name="Go", exact=True).click()
    page.wait_for_load_state()
    expect(page.locator(".viewer img")).to_be_visible()
    expect(page.get_by_text("像天穹")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize(
    "path", ["manuscript/MS-182", "manuscript/N-1?page=n-closed.png", "manuscript/N-1?page=R-1.001", "none/x"]
)
def test_what_is_not_there_to_read(client, path):
    assert client.get(f"/read/{path}").status_code == 404


def test_text_and_image_each_follow_the_limit_on_viewing(client):
    both, text, picture = (
        client.get(f"/read/rare-book/{path}", headers={"Accept-Language": "en"}).text
        for path in ("R-1?page=R-1.002", "R-2", "R-3")
    )
    assert [word in both for word in ("麒麟遊於郊", "Machine-read", "/iiif/image/")] == [True] * 3
    assert ("鳳凰來儀" in text, "/iiif/" in text) == (True, False)
    assert ("蛟龍" in picture, "/iiif/image/" in picture) == (False, True)
    assert "蛟龍" not in client.get("/iiif/rare-book/R-3/manifest.json").text


def test_full_text_is_found_where_it_is_public(library):
    def found(word, *, staff=False):
        return set(library.view(staff=staff).index.page(EVERYTHING.matching(word)).refs)

    assert found("麒麟") == {Ref("rare-book", "R-1"), Ref("image", "R-1.002")}
    assert Ref("image", "R-2.001") in found("鳳凰")
    assert found("蛟龍") == set()
    assert Ref("image", "R-3.001") in found("蛟龍", staff=True)


def test_a_hit_in_the_full_text_leads_to_its_page(client):
    assert 'href="/read/rare-book/R-1?page=R-1.002"' in client.get("/search?q=麒麟").text
    assert 'href="/read/rare-book/180702?page=180702.002"' in client.get("/search?q=云龙").text
