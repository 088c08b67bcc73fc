"""Undo a whole change, such as an import."""

from collections.abc import Iterator, Mapping

from kb.catalogue import Catalogue
from kb.core.errors import NotFoundError
from kb.core.findings import Finding
from kb.core.phrases import Phrase
from kb.ledger.batch import Batch
from kb.ledger.changes import change_numbered, revision_before
from kb.model.records.record import Ref
from kb.staff.accounts.roles import Role, User
from kb.staff.workflow.history import _IS_PUBLIC, _MERGED, _NO_SUCH, _put_older_revision
from kb.staff.workflow.permissions import CataloguerLimits
from kb.staff.workflow.proofreading import BulkOutcome
from kb.staff.workflow.reasons import UNDONE
from kb.staff.workflow.refusals import RefusedError, refusal, require_valid
from kb.staff.workflow.saving import writing_as

_CHANGED_SINCE = Phrase("It has been changed since.", "這筆紀錄之後又有修改。")
_LINKED_SINCE = Phrase("Other records link to it now.", "現在已有其他紀錄連到這一筆。")
_NOT_WHOLE = Phrase(
    "Nothing was undone, because later work depends on some of these records.",
    "其中部分紀錄已有後續的修改或連結，因此沒有復原任何紀錄。",
)


def undo(catalogue: Catalogue, user: User, number: int, *, partly: bool = False) -> BulkOutcome:
    """Undo a whole change, such as an import. With `partly`, skip what later work depends on."""
    with writing_as(catalogue, user, UNDONE.format(number)) as (batch, limits):
        ledger = batch.ledger
        if (change := change_numbered(ledger, number)) is None:
            raise NotFoundError(_NO_SUCH)
        if change.who != user.name:
            user.require(Role.REVIEWER)
        skipped: list[Finding] = []
        vetted: list[Finding] = []
        created: dict[Ref, bool] = {}
        for revision in ledger.revisions_in(number):
            ref, before = revision.ref, revision_before(ledger, revision)
            if revision.record is None and ledger.redirect(ref):
                raise RefusedError(_MERGED)
            if ledger.record(ref) != revision.record:
                skipped.append(refusal(ref, _CHANGED_SINCE))
            elif before and before.record:
                vetted += _put_older_revision(batch, limits, before.record)
            elif limits and limits.needs_review(ref) and not batch.model.is_authority(ref.profile):
                skipped.append(refusal(ref, _IS_PUBLIC))
            else:
                created[ref] = before is None
        skipped += _delete_created(batch, limits, created)
        if skipped and not partly:
            raise RefusedError(_NOT_WHOLE, skipped)
        require_valid(batch, vetted)
        return BulkOutcome(tuple(batch.changed), tuple(skipped))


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
