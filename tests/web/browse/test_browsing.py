import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

NARROW = {"width": 375, "height": 700}


@pytest.fixture(scope="module")
def site(examples, served):
    return served(examples)


@pytest.fixture(scope="module")
def kinds_of_page(site, named):
    authorities = [("person", "和力民"), ("place", "通化鄉"), ("seal", "群碧樓")]
    return [
        *("", "photograph/", "place/", "code/people", "code/people-naxi"),
        *("manuscript/MS-102", "rare-book/180702", "image/NX0102CT001000.tif"),
        site.view().refs("translation")[0].path,
        *(named(site, *each).path for each in authorities),
    ]


def follow(page, name):
    page.locator("main").get_by_role("link", name=name, exact=True).first.click()
    expect(page.locator("h1")).to_have_text(name)


@pytest.mark.parametrize("scripts", [True, False])
def test_from_a_book_to_its_interpreter_and_its_places(clean, served, new_page, scripts):
    page = new_page(locale="zh-TW", java_script_enabled=scripts)
    page.goto(served(clean).base_url + "id/manuscript/MS-102")
    follow(page, "和力民")
    expect(page.get_by_role("list", name="角色")).to_contain_text("詮釋者")
    page.go_back()
    follow(page, "麗江地區")
    follow(page, "雲南省")
    expect(page.locator("#inside")).to_contain_text("麗江地區")
    follow(page, "破地獄經")


@pytest.mark.parametrize(("locale", "viewport"), [("zh-TW", NARROW), ("en", {"width": 1280, "height": 800})])
def test_each_kind_of_page_fits_and_is_accessible(
    site, kinds_of_page, new_page, serious_findings, locale, viewport
):
    page = new_page(locale=locale, viewport=viewport)
    for path in kinds_of_page:
        page.goto(site.base_url + path)
        assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"], path
        assert serious_findings(page) == [], path


def test_the_staff_view_is_accessible(site, staff_page, serious_findings):
    page = staff_page(site, "reader", viewport=NARROW)
    page.goto(site.base_url + "staff/site/manuscript/MS-182")
    expect(page.locator(".notice.error")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= NARROW["width"]
    assert serious_findings(page) == []


def test_each_sound_stands_over_its_gloss(site, new_page):
    page = new_page(viewport=NARROW)
    page.goto(site.base_url + "manuscript/BY-002")
    words = page.locator(".interlinear li").all()
    assert len(words) == 12
    for word in words:
        sound, gloss = (each.bounding_box() for each in word.locator("> *").all())
        assert (sound["x"], sound["width"]) == (gloss["x"], gloss["width"])
        assert sound["y"] + sound["height"] <= gloss["y"] + 1


def test_the_keyboard_skips_to_the_content_and_opens_a_record(site, page):
    page.goto(site.base_url + "rare-book/")
    page.keyboard.press("Tab")
    expect(page.locator(".skip")).to_be_in_viewport()
    page.keyboard.press("Enter")
    for _ in range(5):
        page.keyboard.press("Tab")
        if page.locator(".card a:focus").count():
            break
    expect(page.locator(".card a:focus")).to_have_css("outline-style", "solid")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("高皇帝御製文集")


def test_the_switch_of_language_lasts(site, new_page):
    page = new_page(locale="zh-TW", java_script_enabled=False)
    page.goto(site.base_url + "deed/?order=newest")
    page.get_by_role("link", name="English").click()
    expect(page).to_have_url(re.compile("order=newest"))
    page.get_by_role("link", name="Manuscripts").click()
    expect(page.locator("h1")).to_have_text("Manuscripts")


def test_the_map_draws_offline_and_its_points_lead_to_places(site, new_page):
    page = new_page(locale="en")
    page.goto(site.base_url + "place/")
    page.wait_for_selector(".map-canvas[data-drawn]")
    first = page.locator(".map-label a").first.text_content()
    page.locator(".map-point").first.click()
    expect(page.locator("h1")).to_have_text(first)


def test_without_scripts_a_map_is_a_list(site, new_page):
    page = new_page(locale="en", java_script_enabled=False)
    page.goto(site.base_url + "place/")
    expect(page.locator(".map-canvas")).to_be_hidden()
    page.get_by_text("The points as a list").click()
    expect(page.locator(".map-points").get_by_role("link", name="竹山鎮")).to_be_visible()


def test_a_route_can_be_tried_from_the_api_page(site, new_page, serious_findings):
    page = new_page(locale="en", viewport=NARROW)
    page.goto(site.base_url + "docs")
    route = page.locator(".opblock", has_text="/robots.txt")
    route.wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= NARROW["width"]
    assert serious_findings(page) == []
    route.locator(".opblock-summary-control").click()
    route.get_by_role("button", name="Try it out").click()
    route.get_by_role("button", name="Execute").click()
    expect(route.locator(".live-responses-table")).to_contain_text("User-agent")
