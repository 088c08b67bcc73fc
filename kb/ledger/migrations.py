"""The ledger's formats, and the steps that bring an older catalogue up to the latest."""

import secrets
import sqlite3
from collections.abc import Callable
from pathlib import Path

from pyoxigraph import NamedNode, RdfFormat, Triple, serialize

from kb.core.default_settings import use_source_defaults
from kb.core.errors import ProfileError
from kb.core.terms import CODE
from kb.model.profiles.definitions import read_turtle

FORMAT = 2

_SCHEMA = Path(__file__).with_name("schema")

CleanUp = Callable[[], None]


def add_tables(connection: sqlite3.Connection, version: int) -> None:
    """Add the tables of every format after `version`, inside the caller's transaction."""
    for number in range(version + 1, FORMAT + 1):
        for statement in (_SCHEMA / f"{number}.sql").read_text("utf-8").split(";\n"):
            connection.execute(statement)
    connection.execute(f"PRAGMA user_version = {FORMAT}")


def migrate(connection: sqlite3.Connection, folder: Path) -> None:
    """Bring a catalogue up to `FORMAT`, whole or not at all. Several processes may try at once."""
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        [(version,)] = connection.execute("PRAGMA user_version")
        add_tables(connection, version)
        clean_ups = [step(connection, folder) for number, step in _STEPS if number > version]
    # Files are removed only after the commit, so a crash leaves their content twice rather than nowhere.
    for clean_up in filter(None, clean_ups):
        clean_up()


def _move_added_codes(connection: sqlite3.Connection, folder: Path) -> CleanUp | None:
    """Format 1 kept added codes in a file among the profiles. Anything else in that file stays there."""
    file = folder / "profiles" / "added-codes.ttl"
    try:
        triples, prefixes = read_turtle(file)
    except ProfileError:  # It is missing, or it is broken and is reported like any broken profile.
        return None
    codes: dict[str, list[Triple]] = {}
    others = []
    for triple in triples:
        if isinstance(triple.subject, NamedNode) and triple.subject.value.startswith(CODE["added-"]):
            codes.setdefault(triple.subject.value, []).append(triple)
        else:
            others.append(triple)
    [(batch,)] = connection.execute(
        "INSERT INTO batches VALUES (NULL, ?, strftime('%Y-%m-%dT%H:%M:%SZ'), '', ?) RETURNING id",
        (secrets.token_hex(8), f"Moved from profiles/{file.name}"),
    )
    for code, statements in codes.items():
        rdf = serialize(statements, format=RdfFormat.N_TRIPLES) or b""
        connection.execute("INSERT INTO codes VALUES (NULL, ?, ?, ?)", (code, batch, rdf.decode()))

    def clean_up() -> None:
        if others:
            draft = file.with_name(f".{file.name}")
            serialize(others, draft, RdfFormat.TURTLE, prefixes=prefixes)
            draft.replace(file)
        else:
            file.unlink(missing_ok=True)

    return clean_up


# Each step runs for catalogues older than its format. A new catalogue gets only the tables.
_STEPS: tuple[tuple[int, Callable[[sqlite3.Connection, Path], CleanUp | None]], ...] = (
    (2, _move_added_codes),
    # Format 1 had these defaults built in.
    (2, lambda _, folder: use_source_defaults(folder)),
)
