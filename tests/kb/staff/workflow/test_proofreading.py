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


def test_a_book_and_its_images_go_through_the_queues_to_the_public_and_back(desk):
    both = [C, *members_of(desk.ledger, [C])]
    assert set(queued(desk, Queue.FIRST)) == set(both) == {C, LEAF}
    assert not act(desk, ReviewAction.OPEN, C).done
    act(desk, ReviewAction.ADVANCE, *both)
    assert set(queued(desk, Queue.SECOND)) == {C, LEAF}
    act(desk, ReviewAction.ADVANCE, *both)
    assert queued(desk, Queue.THIRD) == [LEAF]
    # The open block inside it does not make the book count as open.
    assert queued(desk, Queue.READY, "manuscript") == [C]
    act(desk, ReviewAction.OPEN, *both)
    assert desk.view().has(LEAF)
    act(desk, ReviewAction.WITHDRAW, C, A)
    assert desk.view().refs("manuscript") == [B]
    assert not desk.view().has(LEAF)


def test_a_cataloguer_reviews_nothing(shelf):
    with pytest.raises(ForbiddenError):
        review(shelf, CATALOGUER, ReviewAction.ADVANCE, [C], seen=1)


def test_what_changed_after_the_reviewer_looked_is_not_passed_but_can_be_withdrawn(desk):
    seen = desk.ledger.head()[0]
    retitle(desk, A, "未讀過的題名")
    assert [each.key for each in review(desk, REVIEWER, ReviewAction.APPROVE, [A], seen=seen).refused] == [
        "A"
    ]
    assert desk.view().label(A) == "書 A"
    assert review(desk, REVIEWER, ReviewAction.WITHDRAW, [A], seen=seen).done == (A,)


def test_a_waiting_change_is_approved_or_rejected(desk):
    retitle(desk, A, "甲")
    retitle(desk, B, "乙")
    assert queued(desk, Queue.WAITING) == [A, B]
    assert queued(desk, Queue.WAITING, None, "乙") == [B]
    act(desk, ReviewAction.APPROVE, A)
    act(desk, ReviewAction.REJECT, B, comment="原題無誤")
    for view in (desk.view(), desk.view(staff=True)):
        assert [view.label(A), view.label(B)] == ["甲", "書 B"]
    assert queued(desk, Queue.WAITING) == []


def test_sending_back_needs_a_reason_and_lasts_until_the_record_is_mended(desk):
    act(desk, ReviewAction.ADVANCE, C)
    with pytest.raises(InputError):
        act(desk, ReviewAction.SEND_BACK, C)
    act(desk, ReviewAction.SEND_BACK, C, comment="題名有誤")
    add_comment(desk, CATALOGUER, C, "收到")
    assert [note.text for note in notes_on(desk.ledger, C)] == ["題名有誤", "收到"]
    assert queued(desk, Queue.SENT_BACK) == queued(desk, Queue.FIRST, "manuscript") == [C]
    retitle(desk, C, "丙")
    assert queued(desk, Queue.SENT_BACK) == []
