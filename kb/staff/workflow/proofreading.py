"""Reviewers' actions: proofreading (建檔 → 一校 → 二校 → 三校), opening, and deciding on changes.

The third proofreading (三校) is optional.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cache

from kb.catalogue import Catalogue
from kb.core.errors import InputError, NotFoundError
from kb.core.findings import Finding
from kb.core.phrases import Phrase
from kb.core.terms import DZ, ENTERED, OPEN, PROOFREAD, RESTRICTED
from kb.ledger.batch import Batch, is_open
from kb.ledger.changed_properties import differing_properties
from kb.ledger.intake.composition import clean_text
from kb.ledger.ledger import Ledger
from kb.ledger.notes import NoteKind
from kb.model.profiles.fields import Profile
from kb.model.records.record import Record, Ref, iri
from kb.staff.accounts.roles import Role, User
from kb.staff.workflow.permissions import PROOFREADING_STEPS, authorities_in, times_proofread
from kb.staff.workflow.refusals import HAS_WAITING_CHANGE, find_violations, refusal
from kb.staff.workflow.saving import MAX_NOTE_LENGTH, approve_if_unchanged, writing_as


class ReviewAction(StrEnum):
    ADVANCE = "advance"
    OPEN = "open"
    APPROVE = "approve"
    SEND_BACK = "send-back"
    """Return the record to 建檔. A waiting change keeps waiting, so that its cataloguer can fix it."""
    REJECT = "reject"
    """Discard a waiting change. The history keeps it."""
    WITHDRAW = "withdraw"


@dataclass(frozen=True, slots=True)
class BulkOutcome:
    done: tuple[Ref, ...]
    refused: tuple[Finding, ...]


_NOTES = {
    ReviewAction.APPROVE: NoteKind.APPROVED,
    ReviewAction.SEND_BACK: NoteKind.SENT_BACK,
    ReviewAction.REJECT: NoteKind.REJECTED,
}
_APPROVING_ACTIONS = (ReviewAction.ADVANCE, ReviewAction.OPEN, ReviewAction.APPROVE)
_GONE = Phrase("There is no such record.", "沒有這筆紀錄。")
_CHANGED_SINCE_SEEN = Phrase(
    "It has been changed since you looked at it. Look at it again.",
    "這筆紀錄在您檢視之後又有修改，請重新檢視。",
)
_NAME_CHANGED_SINCE_SEEN = Phrase(
    "A person, place or subject that it names has been changed since you looked at it. Look at it again.",
    "這筆紀錄所用的人物、地點或主題在您檢視之後又有修改，請重新檢視。",
)
_WITHHELD = Phrase(
    "It was restricted or withdrawn on purpose. To open it, tick it, or choose to include such records.",
    "這筆紀錄先前已刻意限制或撤下。若要開放，請個別勾選，或勾選「連同刻意限制或撤下的紀錄」。",
)
_NOTHING_WAITS = Phrase("No change to it waits for review.", "這筆紀錄沒有待審的修改。")
_WHY_NOT = {
    ReviewAction.ADVANCE: Phrase("It has had its last proofreading.", "這筆紀錄已完成最後一次校對。"),
    ReviewAction.OPEN: Phrase(
        "It is open already, or has not been proofread twice.", "這筆紀錄已經開放，或尚未完成二校。"
    ),
    ReviewAction.APPROVE: _NOTHING_WAITS,
    ReviewAction.SEND_BACK: Phrase("It is open. Withdraw it first.", "這筆紀錄已開放，請先撤下。"),
    ReviewAction.REJECT: _NOTHING_WAITS,
    ReviewAction.WITHDRAW: Phrase("It is not open.", "這筆紀錄並未開放。"),
}
_SAY_WHY = Phrase("Write a comment that says what to fix.", "請填寫意見，說明需要修改之處。")
_EMPTY = Phrase("Write the comment first.", "請先填寫意見。")
_TOO_LONG = Phrase(
    f"A comment has at most {MAX_NOTE_LENGTH:,} characters.", f"意見最多 {MAX_NOTE_LENGTH:,} 個字。"
)


def steps_of(profile: Profile) -> list[str]:
    codes = profile.by_path[DZ.state].codes
    return [step for step in PROOFREADING_STEPS if codes and codes.find(step)]


def next_step(profile: Profile, record: Record) -> str | None:
    return next(
        (step for step in steps_of(profile) if PROOFREADING_STEPS.index(step) > times_proofread(record.root)),
        None,
    )


def possible_actions(profile: Profile, record: Record, *, is_waiting: bool) -> list[ReviewAction]:
    is_opened = is_open(record)
    applies = {
        ReviewAction.ADVANCE: not is_waiting and next_step(profile, record) is not None,
        ReviewAction.OPEN: not is_waiting and not is_opened and record.root.get(DZ.state) in PROOFREAD,
        ReviewAction.APPROVE: is_waiting,
        ReviewAction.SEND_BACK: is_waiting or not is_opened,
        ReviewAction.REJECT: is_waiting,
        ReviewAction.WITHDRAW: is_opened,
    }
    return [action for action in ReviewAction if applies[action]]


def members_of(ledger: Ledger, refs: Iterable[Ref]) -> list[Ref]:
    """The images and translations that belong to these records."""
    return sorted(ledger.sources(refs, [DZ.belongsTo]))


def review(
    catalogue: Catalogue,
    user: User,
    action: ReviewAction,
    refs: Iterable[Ref],
    *,
    seen: int,
    comment: str = "",
    unlisted: Iterable[Ref] = (),
    members: bool = False,
    withheld: bool = False,
) -> BulkOutcome:
    """Apply one action to each record that allows it.

    `seen` is the batch that the reviewer saw. A record that changed later is refused. A withdrawal is never
    refused for that reason, or for a broken rule.

    `unlisted` are records that the reviewer did not choose one by one. The records that `members` adds are
    treated the same way: if they were restricted on purpose, they are opened only with `withheld`. Approving
    or rejecting a work's change never applies to its members.
    """
    user.require(Role.REVIEWER)
    comment = _validate_comment(comment)
    if action in (ReviewAction.SEND_BACK, ReviewAction.REJECT) and not comment:
        raise InputError(_SAY_WHY)
    with writing_as(catalogue, user, "") as (batch, _):
        listed, refused, is_unseen = dict.fromkeys(refs), [], _changed_after(batch, seen)
        chosen = [*listed, *unlisted]
        if members and action not in (ReviewAction.APPROVE, ReviewAction.REJECT):
            chosen += members_of(batch.ledger, chosen)
        repeated = [ref for ref in listed if is_unseen(ref) and _is_repeated(batch, user, action, ref, seen)]
        for ref in dict.fromkeys(ref for ref in chosen if ref not in repeated):
            skips_withheld = action is ReviewAction.OPEN and not withheld and ref not in listed
            if skips_withheld and (status := batch.ledger.status(ref)) and status.withheld:
                refused.append(refusal(ref, _WITHHELD))
            elif reason := _apply(batch, action, ref, is_unseen):
                refused.append(refusal(ref, reason))
        done = dict.fromkeys(batch.changed)
        if action in _APPROVING_ACTIONS:
            for ref, finding in find_violations(batch, done):
                batch.revert(ref)
                done.pop(ref, None)
                refused.append(finding)
        for ref in done if comment or action in _NOTES else ():
            batch.note(ref, _NOTES.get(action, NoteKind.COMMENT), comment)
        return BulkOutcome((*done, *repeated), tuple(refused))


def add_comment(catalogue: Catalogue, user: User, ref: Ref, text: str) -> None:
    if not (text := _validate_comment(text)):
        raise InputError(_EMPTY)
    with writing_as(catalogue, user, "") as (batch, _):
        if batch.ledger.status(ref) is None:
            raise NotFoundError(_GONE)
        batch.note(ref, NoteKind.COMMENT, text)


def _validate_comment(comment: str) -> str:
    if len(comment := clean_text(comment)) > MAX_NOTE_LENGTH:
        raise InputError(_TOO_LONG)
    return comment


def _changed_after(batch: Batch, seen: int) -> Callable[[Ref], bool]:
    @cache
    def is_changed(ref: Ref) -> bool:
        status = batch.status_before(ref)
        latest = batch.ledger.revision(status.head) if status else None
        return latest is not None and latest.batch > seen

    return is_changed


def _is_repeated(batch: Batch, user: User, action: ReviewAction, ref: Ref, seen: int) -> bool:
    """Whether all that happened since `seen` is this same action by this user, as after a double click."""
    *earlier, latest = batch.ledger.history(ref)
    if not earlier or earlier[-1].batch > seen or latest.who != user.name or latest.record is None:
        return False
    before, after = earlier[-1].record, latest.record
    changed = set(differing_properties(before, after) or ())
    if action is ReviewAction.ADVANCE:
        return bool(
            before and changed == {DZ.state} and times_proofread(after.root) > times_proofread(before.root)
        )
    return action is ReviewAction.OPEN and changed == {DZ.access} and is_open(after)


def _apply(batch: Batch, action: ReviewAction, ref: Ref, is_unseen: Callable[[Ref], bool]) -> Phrase | None:
    """Apply the action. If that is not possible, return the reason."""
    ledger = batch.ledger
    status, profile = ledger.status(ref), batch.model.profiles.get(ref.profile)
    if not (status and profile and (record := ledger.record(ref))):
        return _GONE
    if action is not ReviewAction.WITHDRAW and is_unseen(ref):
        return _CHANGED_SINCE_SEEN
    if action in _APPROVING_ACTIONS and any(map(is_unseen, authorities_in(record, ledger, batch.model))):
        return _NAME_CHANGED_SINCE_SEEN
    if action not in possible_actions(profile, record, is_waiting=status.is_waiting):
        return (
            HAS_WAITING_CHANGE
            if status.is_waiting and action is not ReviewAction.WITHDRAW
            else _WHY_NOT[action]
        )

    def put(path: str, code: str) -> None:
        batch.put(Record(ref, record.root.replacing({path: iri(code)})), for_review=status.is_waiting)
        approve_if_unchanged(batch, ref)

    match action:
        case ReviewAction.ADVANCE:
            put(DZ.state, next_step(profile, record) or ENTERED)
        case ReviewAction.OPEN:
            put(DZ.access, OPEN)
        case ReviewAction.WITHDRAW:
            put(DZ.access, RESTRICTED)
        case ReviewAction.APPROVE:
            batch.approve(ref)
        case ReviewAction.REJECT if approved := ledger.record(ref, published=True):
            batch.put(approved)
        case ReviewAction.REJECT:
            batch.delete(ref)
        case ReviewAction.SEND_BACK if times_proofread(record.root) and not status.is_waiting:
            put(DZ.state, ENTERED)
        case ReviewAction.SEND_BACK:
            batch.touch(ref)
    return None
