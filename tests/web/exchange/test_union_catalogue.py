import pytest
from lxml import html

from tests.support import book, store


def labels(response):
    return html.fromstring(response.text).xpath("//main//dt/span[1]/text()")


def test_labels_and_order_are_those_that_the_sources_print(examples, client_of):
    client, path = client_of(examples), "/union/deed/A2_P005_024"
    union = "資料識別 資料類型 著作者 主題與關鍵字 描述 出版者 貢獻者 日期 格式 語言 範圍 管理權"
    cns = "識別碼 型式 創作者 主題 描述 出版者 貢獻者 日期 格式 語言 涵蓋範圍 權利"
    assert " ".join(labels(client.get(path))) == union
    assert " ".join(labels(client.get(path, params={"labels": "cns"}))) == cns
    assert client.get(path, params={"labels": "marc"}).status_code == 400


def test_it_says_why_a_record_is_not_sent(examples, client_of):
    [notice] = html.fromstring(client_of(examples).get("/union/manuscript/MS-052").text).find_class("notice")
    assert notice.text.endswith("題名 (Title)")


def test_only_a_public_work_has_one(examples, client_of):
    client, [person, *_] = client_of(examples), examples.view().refs("person")
    paths = ("manuscript/MS-182", "manuscript/MS-999", "coin/1", person.path)
    assert {client.get(f"/union/{path}").status_code for path in paths} == {404}


def test_text_stays_text(catalogue, client_of):
    store(catalogue, book("MS 12/甲#3", 館藏題名="</textarea><b>經"))
    client = client_of(catalogue)
    record = html.fromstring(client.get("/manuscript/MS%2012%2F%E7%94%B2%233").text)
    page = html.fromstring(client.get(record.xpath("//a[.='聯合目錄樣式']/@href")[0]).text)
    assert "</textarea><b>經" in page.get_element_by_id("citation").text
    assert page.xpath("//b") == []


@pytest.fixture(scope="module")
def site(served, examples):
    return served(examples).base_url


def test_a_reader_cites_a_record_and_goes_back_to_it(site, new_page, serious_findings):
    page = new_page(locale="zh-TW", permissions=["clipboard-read", "clipboard-write"])
    page.goto(f"{site}photograph/00001289")
    page.get_by_role("link", name="引用這筆典藏").click()
    page.wait_for_load_state()
    page.get_by_role("button", name="複製").first.click()
    page.get_by_role("button", name="已複製").wait_for()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied.startswith("芮逸夫")
    assert copied.endswith(f"{site}id/photograph/00001289")
    assert serious_findings(page) == []
    with page.expect_download() as download:
        page.get_by_role("link", name="RIS").click()
    assert download.value.suggested_filename == "photograph-00001289.ris"
    page.get_by_role("link", name="連結到原始資料").click()
    page.wait_for_url(f"{site}photograph/00001289")


def test_the_downloads_fit_a_phone(site, new_page, serious_findings):
    page = new_page(viewport={"width": 360, "height": 700})
    page.goto(f"{site}dumps/")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert serious_findings(page) == []
