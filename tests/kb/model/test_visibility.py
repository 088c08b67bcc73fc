import pytest

from kb.catalogue import Catalogue
from kb.core.terms import DZ
from kb.model.records.record import Ref
from kb.views import draft, freshness
from tests.support import OPENED, book, dump, image, labels, store

pytestmark = pytest.mark.slow

MARK = "祕密"
CLOSED = {"使用限制": "限制"}


def shows(catalogue, words, *, staff=False):
    return any(words in line for line in dump(catalogue.view(staff=staff)))


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param([book("A", 備註=MARK, **CLOSED)], id="a restricted record"),
        pytest.param([book("A", 價格=MARK)], id="a staff-only field"),
        pytest.param([book("A", 展覽_說明=MARK)], id="a staff-only field in a group"),
        pytest.param([book("A", 內容摘要=MARK)], id="a closed block"),
        pytest.param([book("A", 詮釋者=f"和{MARK}", 流傳地區=f"{MARK}縣")], id="names in a closed block"),
        pytest.param([book("A", **CLOSED), image("a.tif", "A", 說明=MARK)], id="an image of a closed book"),
        pytest.param(
            [book("A"), image("a.tif", "A", 說明=MARK, 網路展示順序="0")], id="an image not for display"
        ),
        pytest.param(
            [book("A", 採集者="和才"), book("B", 採集者=f"和才（{MARK}攝影）", **CLOSED)], id="a hidden role"
        ),
        pytest.param(
            [book("A", 採集地點="雲南省"), book("B", 採集地點=f"{MARK}區(今雲南省)", **CLOSED)],
            id="a hidden old name",
        ),
        pytest.param(
            [book("A", 採集者="和才"), ("person", {"姓名": "和才", "別名": MARK, "出生地": f"{MARK}縣"})],
            id="the details of a person whom nobody opened",
        ),
    ],
)
def test_only_staff_see(catalogue, rows):
    store(catalogue, *rows)
    assert shows(catalogue, MARK, staff=True)
    assert not shows(catalogue, MARK)


def test_no_link_leads_to_a_hidden_or_missing_record(catalogue):
    hidden = image("secret.tif", "A", 原件類別="附件-譯著者書寫的文書標題", 相關影像檔名="page.tif", **CLOSED)
    store(
        catalogue,
        book("A", 影像檔名="secret.tif"),
        hidden,
        image("page.tif", "A", 相關影像檔名="secret2.tif"),
    )
    assert catalogue.view().has(Ref("image", "page.tif"))
    assert not shows(catalogue, "secret")


def test_a_used_place_brings_its_parents_and_takes_them_away_again(catalogue):
    store(catalogue, book("A", 採集地點="雲南省武定縣"), book("B", 採集地點="雲南省鎮康縣", **CLOSED))
    assert labels(catalogue.view(), "place") == ["武定縣", "雲南省"]
    store(catalogue, book("A", **CLOSED))
    assert labels(catalogue.view(), "place") == []


def test_an_opened_person_is_public_without_a_use(catalogue):
    store(catalogue, ("person", {"姓名": "和才", "別名": "阿才", **OPENED}))
    assert shows(catalogue, "阿才")


@pytest.mark.parametrize(
    ("schedule", "is_public"),
    [("y", True), ("Ｙ", True), ("", True), ("2001-01-01", True), ("2999-01-01", False), ("n", False)],
)
def test_a_deed_waits_for_its_schedule(catalogue, schedule, is_public):
    store(catalogue, ("deed", {"原始編號": "D", "開放時程": schedule, **OPENED}))
    assert catalogue.view().has(Ref("deed", "D")) == is_public


def test_an_embargo_ends_with_no_write(catalogue, monkeypatch):
    store(catalogue, ("deed", {"原始編號": "D", "開放時程": "2999-01-01", **OPENED}))
    store(catalogue, book("A"))
    for module in (draft, freshness):
        monkeypatch.setattr(module, "now", lambda: "2999-01-01T00:00:00Z")
    assert catalogue.view().has(Ref("deed", "D"))


def test_making_a_field_staff_only_takes_effect(catalogue):
    store(catalogue, book("A", 備註=MARK))
    assert shows(catalogue, MARK)
    shape = catalogue.model.profile("manuscript").by_path[DZ.note].shape
    (catalogue.path / "profiles").mkdir()
    (catalogue.path / "profiles" / "ours.ttl").write_text(f"{shape} <{DZ.staffOnly}> true .")
    assert not shows(catalogue, MARK)
    assert not shows(Catalogue(catalogue.path), MARK)


def test_the_hidden_examples_stay_hidden(clean):
    for words in ("MS-182", "李霖燦", "八萬頭"):
        assert shows(clean, words, staff=True)
        assert not shows(clean, words)
