"""Reading the ledger by batch: who changed which records, when and why."""

from dataclasses import dataclass

from kb.ledger.ledger import Ledger, Revision

_REVISES = "EXISTS (SELECT 1 FROM revisions WHERE batch = batches.id)"


@dataclass(frozen=True, slots=True)
class Change:
    """A batch that made revisions."""

    number: int
    at: str
    who: str
    why: str
    size: int


def recent_changes(
    ledger: Ledger, limit: int, *, before: int | None = None, who: str | None = None
) -> list[Change]:
    """Newest first."""
    return _changes(
        ledger,
        f"id < ? AND who = COALESCE(?, who) AND {_REVISES} ORDER BY id DESC LIMIT ?",
        before or ledger.head()[0] + 1,
        who,
        limit,
    )


def change_numbered(ledger: Ledger, number: int) -> Change | None:
    return next(iter(_changes(ledger, f"id = ? AND {_REVISES}", number)), None)


def batch_time(ledger: Ledger, number: int) -> str | None:
    row = ledger.connection.execute("SELECT at FROM batches WHERE id = ?", (number,)).fetchone()
    return str(row[0]) if row else None


def revisions_of(ledger: Ledger, change: Change, offset: int, limit: int) -> list[Revision]:
    rows = ledger.connection.execute(
        "SELECT id FROM revisions WHERE batch = ? ORDER BY id LIMIT ? OFFSET ?",
        (change.number, limit, offset),
    )
    return [revision for (number,) in rows.fetchall() if (revision := ledger.revision(number))]


def revision_before(ledger: Ledger, revision: Revision) -> Revision | None:
    row = ledger.connection.execute(
        "SELECT id FROM revisions WHERE record = ? AND batch < ? ORDER BY batch DESC LIMIT 1",
        (str(revision.ref), revision.batch),
    ).fetchone()
    return ledger.revision(row[0]) if row else None


def _changes(ledger: Ledger, clauses: str, *values: str | int | None) -> list[Change]:
    rows = ledger.connection.execute(
        "SELECT id, at, who, why, (SELECT COUNT(*) FROM revisions WHERE batch = batches.id) "
        f"FROM batches WHERE {clauses}",
        values,
    )
    return [Change(*row) for row in rows]
