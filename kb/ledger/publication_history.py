"""Reading the log of publications. Each question takes `until`, the last entry that a view has seen."""

from collections.abc import Iterator
from dataclasses import dataclass

from kb.ledger.ledger import Ledger, parse_ref
from kb.model.records.record import Ref

_ENTRIES = """
    SELECT id, record, at, digest IS NOT NULL, (
        SELECT digest IS NOT NULL FROM publication_log WHERE record = log.record AND id < log.id
        ORDER BY id DESC LIMIT 1
    ) FROM publication_log AS log
"""


@dataclass(frozen=True, slots=True)
class PublicationEntry:
    id: int
    ref: Ref
    at: str
    is_public: bool
    was_public: bool


def entries_between(ledger: Ledger, after: int, until: int) -> list[PublicationEntry]:
    return list(_entries(ledger, "id > ? AND id <= ? ORDER BY id", after, until))


def last_entry_of(ledger: Ledger, ref: Ref, until: int) -> PublicationEntry | None:
    return next(_entries(ledger, "record = ? AND id <= ? ORDER BY id DESC LIMIT 1", str(ref), until), None)


def last_id_of_profile(ledger: Ledger, profile: str, until: int) -> int:
    sql = "SELECT COALESCE(MAX(id), 0) FROM publication_log WHERE record > ? AND record < ? AND +id <= ?"
    return int(ledger.connection.execute(sql, (f"{profile}/", f"{profile}0", until)).fetchone()[0])


def _entries(ledger: Ledger, condition: str, *values: str | int) -> Iterator[PublicationEntry]:
    rows = ledger.connection.execute(f"{_ENTRIES} WHERE {condition}", values).fetchall()
    return (
        PublicationEntry(number, parse_ref(name), at, bool(now), bool(before))
        for number, name, at, now, before in rows
    )
