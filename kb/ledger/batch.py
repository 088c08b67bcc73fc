"""Writing the ledger: changes that are stored together, or not at all."""

import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import reduce

from kb.core.terms import DZ, OPEN
from kb.ledger.changed_properties import Properties, combined, differing_properties
from kb.ledger.database import now
from kb.ledger.ledger import Ledger, RecordStatus
from kb.ledger.notes import NoteKind
from kb.model.profiles.fields import FieldKind
from kb.model.profiles.model import Model
from kb.model.records.identity import identities_of, normalize_key
from kb.model.records.rdf import prefixed_name, statements, turtle
from kb.model.records.record import Record, Ref


def is_open(record: Record | None) -> bool:
    return record is not None and [value.value for value in record.root.all(DZ.access)] == [OPEN]


@contextmanager
def transaction(ledger: Ledger) -> Iterator[None]:
    ledger.connection.execute("BEGIN IMMEDIATE")
    try:
        yield
        ledger.connection.commit()
    except BaseException:
        ledger.connection.rollback()
        raise


class Batch:
    """Changes inside an open transaction. `ledger` already shows them; nobody else sees them yet."""

    def __init__(self, ledger: Ledger, model: Model, who: str, why: str) -> None:
        self.ledger = ledger
        self.model = model
        self._who, self._why = who, why
        self._execute = ledger.connection.execute
        self.number = ledger.head()[0] + 1
        self._execute(
            "INSERT INTO batches VALUES (?, ?, ?, ?, ?)", (self.number, secrets.token_hex(8), now(), who, why)
        )
        self._before: dict[Ref, RecordStatus | None] = {}
        self._former_identities: dict[Ref, list[tuple[str, str, str]]] = {}
        self._properties: dict[Ref, Properties] = {}
        self._has_other_changes = self._is_abandoned = False

    @property
    def changed(self) -> list[Ref]:
        return list(self._before)

    @property
    def is_kept(self) -> bool:
        return (bool(self._before) or self._has_other_changes) and not self._is_abandoned

    def status_before(self, ref: Ref) -> RecordStatus | None:
        """How a record stood when this batch began."""
        return self._before[ref] if ref in self._before else self.ledger.status(ref)

    def next_batch(self) -> "Batch":
        """A further batch in the same transaction, for a second revision of a record."""
        return Batch(self.ledger, self.model, self._who, self._why)

    def changed_properties(self, refs: Iterable[Ref]) -> Properties:
        """The properties that this batch has changed in any of these. None if it left one untouched."""
        nothing: Properties = frozenset()
        return reduce(combined, (self._properties.get(ref) for ref in refs), nothing)

    def keep(self) -> None:
        """Store this batch even if `changed` is empty."""
        self._has_other_changes = True

    def abandon(self) -> None:
        """Store nothing of this batch."""
        self._is_abandoned = True

    def put(self, record: Record, *, for_review: bool = False) -> None:
        """Add a revision. With `for_review`, publication goes on reading the one that it read before."""
        self._revise(record.ref, record, for_review)

    def delete(self, ref: Ref) -> None:
        self._revise(ref, None, for_review=False)

    def approve(self, ref: Ref) -> None:
        """Let publication read the latest revision."""
        self.touch(ref)
        self._log_change(ref, self.ledger.record(ref, published=True), self.ledger.record(ref))
        self._execute(
            "UPDATE records SET published = head, changed = ? WHERE record = ?", (self.number, str(ref))
        )

    def withhold(self, ref: Ref) -> None:
        """Note that a record is restricted on purpose."""
        self.touch(ref)
        self._execute("UPDATE records SET withheld = 1 WHERE record = ?", (str(ref),))

    def release(self, ref: Ref) -> None:
        """Forget that a record was restricted on purpose."""
        self.touch(ref)
        self._execute("UPDATE records SET withheld = 0 WHERE record = ?", (str(ref),))

    def note(self, ref: Ref, kind: NoteKind, text: str = "") -> None:
        self.touch(ref)
        self._execute("INSERT INTO notes VALUES (?, ?, ?, ?)", (str(ref), self.number, kind, text))

    def share_names(self, ref: Ref, namesake: Ref) -> None:
        """Let all that finds one authority find another too."""
        self.touch(namesake)
        self._execute(
            "INSERT OR IGNORE INTO identities SELECT profile, identity, ? FROM identities WHERE record = ?",
            (str(namesake), str(ref)),
        )

    def redirect(self, ref: Ref, target: Ref) -> None:
        """Delete a record, and let its IRI and its names lead to another for good."""
        names = {"old": str(ref), "new": str(target)}
        self._execute("UPDATE OR REPLACE identities SET record = :new WHERE record = :old", names)
        # The former names of the places inside it are now names under the target.
        self._execute(
            "UPDATE OR IGNORE identities "
            "SET identity = replace(identity, json_quote(:old), json_quote(:new)) "
            "WHERE record IN (SELECT source FROM links WHERE target = :old)",
            names,
        )
        self._execute("UPDATE redirects SET target = :new WHERE target = :old", names)
        self._execute("INSERT OR REPLACE INTO redirects VALUES (:old, :new)", names)
        self.delete(ref)

    def undo_redirect(
        self, ref: Ref, earlier: Iterable[Ref], names: Iterable[str], kept: Iterable[str]
    ) -> None:
        """Undo `redirect`. `earlier` are the records that led to this one before.

        It gets `names` back. The target loses them, except those in `kept`.
        """
        values = {"old": str(ref), "new": str(self.ledger.redirect(ref)), "profile": ref.profile}
        self._execute("DELETE FROM redirects WHERE record = :old", values)
        for each in earlier:
            self._execute("UPDATE redirects SET target = ? WHERE record = ?", (str(ref), str(each)))
        for name in set(names):
            self._execute(
                "INSERT OR IGNORE INTO identities VALUES (:profile, :name, :old)", values | {"name": name}
            )
        for name in set(names) - set(kept):
            self._execute(
                "DELETE FROM identities WHERE identity = :name AND record = :new", values | {"name": name}
            )
        self._execute(
            "UPDATE OR IGNORE identities "
            "SET identity = replace(identity, json_quote(:new), json_quote(:old)) "
            "WHERE record IN (SELECT source FROM links WHERE target = :old AND predicate = 'dz:within')",
            values,
        )

    def put_code(self, code: str, rdf: str | None) -> None:
        """Add a code, given its statements as N-Triples, or remove it, given None."""
        self._execute("INSERT INTO codes VALUES (NULL, ?, ?, ?)", (code, self.number, rdf))
        self.keep()

    def revert(self, ref: Ref) -> None:
        """Leave one record as it was before this batch."""
        if ref not in self._before:
            return
        before, name = self._before.pop(ref), str(ref)
        self._execute("DELETE FROM revisions WHERE record = ? AND batch = ?", (name, self.number))
        self._execute("DELETE FROM changed_properties WHERE batch = ? AND record = ?", (self.number, name))
        del self._properties[ref]
        self._execute("DELETE FROM identities WHERE record = ?", (name,))
        self.ledger.connection.executemany(
            "INSERT INTO identities VALUES (?, ?, ?)", self._former_identities.pop(ref, [])
        )
        if before is None:
            self._execute("DELETE FROM records WHERE record = ?", (name,))
            self._execute("DELETE FROM links WHERE source = ?", (name,))
        else:
            self._set_status(ref, before)
            self._link(ref, self.ledger.record(ref), is_new=False)

    def touch(self, ref: Ref) -> RecordStatus | None:
        """Count a record among the changed, and remember how it stood."""
        status = self.ledger.status(ref)
        if ref not in self._before:
            self._before[ref] = status
            self._log_properties(ref, frozenset() if status else None)
            if status:
                rows = self._execute("SELECT * FROM identities WHERE record = ?", (str(ref),))
                self._former_identities[ref] = rows.fetchall()
        return status

    def _revise(self, ref: Ref, record: Record | None, for_review: bool) -> None:
        status = self.touch(ref)
        approved = self.ledger.record(ref, published=True) if status else None
        was_open = is_open(approved)
        if status:
            self._log_change(ref, self.ledger.record(ref), record)
        [(head,)] = self._execute(
            "INSERT INTO revisions (record, batch, rdf) VALUES (?, ?, ?) "
            "ON CONFLICT (record, batch) DO UPDATE SET rdf = excluded.rdf RETURNING id",
            (str(ref), self.number, record and turtle(statements(record))),
        )
        is_withdrawn = was_open and not is_open(record)
        # A withdrawal never waits.
        published = status.published if status and for_review and not is_withdrawn else head
        withheld = is_withdrawn or (status is not None and status.withheld and not is_open(record))
        if status and status.is_waiting and published == head:
            self._log_change(ref, approved, record)
        self._set_status(ref, RecordStatus(head, published, record is None, withheld))
        self._link(ref, record, is_new=status is None)
        self._identify(ref, record, is_new=status is None)

    def _log_change(self, ref: Ref, before: Record | None, after: Record | None) -> None:
        self._log_properties(ref, combined(self._properties[ref], differing_properties(before, after)))

    def _log_properties(self, ref: Ref, properties: Properties) -> None:
        self._properties[ref] = properties
        listed = None if properties is None else " ".join(sorted(properties))
        self._execute("REPLACE INTO changed_properties VALUES (?, ?, ?)", (self.number, str(ref), listed))

    def _set_status(self, ref: Ref, status: RecordStatus) -> None:
        self._execute(
            "INSERT OR REPLACE INTO records VALUES (?, ?, ?, ?, ?, ?)", (str(ref), *status, self.number)
        )

    def _link(self, ref: Ref, record: Record | None, *, is_new: bool) -> None:
        name = str(ref)
        if not is_new:
            self._execute("UPDATE links SET current = 0 WHERE source = ?", (name,))
        if record is None:
            return
        links = {(predicate, str(target)) for predicate, target in record.root.links()}
        for field in self.model.profile(ref.profile).fields:
            if field.check_duplicates and field.kind is FieldKind.TEXT:
                links.update(
                    (field.path, f"={normalize_key(v.value).casefold()}") for v in record.root.all(field.path)
                )
        self.ledger.connection.executemany(
            "INSERT OR REPLACE INTO links VALUES (?, ?, ?, 1)",
            [(name, prefixed_name(predicate), target) for predicate, target in links],
        )

    def _identify(self, ref: Ref, record: Record | None, *, is_new: bool) -> None:
        if not is_new and (record is None or not self.model.is_authority(ref.profile)):
            self._execute("DELETE FROM identities WHERE record = ?", (str(ref),))
        for identity in identities_of(self.model.profile(ref.profile), record.root) if record else ():
            self._execute(
                "INSERT OR IGNORE INTO identities VALUES (?, ?, ?)", (ref.profile, identity, str(ref))
            )
