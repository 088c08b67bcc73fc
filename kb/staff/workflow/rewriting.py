"""Change a record's published revision without approving the change that waits for review."""

from collections.abc import Callable, Iterable, Sequence

from kb.ledger.batch import Batch
from kb.model.records.record import Record, Ref
from kb.staff.workflow.restrictions import with_new_restrictions

Rewrite = Callable[[Record], Record]


def rewrite(batch: Batch, refs: Iterable[Ref], change: Rewrite) -> None:
    """Change both the published and the latest revision, so that a waiting change keeps waiting."""
    ledger = batch.ledger
    still_waiting = []
    for ref in refs:
        latest, approved = ledger.record(ref), ledger.record(ref, published=True)
        if latest is None:
            continue
        if approved and (new := change(approved)) != approved:
            batch.put(new)
            if latest != approved and change(latest) != new:
                still_waiting.append(change(latest))
        elif (new := change(latest)) != latest:
            batch.put(new, for_review=True)
    put_for_review(batch, still_waiting)


def put_for_review(batch: Batch, records: Sequence[Record]) -> None:
    """Store records for review in a second batch of the same transaction.

    A batch can hold only one revision of each record.
    """
    if records:
        sequel = batch.next_batch()
        for record in records:
            sequel.put(record, for_review=True)


def hide_at_once(batch: Batch) -> None:
    """Publish what the batch's changes hide. The rest of a change that needs review goes on waiting."""
    ledger, unreviewed = batch.ledger, []
    for ref in batch.changed:
        before, status = batch.status_before(ref), ledger.status(ref)
        if not (
            before and status and before.head != status.head and (before.is_waiting or status.is_waiting)
        ):
            continue
        revision, latest = ledger.revision(before.published), ledger.record(ref)
        if revision and (approved := revision.record) and latest:
            hidden = with_new_restrictions(approved, latest, batch.model)
            if hidden != approved:
                batch.put(hidden)
                unreviewed += [latest] if hidden != latest else []
    put_for_review(batch, unreviewed)
