"""Record history: restoring a revision, deleting, undeleting, and undoing a whole change.

Each of these makes new revisions, so it can be undone too. None of them opens anything to the public.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from kb.catalogue import Catalogue
from kb.core.errors import ForbiddenError, NotFoundError
from kb.core.findings import Finding
from kb.core.phrases import Phrase
from kb.core.terms import DZ, ENTERED
from kb.ledger.batch import Batch
from kb.ledger.changes import change_numbered, revision_before
from kb.ledger.ledger import Ledger, Revision
from kb.ledger.notes import Note, notes_on
from kb.model.profiles.model import Model
from kb.model.records.record import Node, Record, Ref, iri
from kb.staff.accounts.roles import Role, User
from kb.staff.workflow.differences import Difference, differences
from kb.staff.workflow.permissions import CataloguerLimits, keep_restrictions
from kb.staff.workflow.proofreading import BulkOutcome
from kb.staff.workflow.reasons import RESTORED, UNDONE
from kb.staff.workflow.refusals import RefusedError, refusal, require_valid
from kb.staff.workflow.rewriting import replace_links
from kb.staff.workflow.saving import approve_if_unchanged, writing_as

_MAX_DEPENDANTS_NAMED = 20

_NO_SUCH = Phrase("There is no such record, revision or change.", "沒有這筆紀錄、版本或異動。")
_MERGED = Phrase("A merge cannot be undone. Split the record instead.", "合併後無法復原，請改用「拆分」。")
_IN_USE = Phrase(
    "It was not deleted, because other records link to it. Change or delete those first.",
    "還有其他紀錄連到這一筆，因此無法刪除。請先修改或刪除那些紀錄。",
)
_LINKS_HERE = Phrase("It links to the record.", "連到要刪除的紀錄。")
_IS_PUBLIC = Phrase(
    "Only a reviewer may delete this record: it is public or proofread, or goes with one that is.",
    "這筆紀錄已公開、已完成二校，或為這類紀錄所用，只有審核員可以刪除。",
)
_CHANGED_SINCE = Phrase("It has been changed since.", "這筆紀錄之後又有修改。")
_LINKED_SINCE = Phrase("Other records link to it now.", "現在已有其他紀錄連到這一筆。")
_NOT_WHOLE = Phrase(
    "Nothing was undone, because later work depends on some of these records.",
    "其中部分紀錄已有後續的修改或連結，因此沒有復原任何紀錄。",
)


@dataclass(frozen=True, slots=True)
class HistoryEvent:
    """A revision, a note, or both at once."""

    batch: int
    at: str
    who: str
    revision: Revision | None = None
    is_first: bool = False
    changes: tuple[Difference, ...] = ()
    note: Note | None = None


def events_of(
    ledger: Ledger, model: Model, ref: Ref, offset: int, limit: int
) -> tuple[int, list[HistoryEvent]]:
    """Return the total number of events and one page of them, newest first."""
    revisions = {each.batch: each for each in ledger.history(ref)}
    notes = {each.batch: each for each in notes_on(ledger, ref)}
    happened: dict[int, Revision | Note] = {**notes, **revisions}
    events = []
    for batch in sorted(happened, reverse=True)[offset : offset + limit]:
        event = HistoryEvent(batch, happened[batch].at, happened[batch].who, note=notes.get(batch))
        events.append(_with_revision(event, revisions[batch], ledger, model) if batch in revisions else event)
    return len(happened), events


def event_of(revision: Revision, ledger: Ledger, model: Model) -> HistoryEvent:
    return _with_revision(HistoryEvent(revision.batch, revision.at, revision.who), revision, ledger, model)


def _with_revision(event: HistoryEvent, revision: Revision, ledger: Ledger, model: Model) -> HistoryEvent:
    before = revision_before(ledger, revision)
    is_known = revision.record is not None and revision.ref.profile in model.profiles
    changes = (
        differences(before.record if before else None, revision.record, model, ledger) if is_known else ()
    )
    return replace(event, revision=revision, is_first=before is None, changes=changes)


def restore(catalogue: Catalogue, user: User, ref: Ref, revision: int, *, based_on: int) -> None:
    """Restore a revision. State and access do not change, but a deleted record returns restricted."""
    with writing_as(catalogue, user, RESTORED.format(revision), {ref: based_on}) as (batch, limits):
        ledger = batch.ledger
        wanted = ledger.revision(revision)
        if wanted is None or wanted.ref != ref or wanted.record is None:
            raise NotFoundError(_NO_SUCH)
        if ledger.redirect(ref):
            raise RefusedError(_MERGED)
        require_valid(
            batch, list(_put_older_revision(batch, limits, _restored(wanted.record, ledger, batch.model)))
        )


def preview_restore(older: Record, ledger: Ledger, model: Model) -> tuple[Difference, ...]:
    """Return the changes that restoring this older revision would make."""
    return differences(ledger.last_version(older.ref), _restored(older, ledger, model), model, ledger)


def _restored(older: Record, ledger: Ledger, model: Model) -> Record:
    last, fields = (ledger.last_version(older.ref) or older).root, model.profile(older.ref.profile).fields
    # Values read from an image file describe the current file, so they are not restored.
    untyped = (field.path for field in fields if not field.is_typed)
    kept = {path: last.all(path) for path in (DZ.state, DZ.access, *untyped)}
    return Record(older.ref, keep_restrictions(fields, last, older.root.replacing(kept)))


def delete(catalogue: Catalogue, user: User, ref: Ref, *, based_on: int, why: str = "") -> None:
    with writing_as(catalogue, user, why, {ref: based_on}) as (batch, limits):
        if not batch.ledger.has(ref):
            raise NotFoundError(_NO_SUCH)
        if limits and limits.needs_review(ref):
            raise ForbiddenError(_IS_PUBLIC)
        if dependants := batch.ledger.linking_records(ref, _MAX_DEPENDANTS_NAMED):
            raise RefusedError(_IN_USE, (refusal(each, _LINKS_HERE) for each in dependants))
        batch.delete(ref)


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


def _put_older_revision(batch: Batch, limits: CataloguerLimits | None, older: Record) -> Iterator[Finding]:
    ledger, ref = batch.ledger, older.ref
    current, status = ledger.record(ref), ledger.status(ref)
    root = keep_restrictions(
        batch.model.profile(ref.profile).fields, current.root if current else Node(), older.root
    )
    if limits and current is None:  # No reviewer chose this revision, so proofreading starts again.
        root = root.replacing({DZ.state: iri(ENTERED)})
    record = Record(ref, replace_links(root, ledger.redirect))
    if record != current:
        findings = limits.vet(current or ledger.last_version(ref), record) if limits else ()
        yield from (replace(each, profile=ref.profile, key=ref.key) for each in findings)
        batch.put(
            record, for_review=limits.needs_review(ref) if limits else bool(status and status.is_waiting)
        )
        approve_if_unchanged(batch, ref)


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
