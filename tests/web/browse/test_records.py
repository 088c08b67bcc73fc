import pytest

from tests.support import OPENED, book, store
from web.widgets.western_dates import western_reading

HOSTILE = '</script><img src=x onerror="alert(1)">{{7*7}}&amp;'


def test_fields_and_codes_follow_the_language(read):
    english, chinese = read("/manuscript/MS-102"), read("/manuscript/MS-102", "zh-TW")
    assert english.texts("h1") == chinese.texts("h1") == ["破地獄經"]
    assert chinese.field("文字") == ["東巴文、格巴文"]
    assert english.field("Script") == ["Dongba; Geba"]
    assert chinese.field("頁數") == ["46 葉"]
    assert read("/photograph/00001289", "zh").field("檔案大小") == ["4.42 MB"]


def test_a_date_shows_as_written_with_its_western_reading(read):
    assert read("/deed/A2_P005_024").field("Chinese Date") == ["清,道光,6年,8月 2–30 September 1826"]
    assert read("/deed/A2_P005_024").field("Western Date") == ["1826"]
    assert read("/photograph/00001289").field("Date Taken") == ["1941 年 09 月 September 1941"]
    assert read("/photograph/00001289", "zh").field("拍攝時間") == ["1941 年 09 月"]


@pytest.mark.parametrize(
    ("edtf", "english", "chinese"),
    [
        ("1827-01-12", "12 January 1827", "1827年1月12日"),
        ("1826-09-02/1826-09-30", "2–30 September 1826", "1826年9月2日–30日"),
        ("1826-09-20/1826-10-19", "20 September–19 October 1826", "1826年9月20日–10月19日"),
        ("1826-12-29/1827-01-26", "29 December 1826–26 January 1827", "1826年12月29日–1827年1月26日"),
        ("-0220", "221 BCE", "西元前221年"),
        ("1830~/1841", "c. 1830–1841", "約1830年–1841年"),
        ("183X", "1830–1839", "1830–1839"),
        ("../1900", "–1900", "–1900年"),
        ("[1662,1722]", "1662 or 1722", "1662年或1722年"),
    ],
)
def test_western_readings(edtf, english, chinese):
    assert (western_reading(edtf, "en"), western_reading(edtf, "zh-Hant")) == (english, chinese)


def test_a_translation_keeps_each_sound_with_its_gloss(read, examples):
    book_page = read("/manuscript/BY-002")
    own_page = read(book_page.link("Full record"))
    view = examples.view()
    [ref] = [ref for ref in view.refs("translation") if "擺夷經典" in view.label(ref)]
    pairs = [f"{sound} {gloss}" for sound, gloss in view.index.entry(ref).glosses]
    assert len(pairs) == 12
    assert book_page.texts(".interlinear li") == own_page.texts(".interlinear li") == pairs
    assert len(own_page.texts(".glyphs li")) == 13


def test_an_image_leads_to_its_book_and_its_translation(read):
    page = read("/image/NX0102CT001000.tif")
    assert page.link("破地獄經", ".breadcrumbs") == "/manuscript/MS-102"
    assert "破地獄經 · Title · 和力民" in page.cards


def test_a_book_with_no_title_goes_by_its_number(read):
    assert read("/manuscript/MS-052").texts("h1") == ["MS-052"]


def test_schema_org_describes_each_kind_of_page(read, examples, named):
    paths = {
        "/": ["WebSite", "DataCatalog"],
        "/deed/": "Collection",
        "/deed/A2_P005_024": ["CreativeWork", "ArchiveComponent"],
        "/code/people": "DefinedTermSet",
        "/code/people-naxi": "DefinedTerm",
        "/" + named(examples, "person", "和力民").path: "Person",
    }
    assert {path: read(path).scripts[-1]["@type"] for path in paths} == paths
    photograph = read("/photograph/00001289").scripts[-1]
    assert (photograph["creator"]["name"], photograph["dateCreated"]) == ("芮逸夫", "1941-09")
    town = read("/" + named(examples, "place", "竹山鎮").path).scripts[-1]
    assert (town["containedInPlace"]["name"], town["geo"]["latitude"][:4]) == ("南投縣", "23.6")


def test_what_cataloguers_type_stays_text(catalogue, reading):
    store(catalogue, book("A", 館藏題名=HOSTILE), ("person", {"識別碼": "p", "姓名": HOSTILE, **OPENED}))
    read = reading(catalogue)
    for path in ("/manuscript/A", "/person/p"):
        page = read(path)
        assert page.texts("h1") == [page.scripts[-1]["name"]] == [HOSTILE]
    for path in ("/manuscript/A", "/manuscript/", "/person/", "/"):
        assert not read(path).root.cssselect("[onerror]")


def test_staff_see_what_is_restricted_marked(examples, copy_of, staff_client, reading):
    catalogue = copy_of(examples)
    public, staff = reading(catalogue), reading(staff_client(catalogue, "reader"))
    hidden = staff("/staff/site/manuscript/MS-182")
    assert hidden.texts(".notice.error") == ["The public cannot see this record."]
    assert not staff("/staff/site/manuscript/MS-102").texts(".notice.error, .tag.restricted")
    assert "李霖燦 Not public" in hidden.texts(".leaf .highlights li")

    assert "一部佛教故事" in staff("/staff/site/manuscript/BY-002").texts(".entry.closed")[0]
    assert "一部佛教故事" not in public("/manuscript/BY-002").texts("html")[0]

    stored = staff("/staff/site/photograph/00001289")
    assert [row for row in stored.texts(".fields > div") if row.endswith("Staff only 6-1-1289")]
    assert "6-1-1289" not in public("/photograph/00001289").texts("html")[0]

    cards = staff("/staff/site/manuscript/").texts(".card-text")
    assert [("MS-182" in card) for card in cards if "Not public" in card] == [True]
    assert hidden.link("Manuscripts") == "/staff/site/manuscript/"


def test_the_name_introduction_and_licence_are_settings(examples, copy_of, reading):
    catalogue = copy_of(examples)
    (catalogue.path / "settings.toml").write_text(
        'site_name = "鄉土文物館"\nsite_name_en = "Folk Museum"\nintroduction = "第一段\\n\\n第二段"\n'
        'licence = "CC0"\nlicence_url = "https://creativecommons.org/publicdomain/zero/1.0/"\n',
        encoding="utf-8",
    )
    read = reading(catalogue)
    assert (read("/").texts("h1"), read("/", "zh").texts("h1")) == (["Folk Museum"], ["鄉土文物館"])
    assert read("/").texts(".lede") == ["第一段", "第二段"]
    assert read("/deed/").link("CC0", "footer") == read("/").scripts[0]["license"]


def test_the_home_page_counts_what_is_public(read):
    shelves = ["Manuscripts 3", "Photographs 2", "Rare books 1", "Artefacts 2", "Deeds 2"]
    assert read("/").texts(".shelf h3") == shelves


def test_a_catalogue_with_nothing_public_still_has_its_pages(catalogue, reading):
    store(catalogue, book("A", 使用限制="限制"))
    read = reading(catalogue)
    assert "No collection has been published yet." in read("/").texts("main p")
    for path in ("/manuscript/", "/person/", "/place/", "/code/people-naxi"):
        assert "There are no records here." in read(path).texts("main p")
