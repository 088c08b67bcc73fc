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


def test_variants_are_offered_unless_their_dates_differ_or_a_reviewer_told_them_apart(kb):
    namesakes = [("p1", "和才", "1917"), ("p2", "和才", "民國六年"), ("p3", "和才", "1750")]
    store(kb, *(("person", {"識別碼": key, "姓名": name, "生年": born}) for key, name, born in namesakes))
    assert offered(kb) == [["和才", "和才"], ["黃弓", "黄弓"]]
    keep_apart(kb, REVIEWER, Ref("person", "p2"), Ref("person", "p1"))
    assert offered(kb) == [["黃弓", "黄弓"]]


def test_the_offered_pairs_follow_each_change(kb):
    assert offered(kb) == [["黃弓", "黄弓"]]
    store(
        kb, ("person", {"識別碼": "p 1", "姓名": "Li, Lin"}), ("person", {"識別碼": "p2", "姓名": "Lin Lí"})
    )
    merge(kb, REVIEWER, called(kb, "person", "黄弓"), called(kb, "person", "黃弓"))
    assert offered(kb) == [["Li, Lin", "Lin Lí"]]
    store(kb, ("person", {"識別碼": "p2", "姓名": "黄弓"}))
    assert len(offered(kb)) == 1
    assert "黄弓" in offered(kb)[0]


def test_a_merge_lasts_through_later_imports(kb):
    kept, variant = called(kb, "person", "黃弓"), called(kb, "person", "黄弓")
    with pytest.raises(ForbiddenError):
        merge(kb, CATALOGUER, variant, kept)
    with pytest.raises(InputError):
        merge(kb, REVIEWER, kept, kept)
    merge(kb, REVIEWER, variant, kept)
    report = store(kb, by("B", "黄弓"), by("D", "黄弓"))
    assert (report.unchanged, kb.ledger.redirect(variant)) == (1, kept)
    assert labels(kb.view(staff=True), "person") == ["黃弓"]
    assert len(kb.ledger.linking_records(kept)) == 4


def test_a_merge_approves_no_waiting_change(kb):
    kept, variant = called(kb, "person", "黃弓"), called(kb, "person", "黄弓")
    typed(kb, CATALOGUER, book("B", 館藏題名="未核准"))
    merge(kb, REVIEWER, variant, kept)
    assert (kb.view().label(B), kb.view(staff=True).label(B)) == ("書 B", "未核准")
    assert labels(kb.view(), "person") == labels(kb.view(staff=True), "person") == ["黃弓"]


def test_merged_places_take_their_inner_places_along(kb):
    rows = book("A", 流傳地區="臺灣省屏東縣"), book("B", 流傳地區="台灣省花蓮縣")
    store(kb, *rows)
    assert offered(kb, "place") == [["台灣省", "臺灣省"]]
    merge(kb, REVIEWER, called(kb, "place", "台灣省"), called(kb, "place", "臺灣省"))
    assert store(kb, *rows).unchanged == 2
    assert labels(kb.view(), "place") == ["屏東縣", "臺灣省", "花蓮縣"]


def test_a_split_lasts_through_later_imports(kb):
    original = called(kb, "person", "黃弓")
    with pytest.raises(InputError):
        split(kb, REVIEWER, original, [B])
    namesake = split(kb, REVIEWER, original, [A])
    assert store(kb, by("A", "黃弓")).unchanged == 1
    assert (kb.ledger.linking_records(namesake), kb.ledger.linking_records(original)) == ([A], [C])


def test_a_new_name_lasts_through_later_imports(kb):
    ref = called(kb, "person", "黄弓")
    rename(kb, REVIEWER, ref, "黃功", based_on=kb.ledger.status(ref).head)
    store(kb, by("B", "黄弓"), by("D", "黄弓"))
    assert labels(kb.view(), "person") == ["黃功", "黃弓"]
