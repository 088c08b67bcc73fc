"""A private copy of the ledger. A long load writes there, and takes the writer's lock only to commit."""

import json
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from kb.core.workspaces import workspace
from kb.ledger.batch import Batch
from kb.ledger.ledger import Ledger
from kb.model.records.record import Ref

# :base and :last are the last batch and revision at the time of the copy. Later numbers are shifted past
# those that the real ledger has used meanwhile.
_COPY = """
INSERT INTO temp.copied SELECT DISTINCT record FROM staged.changed_properties
    WHERE batch > :base AND record NOT IN (SELECT value FROM json_each(:skipped));
INSERT INTO main.batches SELECT id + :batches, token, at, who, why FROM staged.batches WHERE id > :base + 1;
INSERT INTO main.revisions SELECT id + :revisions, record, batch + :batches, rdf FROM staged.revisions
    WHERE id > :last AND record IN temp.copied;
REPLACE INTO main.records SELECT record, head + (head > :last) * :revisions,
    published + (published > :last) * :revisions, deleted, withheld, changed + (changed > :base) * :batches
    FROM staged.records WHERE record IN temp.copied;
REPLACE INTO main.links SELECT * FROM staged.links WHERE source IN temp.copied;
DELETE FROM main.identities WHERE record IN temp.copied;
INSERT INTO main.identities SELECT * FROM staged.identities WHERE record IN temp.copied;
INSERT INTO main.notes SELECT record, batch + :batches, kind, text FROM staged.notes
    WHERE record IN temp.copied AND batch > :base;
INSERT INTO main.changed_properties SELECT batch + :batches, record, properties FROM staged.changed_properties
    WHERE batch > :base AND record IN temp.copied
"""


class StagingLedger(Ledger):
    def __init__(self, connection: sqlite3.Connection) -> None:
        super().__init__(connection)
        self.base = self.head()[0]
        """The last batch of the real ledger when it was copied."""
        self._last_revision = _last_revision(self)

    @contextmanager
    def attached_to(self, ledger: Ledger) -> Iterator[None]:
        """Surrounds the transaction in which `copy_into` is called."""
        ledger.connection.execute("ATTACH ? AS staged", (str(self.file),))
        try:
            yield
        finally:
            ledger.connection.execute("DETACH staged")

    def copy_into(self, batch: Batch, skipped: Collection[Ref]) -> None:
        """Copy what was written here into an empty batch. `skipped` has every record changed meanwhile."""
        values = {
            "base": self.base,
            "last": self._last_revision,
            "batches": batch.number - 1 - self.base,
            "revisions": _last_revision(batch.ledger) - self._last_revision,
            "skipped": json.dumps(list(map(str, skipped))),
        }
        execute = batch.ledger.connection.execute
        execute("CREATE TEMP TABLE copied (record TEXT PRIMARY KEY) WITHOUT ROWID")
        for statement in _COPY.split(";"):
            execute(statement, values)
        execute("DROP TABLE temp.copied")
        batch.keep()


@contextmanager
def staging_copy(ledger: Ledger) -> Iterator[StagingLedger]:
    with (
        workspace(ledger.file.parent, "staging-") as folder,
        closing(sqlite3.connect(Path(folder, "ledger.sqlite"), isolation_level=None)) as connection,
    ):
        connection.execute("PRAGMA synchronous = OFF")
        ledger.connection.backup(connection)
        connection.executescript("PRAGMA journal_mode = MEMORY; PRAGMA cache_size = -32000")
        yield StagingLedger(connection)


def _last_revision(ledger: Ledger) -> int:
    return int(ledger.connection.execute("SELECT COALESCE(MAX(id), 0) FROM main.revisions").fetchone()[0])
