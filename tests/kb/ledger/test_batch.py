import pytest

from kb.core.terms import DZ
from kb.model.records.record import Ref
from tests.support import book, store

A = Ref("manuscript", "A")


def always(ref):
    return True


def test_every_revision_is_kept(catalogue):
    for note in "一二":
        store(catalogue, book("A", 備註=note))
    assert [revision.record.root.get(DZ.note) for revision in catalogue.ledger.history(A)] == ["一", "二"]


def test_a_failing_batch_stores_nothing(catalogue):
    store(catalogue, book("A"))

    def fail():
        with catalogue.writing("test", "fail") as batch:
            batch.delete(A)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fail()
    assert catalogue.ledger.has(A)


def test_the_public_keeps_the_approved_revision_while_a_change_waits(catalogue):
    store(catalogue, book("A"))
    store(catalogue, book("A", 館藏題名="新"), for_review=always)
    store(catalogue, book("A", 館藏題名="更新"))
    assert (catalogue.view().label(A), catalogue.view(staff=True).label(A)) == ("書 A", "更新")
    with catalogue.writing("test", "approve") as batch:
        batch.approve(A)
    assert catalogue.view().label(A) == "更新"


def test_a_withdrawal_never_waits(catalogue):
    store(catalogue, book("A"))
    store(catalogue, book("A", 使用限制="限制"), for_review=always)
    assert not catalogue.view().has(A)
