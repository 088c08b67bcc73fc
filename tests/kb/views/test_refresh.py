import random

import pytest

from kb.model.records.record import Ref
from tests.support import OPENED, book, dump, image, load, store

pytestmark = pytest.mark.slow

BOOKS, PAGES, NOTES = ["A", "B"], ["p1.tif", "p2.tif"], ["n1.tif", "n2.tif"]
NAMES, PLACES = ["", "和才", "和士成 {1}"], ["", "雲南省武定縣", "雲南省", "{wuding}"]


def any_row(pick):
    access = {"狀態": "二校", "使用限制": pick(["開放", "開放", "限制"])}
    note = {"原件類別": "附件-譯著者書寫的文書標題", "相關影像檔名": pick(["", *PAGES])}
    translation = {"文書登錄號": "A", "原件類別": "內文", "影像檔名": pick(PAGES), "翻譯者": pick(NAMES)}
    own = {"館藏題名": pick(["甲", "乙"]), "影像檔名": pick(["", *PAGES])}
    return pick(
        [
            book(pick(BOOKS), 採集者=pick(NAMES), 採集地點=pick(PLACES), **own, **access),
            image(pick(PAGES), "A", 檔案格式=pick(["TIF", "JPG"]), 製作者=pick(NAMES), **access),
            image(pick(NOTES), "A", **note, **access),
            ("translation", translation | access),
            ("person", {"識別碼": "1", "姓名": pick(["和士成", "和世成"]), "出生地": pick(PLACES), **access}),
            (
                "place",
                {
                    "識別碼": "wuding",
                    "地名": pick(["武定縣", "昆明市"]),
                    "上層地點": pick(["雲南省", ""]),
                    **access,
                },
            ),
        ]
    )


def publications(catalogue):
    return catalogue.ledger.connection.execute(
        "SELECT record, digest FROM publication_log ORDER BY id"
    ).fetchall()


@pytest.mark.parametrize("seed", range(3))
def test_views_changed_in_place_equal_a_fresh_rebuild(catalogue, copy_of, seed):
    pick = random.Random(seed).choice
    store(catalogue, book("A"), ("place", {"識別碼": "wuding", "地名": "武定縣", **OPENED}))
    for _ in range(4):
        for _ in range(6):
            load(catalogue, any_row(pick), any_row(pick), skip_invalid=True)
        fresh = copy_of(catalogue)
        fresh.rebuild()
        for staff in (False, True):
            assert dump(catalogue.view(staff=staff)) == dump(fresh.view(staff=staff))
        assert publications(catalogue) == publications(fresh)


def test_the_log_has_what_appeared_changed_and_went(catalogue):
    store(catalogue, book("A", 採集者="和才 {1}"), book("never", 使用限制="限制"))
    store(catalogue, book("A", 價格="100"))
    store(catalogue, ("person", {"識別碼": "1", "姓名": "和財"}))
    store(catalogue, book("A", 使用限制="限制"))
    books = [
        (name, bool(digest)) for name, digest in publications(catalogue) if name.startswith("manuscript")
    ]
    assert books == [("manuscript/A", True), ("manuscript/A", True), ("manuscript/A", False)]


def test_a_deleted_book_takes_its_images_out_of_public(catalogue):
    store(catalogue, book("A"), image("a.tif", "A"))
    with catalogue.writing("test", "delete") as batch:
        batch.delete(Ref("manuscript", "A"))
    assert catalogue.view().refs("image") == []
