"""The log of when each record's public form appeared, changed or went. It outlives the views."""

from collections.abc import Mapping
from dataclasses import dataclass

from kb.core.terms import DZ
from kb.ledger.batch import transaction
from kb.ledger.database import now
from kb.ledger.harvest_log import HarvestLog
from kb.ledger.ledger import Ledger, parse_ref
from kb.model.profiles.model import Model
from kb.model.records.record import Ref


def was_ever_public(ledger: Ledger, ref: Ref) -> bool:
    rows = ledger.connection.execute("SELECT 1 FROM publication_log WHERE record = ? AND latest", (str(ref),))
    return rows.fetchone() is not None


@dataclass(frozen=True, slots=True)
class PublicVersion:
    digest: str
    formats: tuple[str, ...] = ()
    """Those in which it can be harvested."""


def log_publications(
    ledger: Ledger, model: Model, forms: Mapping[Ref, PublicVersion | None], *, complete: bool
) -> int:
    """Log the forms that differ from the last logged, and return the number of the latest entry.

    None says that the record is not public. With `complete`, nor is any record left out.
    """
    execute, harvests = ledger.connection.execute, HarvestLog(ledger)
    with transaction(ledger):
        if complete:
            public = execute("SELECT record FROM publication_log WHERE latest AND digest IS NOT NULL")
            forms = {**{parse_ref(name): None for (name,) in public}, **forms}
        # The clock may have been set back, and harvesters count on the order.
        at = max(now(), harvests.latest_time())
        changed = {ref for ref in sorted(forms) if _note(ledger, ref, forms[ref], at)}
        # A work's exports point to its images, so it changes with them.
        images = {name for name, profile in model.profiles.items() if DZ.Image in profile.classes}
        changed |= ledger.targets(
            (ref for ref in changed if ref.profile in images), [DZ.belongsTo], ever=True
        )
        for ref in sorted(forms):
            form = forms[ref]
            harvests.note(ref, form.formats if form else (), at, is_changed=ref in changed)
    return last_publication(ledger)


def _note(ledger: Ledger, ref: Ref, form: PublicVersion | None, at: str) -> bool:
    execute, name, digest = ledger.connection.execute, str(ref), form.digest if form else None
    last = execute("SELECT id, digest FROM publication_log WHERE record = ? AND latest", (name,)).fetchone()
    if digest == (last[1] if last else None):
        return False
    if last:
        execute("UPDATE publication_log SET latest = 0 WHERE id = ?", (last[0],))
    execute("INSERT INTO publication_log VALUES (NULL, ?, ?, ?, 1)", (name, at, digest))
    return True


def last_publication(ledger: Ledger) -> int:
    return int(ledger.connection.execute("SELECT COALESCE(MAX(id), 0) FROM publication_log").fetchone()[0])


def publication_time(ledger: Ledger, entry: int) -> str | None:
    row = ledger.connection.execute("SELECT at FROM publication_log WHERE id = ?", (entry,)).fetchone()
    return str(row[0]) if row else None


def next_batch_time(ledger: Ledger, batch: int) -> str | None:
    """When the first batch after this one began."""
    row = ledger.connection.execute(
        "SELECT at FROM batches WHERE id > ? ORDER BY id LIMIT 1", (batch,)
    ).fetchone()
    return str(row[0]) if row else None
