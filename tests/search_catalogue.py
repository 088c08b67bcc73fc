"""A small made-up catalogue with one record for each awkward case of searching, and ways to search it."""

import pytest

from kb.views.index.selection import Order
from kb.views.search.request import SearchRequest, selection_of
from kb.views.search.results import run_search
from tests.support import OPENED, book, image, institutional_catalogue, store

CLOSED = {"使用限制": "限制"}


def work(key, title, **cells):
    return "work", {"識別碼": key, "題名": title, **OPENED, **cells}


def translation(owner, pairs, **cells):
    words = [{"讀音": sound, "直譯": gloss} for sound, gloss in pairs]
    needed = {"翻譯者": "譯者甲", "翻譯日期": "2003", "原件類別": "內文"}
    return "translation", {"文書登錄號": owner, **needed, "讀音與直譯": words, **OPENED, **cells}


WORDS = [("mɯ˧", "天"), ("dỳ", "地"), ("na tsa", "黑山"), ("mɯ˧", "天"), ("ko", "=門")]
RECORDS = (
    work("W-1", "岸裡社地契", 日期="清光緒3年", 創作地點="臺灣-臺中市-神岡區", 類型="契書", 語言="漢語"),
    work(
        "W-2",
        "臺灣番社圖",
        日期="1750",
        創作地點="臺灣-屏東縣",
        描述="附錄地契一紙，和尙所書，爲鴨母藔之物。",
    ),
    work(
        "W-9", "Café à Montréal", 日期="c. 1930", 描述="A view of the old harbour. Łódź is named on the back."
    ),
    work(
        "W-10",
        "The harbour, old and new",
        日期="221 BCE",
        類型="古籍",
        描述="See W-9. " + "Filler. " * 60 + "Omega",
    ),
    work("W-11", "=1+1", 描述="<script>alert(1)</script> 𠀀字", 存放位置="庫房甲"),
    work("MS 12/甲#3", "重慶銀行", 創作地點="中國-雲南省-麗江市"),
    work("W-13", "祕密祭儀", 日期="1601", 類型="祕傳", 創作地點="祕境村", 貢獻者="祕密巫師", **CLOSED),
    book("B-1", 館藏題名="東巴經"),
    image("B1-001.tif", "B-1", 本頁全文="昔者倉頡作書，\n而天雨粟，鬼夜哭。"),
    image("B1-002.tif", "B-1", 本頁全文="祕密咒語", **CLOSED),
    translation("B-1", WORDS, 影像檔名="B1-001.tif", **{"內容-漢語意譯": "開天闢地的故事"}),
    ("person", {"識別碼": "p1", "姓名": "王明", "朝代": "明", "生年": "1520", **OPENED}),
    ("person", {"識別碼": "p2", "姓名": "王明", "朝代": "清", "生年": "1757", **OPENED}),
    ("person", {"識別碼": "p3", "姓名": "Blake, William", "別名": "布雷克", **OPENED}),
)


@pytest.fixture(scope="session")
def search_catalogue(tmp_path_factory):
    """Shared between tests: read it, or change a `copy_of` it."""
    catalogue = institutional_catalogue(tmp_path_factory.mktemp("search_catalogue"))
    store(catalogue, *RECORDS)
    return catalogue


def hits(catalogue, text="", *filters, staff=False, order=Order.RELEVANCE, **dates):
    view = catalogue.view(staff=staff)
    return run_search(view, selection_of(view, SearchRequest(text, filters, **dates)), order, 0, 100).results


def keys(catalogue, *arguments, **options):
    """Of what `hits` finds, without persons, places and other authorities."""
    found = hits(catalogue, *arguments, **options)
    return [hit.key for hit in found if not catalogue.model.is_authority(hit.profile)]
