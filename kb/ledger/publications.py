"""The log of when each record's public form appeared, changed or went. It outlives the views."""

from collections.abc import Mapping

from kb.ledger.batch import transaction
from kb.ledger.database import now
from kb.ledger.ledger import Ledger, ref_named
from kb.records.record import Ref


def note_publications(ledger: Ledger, digests: Mapping[Ref, str | None], *, complete: bool) -> int:
    """Log the forms that differ from the last logged, and return the number of the latest entry.

    A digest of None says that the record is not public. With `complete`, nor is any record left out.
    """
    execute = ledger.connection.execute
    with transaction(ledger):
        if complete:
            public = execute("SELECT record FROM publication_log WHERE latest AND digest IS NOT NULL")
            digests = {**{ref_named(name): None for (name,) in public}, **digests}
        at = now()
        for ref, digest in sorted(digests.items()):
            name = str(ref)
            last = execute(
                "SELECT id, digest FROM publication_log WHERE record = ? AND latest", (name,)
            ).fetchone()
            if digest != (last[1] if last else None):
                if last:
                    execute("UPDATE publication_log SET latest = 0 WHERE id = ?", (last[0],))
                execute("INSERT INTO publication_log VALUES (NULL, ?, ?, ?, 1)", (name, at, digest))
        [(latest,)] = execute("SELECT COALESCE(MAX(id), 0) FROM publication_log")
    return int(latest)
