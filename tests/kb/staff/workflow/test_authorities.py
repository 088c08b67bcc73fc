import pytest

from kb.core.errors import ForbiddenError, InputError
from kb.model.records.record import Ref
from kb.staff.workflow.authorities import keep_apart, merge, rename, split
from kb.staff.workflow.duplicates import likely_duplicates
from tests.staff import CATALOGUER, REVIEWER, called, typed
from tests.support import book, labels, store

A, B, C = (Ref("manuscript", key) for key in "ABC")


def by(key, name, **cells):
    return book(key, 文書詮釋資料=[{"詮釋者": name, "使用限制": "開放"}], **cells)


def offered(catalogue, profile="person"):
    pairs = likely_duplicates(catalogue, catalogue.model.profile(profile))
    return [sorted(pair.names) for pair in pairs]


def test_variants_are_offered_unless_their_dates_differ_or_a_reviewer_told_them_apart(desk):
    namesakes = [("p1", "和才", "1917"), ("p2", "和才", "民國六年"), ("p3", "和才", "1750")]
    store(desk, *(("person", {"識別碼": key, "姓名": name, "生年": born}) for key, name, born in namesakes))
    assert offered(desk) == [["和才", "和才"], ["黃弓", "黄弓"]]
    keep_apart(desk, REVIEWER, Ref("person", "p2"), Ref("person", "p1"))
    assert offered(desk) == [["黃弓", "黄弓"]]


def test_the_offered_pairs_follow_each_change(desk):
    assert offered(desk) == [["黃弓", "黄弓"]]
    store(
        desk, ("person", {"識別碼": "p 1", "姓名": "Li, Lin"}), ("person", {"識別碼": "p2", "姓名": "Lin Lí"})
    )
    merge(desk, REVIEWER, called(desk, "person", "黄弓"), called(desk, "person", "黃弓"))
    assert offered(desk) == [["Li, Lin", "Lin Lí"]]
    store(desk, ("person", {"識別碼": "p2", "姓名": "黄弓"}))
    assert len(offered(desk)) == 1
    assert "黄弓" in offered(desk)[0]


def test_a_merge_lasts_through_later_imports(desk):
    kept, variant = called(desk, "person", "黃弓"), called(desk, "person", "黄弓")
    with pytest.raises(ForbiddenError):
        merge(desk, CATALOGUER, variant, kept)
    with pytest.raises(InputError):
        merge(desk, REVIEWER, kept, kept)
    merge(desk, REVIEWER, variant, kept)
    report = store(desk, by("B", "黄弓"), by("D", "黄弓"))
    assert (report.unchanged, desk.ledger.redirect(variant)) == (1, kept)
    assert labels(desk.view(staff=True), "person") == ["黃弓"]
    assert len(desk.ledger.linking_records(kept)) == 4


def test_a_merge_approves_no_waiting_change(desk):
    kept, variant = called(desk, "person", "黃弓"), called(desk, "person", "黄弓")
    typed(desk, CATALOGUER, book("B", 館藏題名="未核准"))
    merge(desk, REVIEWER, variant, kept)
    assert (desk.view().label(B), desk.view(staff=True).label(B)) == ("書 B", "未核准")
    assert labels(desk.view(), "person") == labels(desk.view(staff=True), "person") == ["黃弓"]


def test_merged_places_take_their_inner_places_along(desk):
    rows = book("A", 流傳地區="臺灣省屏東縣"), book("B", 流傳地區="台灣省花蓮縣")
    store(desk, *rows)
    assert offered(desk, "place") == [["台灣省", "臺灣省"]]
    merge(desk, REVIEWER, called(desk, "place", "台灣省"), called(desk, "place", "臺灣省"))
    assert store(desk, *rows).unchanged == 2
    assert labels(desk.view(), "place") == ["屏東縣", "臺灣省", "花蓮縣"]


def test_a_split_lasts_through_later_imports(desk):
    original = called(desk, "person", "黃弓")
    with pytest.raises(InputError):
        split(desk, REVIEWER, original, [B])
    namesake = split(desk, REVIEWER, original, [A])
    assert store(desk, by("A", "黃弓")).unchanged == 1
    assert (desk.ledger.linking_records(namesake), desk.ledger.linking_records(original)) == ([A], [C])


def test_a_new_name_lasts_through_later_imports(desk):
    ref = called(desk, "person", "黄弓")
    rename(desk, REVIEWER, ref, "黃功", based_on=desk.ledger.status(ref).head)
    store(desk, by("B", "黄弓"), by("D", "黄弓"))
    assert labels(desk.view(), "person") == ["黃功", "黃弓"]
