"""Reading what staff said or decided about records."""

from dataclasses import dataclass
from enum import StrEnum

from kb.ledger.ledger import Ledger, parse_ref
from kb.model.records.record import Ref


class NoteKind(StrEnum):
    COMMENT = "comment"
    SENT_BACK = "sent-back"
    APPROVED = "approved"
    REJECTED = "rejected"
    DISTINCT = "distinct"
    """The text names an authority that is not the same as this one, however alike they look."""


@dataclass(frozen=True, slots=True)
class Note:
    ref: Ref
    batch: int
    at: str
    who: str
    kind: NoteKind
    text: str


def notes_on(ledger: Ledger, ref: Ref) -> list[Note]:
    """Oldest first."""
    return _notes(ledger, "WHERE record = ? ORDER BY batch", str(ref))


def notes_of_kind(ledger: Ledger, kind: NoteKind, limit: int = -1) -> list[Note]:
    """Newest first."""
    return _notes(ledger, "WHERE kind = ? ORDER BY batch DESC LIMIT ?", kind, limit)


def sent_back(ledger: Ledger, ref: Ref | None = None) -> list[Note]:
    """The last sending back of each record that nobody has changed or approved since. Newest first."""
    return _notes(
        ledger,
        f"WHERE kind IN (?1, ?2) {'AND record = ?4' if ref else ''} "
        "AND NOT EXISTS (SELECT 1 FROM revisions WHERE record = notes.record AND batch > notes.batch) "
        "AND NOT EXISTS (SELECT 1 FROM notes AS later WHERE record = notes.record AND batch > notes.batch "
        "AND kind IN (?1, ?2, ?3)) ORDER BY batch DESC",
        NoteKind.SENT_BACK,
        NoteKind.REJECTED,
        NoteKind.APPROVED,
        *([str(ref)] if ref else []),
    )


def _notes(ledger: Ledger, clauses: str, *values: str | int) -> list[Note]:
    rows = ledger.connection.execute(
        f"SELECT record, batch, at, who, kind, text FROM notes JOIN batches ON id = batch {clauses}", values
    )
    return [
        Note(parse_ref(name), batch, at, who, NoteKind(kind), text)
        for name, batch, at, who, kind, text in rows
    ]
