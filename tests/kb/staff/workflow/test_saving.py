import pytest

import loaders
from kb.catalogue import Catalogue
from kb.core.errors import ForbiddenError
from kb.core.terms import DZ
from kb.model.records.record import Ref
from kb.model.records.rows import Rows
from kb.staff.workflow.saving import StaleRevisionError, save
from tests.staff import CATALOGUER, READER, REVIEWER
from tests.support import OPENED, store

BOOK = Ref("manuscript", "MS-1")


def typed(catalogue, user, cells, profile="manuscript", **options):
    key = {"文書登錄號": BOOK.key} if profile == "manuscript" else {}
    row = loaders.row_from(catalogue.model.profile(profile), {**key, **cells})
    return save(catalogue, Rows((row,)), user, **options)


def refused(report):
    return [finding.field.zh for finding in report.findings if finding.is_violation]


def block(summary, access="限制"):
    return {"內容摘要": summary, "詮釋者": "和才", "使用限制": access}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    catalogue = Catalogue(tmp_path_factory.mktemp("saving"))
    blocks = [block("公開的摘要", "開放"), block("祕密的摘要")]
    store(
        catalogue,
        ("manuscript", {"文書登錄號": BOOK.key, "館藏題名": "原題", "文書詮釋資料": blocks, **OPENED}),
        ("person", {"識別碼": "unused", "姓名": "和芳"}),
    )
    return catalogue


@pytest.fixture
def library(original, copy_of):
    return copy_of(original)


def person(catalogue, name):
    return next(
        ref
        for ref in catalogue.ledger.refs("person")
        if catalogue.ledger.record(ref).root.get(DZ.name) == name
    )


def test_a_reader_writes_nothing_and_only_a_reviewer_publishes(original):
    with pytest.raises(ForbiddenError):
        typed(original, READER, {})
    with pytest.raises(ForbiddenError):
        typed(original, CATALOGUER, {}, publish=True)


def test_only_a_reviewer_advances_or_opens(library):
    cells = {"文書登錄號": "MS-2", **OPENED}
    assert sorted(refused(typed(library, CATALOGUER, cells))) == ["使用限制", "狀態"]
    assert not refused(typed(library, REVIEWER, cells))
    assert library.view().has(Ref("manuscript", "MS-2"))


@pytest.mark.parametrize(
    ("blocks", "fields"),
    [
        ([block("公開的摘要", "開放"), block("祕密的摘要", "開放")], ["文書詮釋資料[2]-使用限制"]),
        ([block("祕密的摘要", "開放"), block("公開的摘要")], ["文書詮釋資料-使用限制"]),
        ([block("祕密的摘要", "開放")], ["文書詮釋資料-使用限制"]),
        ([block("祕密的摘要"), block("公開的摘要", "開放")], []),
        ([block("改過的摘要", "開放"), block("祕密的摘要")], []),
    ],
)
def test_a_cataloguer_may_edit_and_move_blocks_but_not_open_one(original, blocks, fields):
    assert refused(typed(original, CATALOGUER, {"文書詮釋資料": blocks}, dry_run=True)) == fields


def test_a_change_to_an_open_record_waits_until_it_is_taken_back(library):
    typed(library, CATALOGUER, {"館藏題名": "新題"})
    assert (library.view().label(BOOK), library.view(staff=True).label(BOOK)) == ("原題", "新題")
    assert library.ledger.waiting() == [BOOK]
    typed(library, CATALOGUER, {"館藏題名": "原題"})
    assert library.ledger.waiting() == []


def test_a_reviewers_edit_does_not_approve_a_waiting_change_unseen(library):
    typed(library, CATALOGUER, {"館藏題名": "新題"})
    typed(library, REVIEWER, {"裝訂": "線裝—上端縫線"})
    assert library.view().label(BOOK) == "原題"


@pytest.mark.parametrize("access", ["限制", ""])
def test_only_a_reviewer_withdraws_even_by_an_empty_cell(original, access):
    assert refused(typed(original, CATALOGUER, {"使用限制": access})) == ["使用限制"]
    assert original.view().has(BOOK)


def test_a_change_to_a_person_waits_only_if_the_public_sees_them(library):
    used = person(library, "和才")
    typed(library, CATALOGUER, {"識別碼": used.key, "姓名": "和財"}, "person")
    typed(library, CATALOGUER, {"識別碼": "unused", "姓名": "和方"}, "person")
    assert library.ledger.waiting() == [used]
    assert library.view().label(used) == "和才"


def test_a_stale_edit_is_told_what_the_other_person_changed(library):
    base = {BOOK: library.ledger.status(BOOK).head}
    typed(library, REVIEWER, {"館藏題名": "甲題"}, based_on=base)
    with pytest.raises(StaleRevisionError) as raised:
        typed(library, CATALOGUER, {"館藏題名": "乙題"}, based_on=base)
    [change] = raised.value.changes
    assert (change.field.zh, change.before, change.after) == ("館藏題名", ("原題",), ("甲題",))
    assert raised.value.latest.who == REVIEWER.name
    assert library.view(staff=True).label(BOOK) == "甲題"


@pytest.mark.parametrize("cells", [{}, {"館藏題名": "新題"}])
def test_a_new_record_never_overwrites_an_old_one(original, cells):
    report = typed(original, REVIEWER, cells, new=True)
    assert (refused(report), report.rejected) == (["文書登錄號"], 1)
