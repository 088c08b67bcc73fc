"""Commit a load that was checked on a staging copy, without overwriting what others saved meanwhile."""

from collections.abc import Callable
from dataclasses import replace

from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.core.terms import DZ
from kb.ledger.added_codes import added_codes
from kb.ledger.batch import Batch
from kb.ledger.changed_properties import Changes, Properties, changes_since
from kb.ledger.intake.report import Report
from kb.ledger.staging import StagingLedger
from kb.model.records.record import Ref
from kb.model.records.rows import Row, Rows

EnterRows = Callable[[Batch, Rows], Report]
"""Puts rows into a batch and checks them, like `load_rows`."""

_MOST_ROWS_TO_REDO = 200
_SAVE_KEPT = Phrase(
    "Somebody changed this field while the file was being loaded. Their value is kept. "
    "To replace it, load this row again.",
    "匯入期間有人修改了這個欄位，因此保留對方的內容。若要取代，請重新匯入這一列。",
)
_ROW_SKIPPED = Phrase(
    "Somebody created, deleted or merged this record while the file was being loaded, so the row is skipped. "
    "Look at the record, then load this row again if need be.",
    "匯入期間有人建立、刪除或合併了這筆紀錄，因此略過這一列。請先查看該紀錄，必要時再重新匯入這一列。",
)


def commit_staged(
    batch: Batch, staged: StagingLedger, rows: Rows, report: Report, enter: EnterRows
) -> Report | None:
    """Fill an empty batch from the staging copy. Return None if the load must be checked again instead.

    A row is entered again if its record, or a record that it is checked against, has changed meanwhile.
    """
    meanwhile = changes_since(batch.ledger, staged.base)
    loaded = changes_since(staged, staged.base).keys() & set(report.refs) if meanwhile else set()
    redone = loaded & _near(batch, staged, meanwhile)
    if len(redone) > _MOST_ROWS_TO_REDO or added_codes(staged).keys() - added_codes(batch.ledger).keys():
        return None
    staged.copy_into(batch, {*meanwhile, *redone})
    if not redone:
        return replace(report, batch=batch.number)
    again, warnings = [], []
    # A later row for the same record was rejected, so only the first counts.
    first_rows = dict(zip(reversed(report.refs), reversed(rows.rows), strict=True))
    for ref in sorted(redone):
        row, saved = first_rows[ref], meanwhile.get(ref, frozenset())
        if saved is None:
            warnings.append(Finding(Severity.WARNING, _ROW_SKIPPED, row.file, row.number, *ref))
        else:
            again.append(_without_saved_fields(row, ref, saved, batch, warnings))
    second = enter(batch, Rows(tuple(again)))
    if second.has_violations:
        return None
    changed = tuple(ref for ref in report.changed if ref not in redone or ref in second.changed)
    return replace(
        report,
        stored=len(changed),
        unchanged=report.unchanged + report.stored - len(changed),
        findings=tuple(dict.fromkeys((*report.findings, *warnings, *second.findings))),
        changed=changed,
        batch=batch.number,
    )


def _near(batch: Batch, staged: StagingLedger, meanwhile: Changes) -> set[Ref]:
    """These records, and the ones that validation reads together with them."""
    ledger, is_authority = batch.ledger, batch.model.is_authority
    # 40,000 rows may name one person. An edit of that person does not concern them; a merge or a move does.
    linkable = {
        ref
        for ref, properties in meanwhile.items()
        if not is_authority(ref.profile) or not ledger.has(ref) or DZ.within in (properties or ())
    }
    targets = {ref for ref in ledger.targets(meanwhile) if not is_authority(ref.profile)}
    same_values = staged.with_values(ledger.checked_values(meanwhile))
    return {*meanwhile, *targets, *staged.sources(linkable | targets), *same_values}


def _without_saved_fields(
    row: Row, ref: Ref, saved: Properties, batch: Batch, warnings: list[Finding]
) -> Row:
    profile, status = row.profile, batch.ledger.status(ref)
    paths = set(saved or ())
    if status and status.withheld and paths & {DZ.state, DZ.access}:
        paths |= {DZ.state, DZ.access}
    identifying = (*profile.key_fields, *profile.identity_fields)
    dropped = [field for field in row.cells if field.path in paths and field not in identifying]
    warnings += (
        Finding(Severity.WARNING, _SAVE_KEPT, row.file, row.number, *ref, field.column) for field in dropped
    )
    return replace(row, cells={field: cell for field, cell in row.cells.items() if field not in dropped})
