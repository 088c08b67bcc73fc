"""Undo a whole change, such as an import or a merge. Like a restore, an undo opens nothing to the public."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from kb.catalogue import Catalogue
from kb.core.errors import NotFoundError
from kb.core.findings import Finding
from kb.core.phrases import Phrase
from kb.ledger.batch import Batch, is_open
from kb.ledger.changes import Change, change_numbered, revision_before, revisions_of
from kb.ledger.ledger import Ledger, Revision
from kb.model.profiles.model import Model
from kb.model.records.record import Ref
from kb.staff.accounts.roles import Role, User
from kb.staff.workflow.authorities import unmerge
from kb.staff.workflow.history import IS_PUBLIC, as_restored, put_older_revision
from kb.staff.workflow.permissions import CataloguerLimits
from kb.staff.workflow.proofreading import BulkOutcome
from kb.staff.workflow.reasons import UNDONE
from kb.staff.workflow.refusals import RefusedError, refusal, require_valid
from kb.staff.workflow.saving import writing_as

_MOST_REVISIONS_READ = 500
_NO_SUCH = Phrase("There is no such change.", "沒有這次異動。")
_CHANGED_SINCE = Phrase("It has been changed since.", "這筆紀錄之後又有修改。")
_LINKED_SINCE = Phrase("Other records link to it now.", "現在已有其他紀錄連到這一筆。")
_NOT_WHOLE = Phrase(
    "Nothing was undone, because later work depends on some of these records.",
    "其中部分紀錄已有後續的修改或連結，因此沒有復原任何紀錄。",
)


@dataclass(frozen=True, slots=True)
class UndoOutcome(BulkOutcome):
    restored: int
    deleted: int
    deleted_names: int
    """The persons and places that the change had created. They are not counted in `deleted`."""
    waiting: int
    left_closed: int
    """The records that were open before the change, and that a reviewer must open again."""


def can_undo(change: Change, ledger: Ledger, model: Model) -> bool:
    """False if an undo is known to change nothing: it has been undone, or it only withdrew records."""

    def would_change(revision: Revision) -> bool:
        before, current = revision_before(ledger, revision), ledger.record(revision.ref)
        if current != revision.record:
            return False
        return not (before and before.record) or as_restored(before.record, ledger, model) != current

    revisions = revisions_of(ledger, change, 0, _MOST_REVISIONS_READ)
    return change.size > len(revisions) or any(map(would_change, revisions))


def undo(catalogue: Catalogue, user: User, number: int, *, partly: bool = False) -> UndoOutcome:
    """With `partly`, skip what later work depends on."""
    with writing_as(catalogue, user, UNDONE.format(number)) as (batch, limits):
        ledger = batch.ledger
        if (change := change_numbered(ledger, number)) is None:
            raise NotFoundError(_NO_SUCH)
        revisions = ledger.revisions_in(number)
        merged = [each.ref for each in revisions if _is_merge(each, ledger)]
        if change.who != user.name or merged:
            user.require(Role.REVIEWER)
        for ref in merged:
            unmerge(batch, ref)
        skipped: list[Finding] = []
        vetted: list[Finding] = []
        created: dict[Ref, bool] = {}
        left_closed = 0
        for revision in revisions:
            ref, before = revision.ref, revision_before(ledger, revision)
            if ledger.record(ref) != revision.record or ledger.redirect(ref):
                skipped.append(refusal(ref, _CHANGED_SINCE))
            elif before and before.record:
                vetted += put_older_revision(catalogue, batch, limits, before.record)
                left_closed += is_open(before.record) and not is_open(ledger.record(ref))
            elif limits and limits.needs_review(ref) and not batch.model.is_authority(ref.profile):
                skipped.append(refusal(ref, IS_PUBLIC))
            else:
                created[ref] = before is None
        skipped += _delete_created(batch, limits, created)
        if skipped and not partly:
            raise RefusedError(_NOT_WHOLE, skipped)
        require_valid(batch, vetted)
        statuses = {ref: status for ref in batch.changed if (status := ledger.status(ref))}
        gone = [ref for ref, status in statuses.items() if status.deleted]
        names = sum(batch.model.is_authority(ref.profile) for ref in gone)
        return UndoOutcome(
            done=tuple(statuses),
            refused=tuple(skipped),
            restored=len(statuses) - len(gone),
            deleted=len(gone) - names,
            deleted_names=names,
            waiting=sum(status.is_waiting for status in statuses.values()),
            left_closed=left_closed,
        )


def _is_merge(revision: Revision, ledger: Ledger) -> bool:
    status = ledger.status(revision.ref)
    return bool(status and status.head == revision.id and ledger.redirect(revision.ref))


def _delete_created(
    batch: Batch, limits: CataloguerLimits | None, created: Mapping[Ref, bool]
) -> Iterator[Finding]:
    """Delete created records that nothing links to. An authority in use stays, with no finding."""
    gone = {ref for ref in created if not (limits and limits.needs_review(ref))}
    for ref in gone:
        batch.delete(ref)
    to_check = set(gone)
    while needed := {ref for ref in to_check if batch.ledger.linking_records(ref, 1)}:
        for ref in sorted(needed):
            batch.revert(ref)
            if not batch.model.is_authority(ref.profile):
                yield refusal(ref, _LINKED_SINCE)
        gone -= needed
        to_check = batch.ledger.targets(needed, ever=True) & gone
    for ref in gone:
        if created[ref]:
            # It was not withdrawn on purpose, so the corrected file may be published again.
            batch.release(ref)
