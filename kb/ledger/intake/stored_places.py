"""Find the stored place that a chain of names means, however its division was spelled or nested."""

from kb.ledger.ledger import Ledger
from kb.model.records.identity import identity
from kb.model.records.record import Ref
from kb.values.official_divisions import TAIWAN, OfficialDivision, match_chain


def places_as_typed(ledger: Ledger, profile: str, chain: tuple[str, ...]) -> list[Ref]:
    """Those with exactly these names, or that once had them."""
    found: list[Ref] = _named(ledger, profile, chain[0], None)
    for name in chain[1:]:
        found = [ref for parent in found for ref in _named(ledger, profile, name, parent)]
    return found


def places_of_division(ledger: Ledger, profile: str, division: OfficialDivision) -> list[Ref]:
    """武定縣 may be stored under its prefecture, under its province, or alone.

    The fullest chain comes first.
    """
    parents = [ref for above in division.ancestors for ref in places_of_division(ledger, profile, above)]
    found = [
        ref
        for parent in parents
        for name in division.spellings
        for ref in _named(ledger, profile, name, parent)
    ]
    outermost = [(top,) for top in TAIWAN if division.code.startswith("TW")]
    for chain in ((*above, name) for above in ((), *outermost) for name in division.spellings):
        if match_chain(chain)[-1] == division:
            found += places_as_typed(ledger, profile, chain)
    return found


def _named(ledger: Ledger, profile: str, name: str, parent: Ref | None) -> list[Ref]:
    return ledger.identified(profile, identity([[name], [parent] if parent else []]))
