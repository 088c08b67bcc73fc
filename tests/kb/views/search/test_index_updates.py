"""The index follows the ledger, and keeps no trace of what has left its view."""

from kb.views.index.selection import EVERYTHING, Order
from kb.views.search.facets import facets_by_name
from tests.search_catalogue import CLOSED, hits, keys, work
from tests.support import OPENED, image, store


def everything_told(view):
    index = view.index
    facets = [facet.key for facet in facets_by_name(view.model, staff=view.is_staff).values()]
    texts = ("地契", "harbour", "tai wan", "天", "倉頡", "譯者", "王")
    return (
        [list(index.entries(EVERYTHING, order)) for order in Order],
        [index.page(EVERYTHING.matching(text)) for text in texts],
        [index.page(EVERYTHING, order, offset, 2) for order in Order for offset in range(30)],
        index.facets(EVERYTHING, facets, 100),
        index.years(EVERYTHING),
    )


def test_restricted_records_pages_and_fields_are_for_staff(search_catalogue):
    for text, key in (("祕密祭儀", "W-13"), ("咒語", "B-1"), ("庫房甲", "W-11"), ("mi mi", "W-13")):
        assert not hits(search_catalogue, text)
        assert keys(search_catalogue, text, staff=True) == [key]
    assert len(hits(search_catalogue, "-咒語")) == len(hits(search_catalogue, "-無此詞"))
    assert not hits(search_catalogue, "", ("type", "祕傳"))
    assert not hits(search_catalogue, when="1601")


def test_changes_one_at_a_time_leave_what_a_rebuild_does(search_catalogue, copy_of):
    catalogue = copy_of(search_catalogue)
    (translator,) = hits(catalogue, "譯者甲", ("collection", "person"))
    for row in (
        work("W-1", "岸裡社地契", **CLOSED),
        image("B1-001.tif", "B-1", **CLOSED),
        work("W-9", "地契之二"),
        ("person", {"識別碼": translator.key, "姓名": "譯者乙", **OPENED}),
    ):
        store(catalogue, row)
    assert keys(catalogue, "地契") == ["W-9", "W-2"]
    assert not hits(catalogue, "倉頡")
    assert not hits(catalogue, "神岡")
    assert keys(catalogue, "譯者乙") == ["B-1"]
    assert not hits(catalogue, "譯者甲")
    stepwise = [everything_told(catalogue.view(staff=staff)) for staff in (False, True)]
    catalogue.rebuild()
    assert [everything_told(catalogue.view(staff=staff)) for staff in (False, True)] == stepwise


def test_an_open_view_keeps_its_index_while_others_write(search_catalogue, copy_of):
    catalogue = copy_of(search_catalogue)
    before = catalogue.view()
    for number in range(10):
        store(catalogue, work("W-1", f"新題{number}"))
    assert before.index.total(EVERYTHING.matching("岸裡社")) == 1
    assert keys(catalogue, "新題") == ["W-1"]
