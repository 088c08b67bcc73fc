"""Tell persons of the same name apart by the life dates or the dynasty written with the name."""

from collections.abc import Iterator

from kb.core.terms import DZ
from kb.ledger.ledger import Ledger
from kb.model.records.record import Node, Ref
from kb.values.lifetimes import Lifetime, read_lifetime

_MOST_RECORDS_READ = 50


class KnownLifetimes:
    """What a person's own record, and the records that name the person, say of when they lived."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._known: dict[Ref, set[Lifetime]] = {}

    def may_be(self, person: Ref, lifetime: Lifetime) -> bool:
        """True if it agrees with something that is known, or if nothing is."""
        known = self._of(person)
        return not (lifetime and known) or not all(lifetime.disagrees_with(each) for each in known)

    def add(self, person: Ref, lifetime: Lifetime) -> None:
        if lifetime:
            self._of(person).add(lifetime)

    def _of(self, person: Ref) -> set[Lifetime]:
        if person not in self._known:
            self._known[person] = set(filter(None, self._read(person)))
        return self._known[person]

    def _read(self, person: Ref) -> Iterator[Lifetime]:
        if own := self._ledger.record(person):
            years = (own.root.at((path, DZ.firstYear)) for path in (DZ.birthDate, DZ.deathDate))
            born, died = (next((int(year.value) for year in each), None) for each in years)
            yield Lifetime(born, died)
        for ref in self._ledger.linking_records(person, _MOST_RECORDS_READ):
            if record := self._ledger.record(ref):
                yield from _mentions(record.root, person)


def _mentions(node: Node, person: Ref) -> Iterator[Lifetime]:
    for values in node.statements.values():
        for value in values:
            if value.ref == person:
                yield read_lifetime(value.get(DZ.lifeDates), value.get(DZ.dynasty))
            elif value.term is None:
                yield from _mentions(value, person)
