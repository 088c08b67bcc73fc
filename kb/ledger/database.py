"""The ledger's SQLite file: opening it, its format version, and its failures in plain words."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from kb.core.durability import SQLITE_SYNC, move_into_place
from kb.core.errors import CatalogueError
from kb.ledger.migrations import FORMAT, add_tables, migrate

APPLICATION_ID = 0x445A4C47  # "DZLG"

_BUSY_SECONDS = 30


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def connect(path: Path | None) -> sqlite3.Connection:
    """Open a ledger, and migrate it if its format is older. With no path, open an empty one in memory."""
    with plain_errors(path):
        address = f"{path.absolute().as_uri()}?mode=rw" if path else "file::memory:"
        connection = sqlite3.connect(address, _BUSY_SECONDS, isolation_level=None, uri=True)
        if path is None:
            _lay_out(connection)
        [(application, version)] = connection.execute(
            "SELECT * FROM pragma_application_id, pragma_user_version"
        )
        if application != APPLICATION_ID:
            raise CatalogueError(f"{path} is not a ledger, or has been emptied. Restore it from a backup.")
        if version > FORMAT:
            raise CatalogueError(
                f"{path} is in format {version}, and this Dianzang reads up to format {FORMAT}. "
                "Upgrade Dianzang. Nothing was changed."
            )
        connection.executescript(
            f"{SQLITE_SYNC}; PRAGMA cache_size = -32000; PRAGMA journal_size_limit = 16000000"
        )
        if path and version < FORMAT:
            migrate(connection, path.parent)
        return connection


def create(path: Path) -> None:
    """Make an empty ledger, whole or not at all."""
    draft = path.with_suffix(".new")
    with plain_errors(path):
        for leftover in path.parent.glob(f"{draft.name}*"):
            leftover.unlink()
        connection = sqlite3.connect(draft, isolation_level=None)
        try:
            _lay_out(connection)
            connection.execute("PRAGMA journal_mode = WAL")
        finally:
            connection.close()
        move_into_place(draft, path)


def _lay_out(connection: sqlite3.Connection) -> None:
    connection.execute("BEGIN")
    add_tables(connection, 0)
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.commit()


@contextmanager
def plain_errors(path: Path | None) -> Iterator[None]:
    """Turn a failure of the disk or of SQLite into a message that says what to do."""
    try:
        yield
    except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
        raise
    except sqlite3.OperationalError as error:
        raise CatalogueError(
            f"The catalogue {path} cannot be used: {error}. Check that its disk has room and that you may "
            "write to its folder."
        ) from error
    except sqlite3.DatabaseError as error:
        raise CatalogueError(
            f"The catalogue {path} is damaged: {error}. Restore it from a backup."
        ) from error
    except OSError as error:
        raise CatalogueError(
            f"The catalogue {path} cannot be used: {error.strerror or error}. Check that its disk has room "
            "and that you may write to its folder."
        ) from error
