"""Load a row of a staff export into a record that has changed since, without undoing that change."""

import re

from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.ledger.batch import Batch
from kb.ledger.intake.composition import RecordComposer
from kb.ledger.intake.link_resolver import LinkResolver
from kb.ledger.ledger import Ledger, Revision
from kb.model.records.merging import Clash, merge_edits
from kb.model.records.record import Node, Record, Ref
from kb.model.records.rows import Row
from kb.model.records.transcription import record_to_row

# The batch's token tells this catalogue's revisions from another's. The letter keeps Excel from changing it.
_MARK = re.compile(r"r([0-9]{1,15})-[0-9a-f]{8}")
_LONGEST_QUOTE = 200


def revision_mark(ledger: Ledger, number: int) -> str:
    row = ledger.connection.execute(
        "SELECT token FROM revisions JOIN batches ON batches.id = batch WHERE revisions.id = ?", (number,)
    ).fetchone()
    return f"r{number}-{row[0][:8]}" if row else ""


def exported_revision(row: Row, ref: Ref, ledger: Ledger) -> Revision | None:
    """None if the row names none of this record, as when it was copied to make a new one."""
    found = _MARK.fullmatch(row.revision)
    revision = ledger.revision(int(found[1])) if found else None
    is_own = revision and revision.ref == ref and revision_mark(ledger, revision.id) == row.revision
    return revision if is_own else None


def merge_with_latest(
    row: Row, base: Record, edited: Node, latest: Record, batch: Batch, resolver: LinkResolver
) -> tuple[Node, list[Finding]]:
    """`edited` is the row laid over `base`. Return it merged with `latest`, and a violation per clash."""
    before, mine, theirs = (
        record_to_row(Record(base.ref, root), batch.model, batch.ledger.last_version).cells
        for root in (base.root, edited, latest.root)
    )
    merged, clashes = merge_edits(row.profile.fields, before, mine, theirs)
    changed = {field: cell for field, cell in merged.items() if cell != theirs.get(field)}
    root = RecordComposer(row, resolver).compose(row.profile.fields, changed, latest.root)
    who = batch.ledger.history(base.ref)[-1].who
    return root, [
        Finding(Severity.VIOLATION, _message(each, who), field=each.column.name) for each in clashes
    ]


def _message(clash: Clash, who: str) -> Phrase:
    theirs = "、".join(clash.texts)[:_LONGEST_QUOTE]
    return Phrase(
        f"You changed this, and so did {who or 'somebody'} after the file was exported"
        + (f": “{theirs}”. " if theirs else ". ")
        + "Export the record again and repeat your change. To overwrite theirs, empty the row's #revision.",
        f"您修改了這個欄位，而檔案匯出之後，{who or '有人'} 也修改了它"
        + (f"：「{theirs}」。" if theirs else "。")
        + "請重新匯出這筆紀錄再修改。若要覆寫對方的所有修改，請清空這一列的 #revision。",
    )
