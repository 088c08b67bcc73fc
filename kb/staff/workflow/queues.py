"""The proofreading queues."""

from enum import StrEnum

from kb.core.phrases import Phrase
from kb.core.terms import DZ, ENTERED, OPEN, PROOFREAD, PROOFREAD_ONCE, PROOFREAD_THRICE, PROOFREAD_TWICE
from kb.ledger.ledger import Ledger
from kb.ledger.notes import sent_back
from kb.model.records.record import Ref
from kb.staff.workflow.proofreading import ReviewAction, steps_of
from kb.views.index.plans import exact_facet
from kb.views.index.selection import AUTHORITY, EVERYTHING, PROFILE, RECORD_KIND, Order, Selection
from kb.views.view import View

_STATE, _ACCESS = exact_facet(DZ.state), exact_facet(DZ.access)


class Queue(StrEnum):
    FIRST = "first"
    SECOND = "second"
    THIRD = "third"
    READY = "ready"
    WAITING = "waiting"
    SENT_BACK = "sent-back"
    OPEN = "open"
    DELETED = "deleted"

    @property
    def label(self) -> Phrase:
        return _LABELS[self]

    @property
    def actions(self) -> tuple[ReviewAction, ...]:
        """The actions that a reviewer can take in this queue, the usual one first."""
        return _ACTIONS.get(self, ())


_LABELS = {
    Queue.FIRST: Phrase("First proofreading", "待一校"),
    Queue.SECOND: Phrase("Second proofreading", "待二校"),
    Queue.THIRD: Phrase("Third proofreading", "待三校"),
    Queue.READY: Phrase("Proofread, not open", "已校對，未開放"),
    Queue.WAITING: Phrase("Changes to approve", "待審修改"),
    Queue.SENT_BACK: Phrase("Sent back", "已退回"),
    Queue.OPEN: Phrase("Open", "已開放"),
    Queue.DELETED: Phrase("Deleted", "已刪除"),
}
_ACTIONS = {
    Queue.FIRST: (ReviewAction.ADVANCE, ReviewAction.SEND_BACK),
    Queue.SECOND: (ReviewAction.ADVANCE, ReviewAction.SEND_BACK),
    Queue.THIRD: (ReviewAction.ADVANCE, ReviewAction.SEND_BACK),
    Queue.READY: (ReviewAction.OPEN, ReviewAction.SEND_BACK),
    Queue.WAITING: (ReviewAction.APPROVE, ReviewAction.SEND_BACK, ReviewAction.REJECT),
    Queue.OPEN: (ReviewAction.WITHDRAW,),
}


class Queues:
    """The queues of one profile, or of all profiles.

    Authorities need no proofreading, so they are listed only if their profile is given.
    """

    def __init__(self, view: View, ledger: Ledger, profile: str | None = None, text: str = "") -> None:
        self._view = view
        self._ledger = ledger
        self._profile = profile
        self._text = text.strip()

    def size(self, queue: Queue) -> int:
        selection = self._selection(queue)
        return self._view.index.total(selection) if selection else len(self._listed(queue))

    def refs(self, queue: Queue, offset: int = 0, limit: int | None = None) -> list[Ref]:
        selection = self._selection(queue)
        if selection is None:
            return self._listed(queue)[offset:][:limit]
        return self._view.index.page(selection, Order.KEY, offset, limit or self.size(queue) or 1).refs

    def _selection(self, queue: Queue) -> Selection | None:
        among = EVERYTHING.matching(self._text)
        among = (
            among.where(PROFILE, self._profile) if self._profile else among.without(RECORD_KIND, AUTHORITY)
        )
        match queue:
            case Queue.FIRST:
                return among.where(_STATE, ENTERED)
            case Queue.SECOND:
                return among.where(_STATE, PROOFREAD_ONCE)
            case Queue.THIRD:
                profiles = self._view.model.profiles.values()
                thrice = (each.name for each in profiles if PROOFREAD_THRICE in steps_of(each))
                return among.where(_STATE, PROOFREAD_TWICE).where(PROFILE, *thrice)
            case Queue.READY:
                return among.where(_STATE, *PROOFREAD).without(_ACCESS, OPEN)
            case Queue.OPEN:
                return among.where(_ACCESS, OPEN)
        return None

    def _listed(self, queue: Queue) -> list[Ref]:
        """List a queue that is in the ledger but not the index. Only keys and titles are searched."""
        if queue is Queue.SENT_BACK:
            refs = [note.ref for note in sent_back(self._ledger)]
        else:
            refs = self._ledger.waiting() if queue is Queue.WAITING else self._ledger.deleted()
        profiles = [self._profile] if self._profile else self._view.model.profiles
        text = self._text.casefold()
        return [
            ref
            for ref in refs
            if ref.profile in profiles
            and (not text or text in f"{ref.key} {self._view.label(ref) or ''}".casefold())
        ]
