"""Export, edit and import, while others work on the same records."""

import pytest

from kb.catalogue import Catalogue
from kb.core.terms import DZ
from kb.model.records.record import Ref
from kb.staff.workflow.authorities import merge, rename, split
from kb.staff.workflow.history import delete
from kb.staff.workflow.saving import save
from tests.staff import CATALOGUER, REVIEWER, called, typed
from tests.support import book, labels, load, store
from tests.workbench import batch_rows, export_sheet, import_sheet

A, B, C = (Ref("manuscript", key) for key in "ABC")


@pytest.fixture(scope="module")
def three_books(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("three"))
    unopened = ("manuscript", {"文書登錄號": "C", "館藏題名": "丙", "狀態": "二校"})
    store(catalogue, book("A", 採集者="和才", 備註="舊"), book("B", 採集者="和才、張琨"), unopened)
    return catalogue


@pytest.fixture
def kb(three_books, copy_of):
    return copy_of(three_books)


def head(kb, ref):
    return kb.ledger.status(ref).head


def value(kb, ref, path):
    return kb.ledger.record(ref).root.get(path)


def collectors(kb, ref):
    view = kb.view(staff=True)
    return [view.label(each.ref) for each in kb.ledger.record(ref).root.all(DZ.collector)]


def test_an_old_export_undoes_no_later_change(kb):
    books, persons, person = export_sheet(kb), export_sheet(kb, "person"), called(kb, "person", "和才")
    rename(kb, REVIEWER, person, "和財", based_on=head(kb, person))
    typed(kb, REVIEWER, ("manuscript", {"文書登錄號": "A", "備註": "新", "使用限制": "限制"}))
    books["A"]["館藏題名"], persons[person.key]["生年"] = "改", "1917"

    assert import_sheet(kb, REVIEWER, books).changed == (A,)
    assert import_sheet(kb, REVIEWER, persons, "person").changed == (person,)
    assert (value(kb, A, DZ.title), value(kb, A, DZ.note), collectors(kb, A)) == ("改", "新", ["和財"])
    assert not kb.view().has(A)
    assert import_sheet(kb, REVIEWER, books).stored == 0


def test_a_clash_is_shown_and_can_be_overridden(kb):
    books = export_sheet(kb)
    typed(kb, REVIEWER, book("A", 館藏題名="他的"))
    books["A"]["館藏題名"] = "我的"
    [clash] = [each for each in import_sheet(kb, REVIEWER, books).findings if each.is_violation]
    assert (clash.field.zh, "他的" in clash.message.zh, value(kb, A, DZ.title)) == ("館藏題名", True, "他的")
    books["A"]["#revision"] = ""
    import_sheet(kb, REVIEWER, books)
    assert value(kb, A, DZ.title) == "我的"


def test_an_old_export_brings_back_no_deleted_record(kb):
    books = export_sheet(kb)
    delete(kb, REVIEWER, B, based_on=head(kb, B))
    assert not import_sheet(kb, REVIEWER, books).has_violations
    books["B"]["備註"] = "改"
    assert import_sheet(kb, REVIEWER, books).has_violations
    assert not kb.ledger.has(B)


def test_the_revision_of_another_record_or_catalogue_is_ignored(kb):
    books = export_sheet(kb)
    copied, foreign = (
        books["A"] | {"文書登錄號": "D"},
        books["B"] | {"#revision": "r1-00000000", "備註": "改"},
    )
    assert import_sheet(kb, REVIEWER, {1: copied, 2: foreign}).stored == 2


@pytest.mark.parametrize("has_revision", [True, False])
def test_an_unedited_export_changes_nothing_at_all(kb, has_revision):
    books, before = export_sheet(kb), kb.ledger.head()
    for row in () if has_revision else books.values():
        del row["#revision"]
    import_sheet(kb, REVIEWER, books)
    assert (kb.ledger.head(), kb.ledger.status(C).withheld) == (before, False)


def test_a_blank_state_and_access_leave_a_record_alone(kb):
    report = import_sheet(kb, REVIEWER, {1: {"文書登錄號": "A", "備註": "改", "狀態": "", "使用限制": ""}})
    assert (report.stored, report.withdrawn, kb.view().has(A)) == (1, 0, True)


def test_a_load_counts_what_it_opens_and_withdraws(kb):
    report = load(kb, book("A", 使用限制="限制"), book("B", 備註="改"), book("C"), book("D"), dry_run=True)
    assert (report.opened, report.withdrawn) == (2, 1)


def test_an_emptied_birth_year_is_cleared(kb):
    store(kb, ("person", {"姓名": "和才", "生年": "1917"}))
    persons, person = export_sheet(kb, "person"), called(kb, "person", "和才")
    persons[person.key]["生年"] = ""
    assert import_sheet(kb, REVIEWER, persons, "person").findings == ()
    assert value(kb, person, DZ.birthDate) is None


def test_a_persons_sheet_does_not_undo_a_merge(kb):
    sheet = {
        1: {"姓名": "和才", "生年": "1917", "卒年": ""},
        2: {"姓名": "張琨", "生年": "1916", "卒年": "1956"},
    }
    import_sheet(kb, REVIEWER, sheet, "person")
    merge(kb, REVIEWER, called(kb, "person", "張琨"), kept := called(kb, "person", "和才"))
    assert not import_sheet(kb, REVIEWER, sheet, "person").has_violations
    assert (value(kb, kept, DZ.birthDate), value(kb, kept, DZ.deathDate)) == ("1917", "1956")


def test_a_name_that_was_split_back_finds_its_person(kb):
    store(kb, book("C", 採集者="李某"))
    merge(kb, REVIEWER, called(kb, "person", "李某"), kept := called(kb, "person", "和才"))
    again = split(kb, REVIEWER, kept, [C], "李某")
    store(kb, book("D", 採集者="李某"), ("person", {"姓名": "李某", "生年": "1900"}))
    assert labels(kb.view(staff=True), "person") == ["和才", "張琨", "李某"]
    assert (kb.ledger.targets([Ref("manuscript", "D")], [DZ.collector]), value(kb, again, DZ.birthDate)) == (
        {again},
        "1900",
    )


def test_a_row_with_no_key_shows_its_other_faults_too(kb):
    report = load(kb, ("manuscript", {"館藏題名": "無號", "所屬當代族群": "火星族"}), skip_invalid=True)
    assert {(each.field.zh, each.key) for each in report.findings if each.is_violation} == {
        ("文書登錄號", None),
        ("所屬當代族群", None),
    }
    assert (report.refs, kb.ledger.refs("manuscript")) == ((None,), [A, B, C])


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (("set", "李某"), [["李某"], ["李某"], ["李某"]]),
        (("set", ""), [[], [], []]),
        (("add", "張琨"), [["和才", "張琨"], ["和才", "張琨"], ["張琨"]]),
        (("remove", "和才"), [[], ["張琨"], []]),
        (("replace", "李某", "和才"), [["李某"], ["李某", "張琨"], []]),
    ],
)
def test_a_batch_edit(kb, edit, expected):
    assert not save(kb, batch_rows(kb, [A, B, C], "採集者", *edit), REVIEWER).has_violations
    assert [collectors(kb, ref) for ref in (A, B, C)] == expected


def test_a_batch_edit_reaches_every_entry_of_a_group_and_part_of_a_text(kb):
    store(kb, book("A", 文書詮釋資料=[{"內容摘要": "祭天經上"}, {"內容摘要": "祭天經下", "詮釋者": "和才"}]))
    save(kb, batch_rows(kb, [A, B], "文書詮釋資料-內容摘要", "replace", "祭風", "祭天"), REVIEWER)
    found = kb.ledger.record(A).root.at((DZ.interpretation, DZ.synopsis))
    assert ([each.value for each in found], len(kb.ledger.history(B))) == (["祭風經上", "祭風經下"], 1)


def test_a_cataloguers_batch_edit_waits_for_review(kb):
    save(kb, batch_rows(kb, [A, B], "館藏題名", "set", "同名"), CATALOGUER)
    assert (kb.ledger.waiting(), kb.view().label(A)) == ([A, B], "書 A")
