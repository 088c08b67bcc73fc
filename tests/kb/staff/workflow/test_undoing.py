import pytest

from kb.core.phrases import Phrase
from kb.core.terms import DZ
from kb.ledger.changes import recent_changes
from kb.model.records.record import Ref
from kb.staff.workflow.authorities import merge, preview_merge
from kb.staff.workflow.code_tables import add_code, remove_code
from kb.staff.workflow.history import delete, restore
from kb.staff.workflow.proofreading import ReviewAction, review
from kb.staff.workflow.refusals import RefusedError
from kb.staff.workflow.undoing import can_undo, undo
from tests.staff import ADMIN, CATALOGUER, REVIEWER, called, typed
from tests.support import OPENED, book, dump, labels, store

pytestmark = pytest.mark.slow

A = Ref("manuscript", "A")


def last_change(catalogue):
    return recent_changes(catalogue.ledger, 1)[0]


def test_a_merge_shows_what_it_drops_and_hides(catalogue):
    store(catalogue, ("person", {"姓名": "甲", "生年": "1898", "卒年": "1950", **OPENED}))
    store(catalogue, ("person", {"姓名": "乙", "生年": "1899"}))
    first, second = (catalogue.ledger.record(called(catalogue, "person", name)) for name in "甲乙")
    effects = preview_merge(first, second, catalogue.ledger, catalogue.model)
    assert [each.before for each in effects.dropped] == [("1898",)]
    assert [each.after for each in effects.hidden] == [("1898",), ("1950",)]
    assert preview_merge(second, first, catalogue.ledger, catalogue.model).hidden == ()


def test_a_place_is_not_merged_into_its_own_district(catalogue):
    store(catalogue, book("A", 採集地點="臺北市大安區"))
    with pytest.raises(RefusedError, match="inside it"):
        merge(catalogue, REVIEWER, called(catalogue, "place", "臺北市"), called(catalogue, "place", "大安區"))


@pytest.mark.parametrize(
    ("profile", "column", "values", "names"),
    [
        ("person", "採集者", ("甲某", "乙某", "丙某"), ("甲某", "乙某", "丙某")),
        ("place", "採集地點", ("甲甲縣東鄉", "乙乙縣西鄉", "丙丙縣北鄉"), ("甲甲縣", "乙乙縣", "丙丙縣")),
    ],
)
def test_merges_are_undone_with_their_names(catalogue, profile, column, values, names):
    store(catalogue, *(book(key, **{column: value}) for key, value in zip("ABC", values, strict=True)))
    before, first, second, third = (
        dump(catalogue.view()),
        *(called(catalogue, profile, name) for name in names),
    )
    merge(catalogue, REVIEWER, first, second)
    earlier = last_change(catalogue).number
    merge(catalogue, REVIEWER, second, third)
    undo(catalogue, REVIEWER, last_change(catalogue).number)
    assert catalogue.ledger.redirect(first) == second
    undo(catalogue, REVIEWER, earlier)
    assert dump(catalogue.view()) == before
    known = labels(catalogue.view(), profile)
    report = store(
        catalogue, *(book(key, **{column: value}) for key, value in zip("DEF", values, strict=True))
    )
    assert (report.findings, labels(catalogue.view(), profile)) == ((), known)
    assert catalogue.ledger.targets([Ref("manuscript", "D")]) == catalogue.ledger.targets([A])


def test_an_undo_counts_records_apart_from_names_and_is_offered_once(catalogue):
    store(catalogue, book("A"), book("B"))
    typed(
        catalogue, REVIEWER, book("A", 備註="改"), book("B", 使用限制="限制"), book("C", 採集者="甲某、乙某")
    )
    change = last_change(catalogue)
    assert can_undo(change, catalogue.ledger, catalogue.model)
    outcome = undo(catalogue, REVIEWER, change.number)
    assert (outcome.restored, outcome.deleted, outcome.deleted_names, outcome.left_closed) == (1, 1, 2, 1)
    assert not can_undo(change, catalogue.ledger, catalogue.model)


def test_a_restored_record_has_the_name_of_a_code_that_was_removed(catalogue):
    store(catalogue, book("A", 語言="火星話"))
    code = add_code(catalogue, ADMIN, "Language", Phrase("Martian", "火星話"))
    coded = catalogue.ledger.status(A).head
    delete(catalogue, REVIEWER, A, based_on=coded)
    remove_code(catalogue, ADMIN, code.iri)
    restore(catalogue, REVIEWER, A, coded, based_on=catalogue.ledger.status(A).head)
    assert catalogue.ledger.record(A).root.get(DZ.language) == "火星話"


@pytest.mark.parametrize("user", [REVIEWER, CATALOGUER])
def test_restricting_a_block_takes_effect_while_a_change_waits(catalogue, user):
    def blocks(access):
        return [{"內容摘要": "祕傳", "使用限制": access}, {"內容摘要": "公開", "使用限制": "開放"}]

    store(catalogue, book("A", 文書詮釋資料=blocks("開放")))
    typed(catalogue, CATALOGUER, book("A", 館藏題名="待審"))
    typed(catalogue, user, book("A", 館藏題名="待審", 文書詮釋資料=blocks("限制")))
    public = "".join(dump(catalogue.view()))
    assert ("祕傳" in public, "公開" in public, "待審" in public) == (False, True, False)
    assert (catalogue.ledger.waiting(), catalogue.view(staff=True).label(A)) == ([A], "待審")


def test_a_new_embargo_takes_effect_while_a_change_waits_and_lifting_it_waits(examples, copy_of):
    catalogue = copy_of(examples)
    deed = catalogue.view().refs("deed")[0]
    typed(catalogue, CATALOGUER, ("deed", {"原始編號": deed.key, "標題-名稱": "待審"}))
    for release in ("2090-01-01", "y"):
        typed(catalogue, REVIEWER, ("deed", {"原始編號": deed.key, "開放時程": release}))
        assert (catalogue.view().has(deed), catalogue.ledger.waiting()) == (False, [deed])


def test_the_same_proofreading_sent_twice_counts_once_and_does_not_fail(catalogue):
    store(catalogue, book("A", 狀態="建檔", 使用限制="限制"))
    seen = catalogue.ledger.head()[0]
    outcomes = [
        review(catalogue, user, ReviewAction.ADVANCE, [A], seen=seen) for user in (REVIEWER, REVIEWER, ADMIN)
    ]
    assert [(each.done, len(each.refused)) for each in outcomes] == [((A,), 0), ((A,), 0), ((), 1)]
    assert len(catalogue.ledger.history(A)) == 2
