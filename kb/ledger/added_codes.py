"""Reading the codes that admins added to the code tables. `Batch.put_code` writes them."""

from dataclasses import dataclass

from kb.ledger.ledger import Ledger


@dataclass(frozen=True, slots=True)
class CodeChange:
    code: str
    at: str
    who: str
    rdf: str | None
    """The code's statements, as N-Triples. None if it was removed."""


def added_codes(ledger: Ledger) -> dict[str, str]:
    """The N-Triples of each code that has been added and not removed, by IRI."""
    latest = dict(ledger.connection.execute("SELECT code, rdf FROM codes ORDER BY id").fetchall())
    return {code: rdf for code, rdf in latest.items() if rdf is not None}


def added_triples(ledger: Ledger) -> str:
    return "".join(added_codes(ledger).values())


def code_history(ledger: Ledger) -> list[CodeChange]:
    """Oldest first."""
    rows = ledger.connection.execute(
        "SELECT code, at, who, rdf FROM codes JOIN batches ON batches.id = batch ORDER BY codes.id"
    )
    return [CodeChange(*row) for row in rows]
