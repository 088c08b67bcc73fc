"""The SQLite file of accounts. It is separate from the ledger, so a login never waits for an import."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from kb.core.durability import SQLITE_SYNC
from kb.ledger.database import plain_errors

FILE_NAME = "accounts.sqlite"

_SCHEMA = Path(__file__).with_name("schema.sql")
# Each version has only added tables, so running the schema again is the whole migration.
_VERSION = 2
_BUSY_SECONDS = 10


@contextmanager
def open_accounts(folder: Path) -> Iterator[sqlite3.Connection]:
    """Yield a connection that commits if the block raises no error. Only its owner can read the file."""
    path = folder / FILE_NAME
    with plain_errors(path):
        # Closing any descriptor of the file would drop the locks that SQLite holds in this process.
        if not path.exists():
            os.close(os.open(path, os.O_CREAT | os.O_RDWR, 0o600))
        with closing(sqlite3.connect(path, _BUSY_SECONDS)) as connection:
            connection.executescript(f"PRAGMA foreign_keys = ON; {SQLITE_SYNC}")
            if connection.execute("PRAGMA user_version").fetchone() < (_VERSION,):
                schema = _SCHEMA.read_text(encoding="utf-8")
                connection.executescript(
                    f"BEGIN IMMEDIATE; {schema} PRAGMA user_version = {_VERSION}; COMMIT"
                )
            with connection:
                yield connection
