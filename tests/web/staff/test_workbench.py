"""The workbench's own pages, in a browser."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

from kb.model.records.record import Ref
from kb.staff.workflow.proofreading import add_comment
from tests.staff import CATALOGUER, REVIEWER, called, typed
from tests.support import book, image, institutional_catalogue, store

pytestmark = pytest.mark.slow

MARKUP = """<img src=x id="injected">'"{{7*7}}%s"""
ODD = Ref("manuscript", "MS 12/甲#3?")
ENTERED = {"狀態": "建檔", "使用限制": "限制"}


def by(name):
    return [{"詮釋者": name, "使用限制": "開放"}]


@pytest.fixture(scope="module")
def site(tmp_path_factory, served):
    """Each test changes records of its own."""
    catalogue = institutional_catalogue(tmp_path_factory.mktemp("workbench"))
    store(
        catalogue,
        book("A", 文書詮釋資料=by("黃弓")),
        book("B", 文書詮釋資料=by("黄弓"), 語言="=1+1"),
        book("C", 館藏題名="待校之書", **ENTERED),
        image("c1.tif", "C", **ENTERED),
        book("D"),
        book("E", 館藏題名=""),
        book(ODD.key, 館藏題名=MARKUP, 語言=MARKUP, **ENTERED),
        *(("person", {"識別碼": key, "姓名": MARKUP}) for key in ("p1", "p2")),
    )
    add_comment(catalogue, CATALOGUER, ODD, MARKUP)
    return served(catalogue)


@pytest.fixture
def visit(site, staff_page):
    def open_page(role, path, locale="en"):
        page = staff_page(site, role, locale=locale)
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(f"{site.base_url}staff/{path}")
        return page

    return open_page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def test_a_reviewer_sends_back_proofreads_twice_opens_and_withdraws(site, visit):
    page, leaf = visit("reviewer", "queue?profile=manuscript"), Ref("image", "c1.tif")
    page.get_by_role("link", name="待校之書").click()
    press(page, "Send back")
    expect(page.locator("#comment:invalid")).to_be_focused()
    page.fill("#comment", "題名有誤")
    press(page, "Send back")
    expect(page.get_by_role("status")).to_have_text("Sent back: 1.")
    expect(visit("cataloguer", "").locator("blockquote")).to_have_text("題名有誤")
    for step, button in (
        ("first", "Mark as proofread"),
        ("second", "Mark as proofread"),
        ("ready", "Open to the public"),
    ):
        page.goto(f"{site.base_url}staff/queue?step={step}&q=待校&profile=manuscript")
        page.get_by_label("Tick all on this page").check()
        page.get_by_label("Include their images").check()
        if step == "ready":
            page.get_by_label("restricted or withdrawn on purpose").check()
        press(page, button)
        expect(page.get_by_role("status")).to_contain_text(": 2.")
    assert site.view().has(leaf)
    page.get_by_role("link", name="Open 1").click()
    expect(page.get_by_role("status")).to_have_count(0)
    page.get_by_label("待校之書").check()
    press(page, "Withdraw")
    expect(page.get_by_role("status")).to_have_text("Withdrawn: 1.")
    assert not site.view().has(leaf)


def test_a_change_is_approved_and_an_earlier_revision_restored(site, visit):
    ref = Ref("manuscript", "D")
    typed(site, CATALOGUER, book("D", 館藏題名="新題"))
    page = visit("reviewer", "site/manuscript/D", "zh-TW")
    page.get_by_role("link", name="校對", exact=True).click()
    expect(page.locator(".differences tbody tr")).to_have_text("館藏題名 書 D 新題", use_inner_text=True)
    press(page, "核准修改")
    expect(page.get_by_role("status")).to_be_visible()
    assert site.view().label(ref) == "新題"
    page.locator(".chips").get_by_text("異動紀錄").click()
    page.get_by_text("還原…").click()
    expect(page.locator("details[open] tbody tr")).to_have_text("館藏題名 新題 書 D", use_inner_text=True)
    press(page, "還原為這個版本")
    expect(page.get_by_role("heading", level=1)).to_have_text("書 D")


def test_an_import_is_undone_and_its_record_brought_back(site, visit):
    typed(site, REVIEWER, book("F"), book("G"))
    page = visit("reviewer", f"changes/{site.ledger.head()[0]}")
    page.get_by_text("Undo this whole change").click()
    press(page, "Undo")
    expect(page.get_by_role("status")).to_have_text("Records deleted: 2.")
    page.get_by_role("link", name="Deleted records").click()
    page.get_by_role("link", name="書 F").click()
    press(page, "Restore this revision")
    expect(page.locator(".desk-head")).to_contain_text("Not public")
    assert site.ledger.deleted() == [Ref("manuscript", "G")]


def test_duplicates_are_merged_then_split_and_renamed(site, visit):
    page = visit("reviewer", "authorities")
    page.get_by_role("row").filter(has_text="黄弓").get_by_text("Compare").click()
    press(
        page.locator("section").filter(has=page.get_by_role("heading", name="黃弓")),
        "Merge, and keep this one",
    )
    page.get_by_label("Find a name").fill("黄弓")
    press(page, "Find")
    page.get_by_role("link", name="黃弓").click()
    page.get_by_label("書 B").check()
    press(page, "Split off as a new record")
    expect(page.get_by_role("status")).to_contain_text("new record")
    page.get_by_label("New name").fill("黃功")
    press(page, "Rename")
    expect(page.get_by_role("heading", level=1)).to_have_text("黃功")
    assert site.ledger.linking_records(called(site, "person", "黃功")) == [Ref("manuscript", "B")]


def test_a_stale_page_is_shown_what_changed_meanwhile(site, staff_client):
    ref = Ref("manuscript", "A")
    seen = site.ledger.status(ref).head
    typed(site, REVIEWER, book("A", 館藏題名="別人的題名"))
    response = staff_client(site, "reviewer").post("/staff/delete/manuscript/A", data={"based_on": seen})
    assert (response.status_code, "別人的題名" in response.text, site.ledger.has(ref)) == (409, True, True)


def test_a_refusal_keeps_the_workbench_and_a_way_back(site, staff_client):
    headers = {"Accept": "text/html", "Referer": f"{site.base_url}staff/queue"}
    response = staff_client(site, "cataloguer").get("/staff/users", headers=headers)
    assert (response.status_code, "staff-nav" in response.text) == (403, True)
    assert 'staff/queue">Go back' in response.text


def test_statistics_open_in_excel_as_text(site, staff_client):
    def rows(path):
        content = staff_client(site, "reader").get(f"/staff/statistics{path}?format=csv&lang=zh").content
        assert content.startswith(b"\xef\xbb\xbf")
        return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))

    assert ["語言", "'=1+1", "1"] in rows("/manuscript")
    assert ["B", "語言", "'=1+1"] in [row[:3] for row in rows("/manuscript/warnings")]
    assert rows("/manuscript/not-ready")[1:] == [["E", "title"]]
    assert [row[1] for row in rows("") if row[0] == site.model.profile("image").label.zh] == ["1"]


def test_every_page_is_accessible_and_shows_markup_as_text(site, visit, serious_findings):
    page = visit("admin", "")
    with_markup = (
        *("queue", f"review/{ODD.path}", f"history/{ODD.path}", "changes/1", "codes/Language"),
        *("authorities", "authorities/person/p1", "merge/person?one=p1&other=p2"),
        *("statistics/manuscript", "statistics/manuscript/warnings"),
    )
    for path in (*with_markup, "", "changes", "codes", "statistics", "account", "users"):
        page.goto(f"{site.base_url}staff/{path}")
        assert page.locator("#injected").count() == 0, path
        assert path not in with_markup or MARKUP in page.locator("main").text_content(), path
        assert serious_findings(page) == [], path


def test_a_whole_queue_is_taken_at_once_and_what_changed_meanwhile_is_named(catalogue, staff_client):
    store(catalogue, book("A"), book("B"), book("C", **ENTERED), book("D", **ENTERED))
    typed(catalogue, CATALOGUER, book("D", 館藏題名="後來改的", **ENTERED))
    client, form = staff_client(catalogue, "reviewer"), {"everything": "true", "seen": 1}
    assert "Withdrawn: 2." in client.post("/staff/queue?step=open", data={**form, "action": "withdraw"}).text
    told = client.post("/staff/queue?step=first", data={**form, "action": "advance"}).text
    assert "Marked as proofread: 1." in told
    assert "後來改的" in told


def test_an_admin_adds_a_code_from_what_was_typed(catalogue, staff_client):
    store(catalogue, book("A", 文書類別="占卜書"))
    client = staff_client(catalogue, "admin")
    assert 'data-fills="zh" value="占卜書"' in client.get("/staff/codes/ManuscriptGenre").text
    page = client.post("/staff/codes/ManuscriptGenre", data={"zh": "占卜書", "en": "Divination manual"}).text
    assert "data-fills" not in page
    assert "Divination manual" in client.get("/manuscript/A").text


def test_behind_a_proxy_every_link_has_the_base_url(catalogue, staff_client):
    store(catalogue, book("A", 文書詮釋資料=by("黃弓")))
    catalogue.rebase(base := "https://example.org/kb/")
    catalogue.view()
    client = staff_client(catalogue, "admin")
    for path in (
        "",
        "queue?step=open",
        "review/manuscript/A",
        "history/manuscript/A",
        "changes/1",
        "account",
    ):
        links = re.findall(r'(?:href|src|action)="([^"#?][^"]*)"', client.get(f"/kb/staff/{path}").text)
        assert {link[: len(base)] for link in links} == {base}, path
