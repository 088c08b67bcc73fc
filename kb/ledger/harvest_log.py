"""What harvesters list: each work that has ever been public in a format, in the order of its last change.

It holds nothing that was never public, and every question to it is answered from an index.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from kb.ledger.ledger import Ledger, parse_ref
from kb.model.records.record import Ref

_ENTRIES = "SELECT id, record, format, at, deleted FROM harvest_log"
_PAST_ALL = 2**63 - 1


@dataclass(frozen=True, slots=True)
class HarvestEntry:
    id: int
    ref: Ref
    format: str
    at: str
    deleted: bool


@dataclass(frozen=True, slots=True)
class HarvestRange:
    """The entries of a format after an id, up to and including a time."""

    format: str
    profile: str | None
    after: int
    until: str | None


class HarvestLog:
    def __init__(self, ledger: Ledger) -> None:
        self._execute = ledger.connection.execute
        self._execute_many = ledger.connection.executemany

    def add(self, entries: Iterable[tuple[Ref, str, bool]], at: str) -> None:
        """Log that works changed. Each entry has a work, a format, and whether it is deleted in that."""
        self._execute_many(
            "REPLACE INTO harvest_log VALUES (NULL, ?, ?, ?, ?, ?)",
            ((str(ref), name, ref.profile, at, is_deleted) for ref, name, is_deleted in entries),
        )

    def touch(self, refs: Iterable[Ref], at: str) -> None:
        """Log that works changed in every format that they have."""
        entries = [entry for ref in refs for entry in self.entries_of(ref) if not entry.deleted]
        self.add(((entry.ref, entry.format, False) for entry in entries), at)

    def entries_of(self, ref: Ref) -> list[HarvestEntry]:
        return self._entries("record = ?", str(ref))

    def page(self, span: HarvestRange, size: int) -> list[HarvestEntry]:
        condition, values = self._within(span)
        return self._entries(f"{condition} ORDER BY id LIMIT ?", *values, size)

    def count(self, span: HarvestRange) -> int:
        condition, values = self._within(span)
        return int(self._execute(f"SELECT COUNT(*) FROM harvest_log WHERE {condition}", values).fetchone()[0])

    def last_before(self, time: str) -> int:
        """The id after which come the entries of this time and later."""
        sql = "SELECT id FROM harvest_log WHERE at < ? ORDER BY at DESC, id DESC LIMIT 1"
        return int(next(self._execute(sql, (time,)), [0])[0])

    def has_profile(self, profile: str) -> bool:
        return bool(self._entries("profile = ? LIMIT 1", profile))

    def latest_time(self) -> str:
        return str(self._execute("SELECT MAX(at) FROM harvest_log").fetchone()[0] or "")

    def _within(self, span: HarvestRange) -> tuple[str, tuple[str | int, ...]]:
        sql = "SELECT id FROM harvest_log WHERE at > ? ORDER BY at, id LIMIT 1"
        [end] = next(self._execute(sql, (span.until,)), [_PAST_ALL]) if span.until else [_PAST_ALL]
        condition, values = "format = ? AND id > ? AND id < ?", (span.format, span.after, end)
        return (
            (f"{condition} AND profile = ?", (*values, span.profile)) if span.profile else (condition, values)
        )

    def _entries(self, condition: str, *values: str | int) -> list[HarvestEntry]:
        rows = self._execute(f"{_ENTRIES} WHERE {condition}", values)
        return [
            HarvestEntry(number, parse_ref(name), kind, at, bool(gone))
            for number, name, kind, at, gone in rows
        ]
