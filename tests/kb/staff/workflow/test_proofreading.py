import pytest

from kb.core.errors import ForbiddenError, InputError
from kb.ledger.notes import notes_on
from kb.model.records.record import Ref
from kb.staff.workflow.proofreading import ReviewAction, add_comment, members_of, review
from kb.staff.workflow.queues import Queue, Queues
from tests.staff import CATALOGUER, REVIEWER, typed

A, B, C = (Ref("manuscript", key) for key in "ABC")
LEAF = Ref("image", "c1.tif")


def act(catalogue, action, *refs, comment=""):
    return review(catalogue, REVIEWER, action, refs, seen=catalogue.ledger.head()[0], comment=comment)


def queued(catalogue, queue, *narrowing):
    return Queues(catalogue.view(staff=True), catalogue.ledger, *narrowing).refs(queue)


def retitle(catalogue, ref, title):
    typed(catalogue, CATALOGUER, ("manuscript", {"文書登錄號": ref.key, "館藏題名": title}))


def test_a_book_and_its_images_go_through_the_queues_to_the_public_and_back(kb):
    both = [C, *members_of(kb.ledger, [C])]
    assert set(queued(kb, Queue.FIRST)) == set(both) == {C, LEAF}
    assert not act(kb, ReviewAction.OPEN, C).done
    act(kb, ReviewAction.ADVANCE, *both)
    assert set(queued(kb, Queue.SECOND)) == {C, LEAF}
    act(kb, ReviewAction.ADVANCE, *both)
    assert queued(kb, Queue.THIRD) == [LEAF]
    # The open block inside it does not make the book count as open.
    assert queued(kb, Queue.READY, "manuscript") == [C]
    act(kb, ReviewAction.OPEN, *both)
    assert kb.view().has(LEAF)
    act(kb, ReviewAction.WITHDRAW, C, A)
    assert kb.view().refs("manuscript") == [B]
    assert not kb.view().has(LEAF)


def test_a_cataloguer_reviews_nothing(three_books):
    with pytest.raises(ForbiddenError):
        review(three_books, CATALOGUER, ReviewAction.ADVANCE, [C], seen=1)


def test_what_changed_after_the_reviewer_looked_is_not_passed_but_can_be_withdrawn(kb):
    seen = kb.ledger.head()[0]
    retitle(kb, A, "未讀過的題名")
    assert [each.key for each in review(kb, REVIEWER, ReviewAction.APPROVE, [A], seen=seen).refused] == ["A"]
    assert kb.view().label(A) == "書 A"
    assert review(kb, REVIEWER, ReviewAction.WITHDRAW, [A], seen=seen).done == (A,)


def test_a_waiting_change_is_approved_or_rejected(kb):
    retitle(kb, A, "甲")
    retitle(kb, B, "乙")
    assert queued(kb, Queue.WAITING) == [A, B]
    assert queued(kb, Queue.WAITING, None, "乙") == [B]
    act(kb, ReviewAction.APPROVE, A)
    act(kb, ReviewAction.REJECT, B, comment="原題無誤")
    for view in (kb.view(), kb.view(staff=True)):
        assert [view.label(A), view.label(B)] == ["甲", "書 B"]
    assert queued(kb, Queue.WAITING) == []


def test_sending_back_needs_a_reason_and_lasts_until_the_record_is_mended(kb):
    act(kb, ReviewAction.ADVANCE, C)
    with pytest.raises(InputError):
        act(kb, ReviewAction.SEND_BACK, C)
    act(kb, ReviewAction.SEND_BACK, C, comment="題名有誤")
    add_comment(kb, CATALOGUER, C, "收到")
    assert [note.text for note in notes_on(kb.ledger, C)] == ["題名有誤", "收到"]
    assert queued(kb, Queue.SENT_BACK) == queued(kb, Queue.FIRST, "manuscript") == [C]
    retitle(kb, C, "丙")
    assert queued(kb, Queue.SENT_BACK) == []
