"""Which properties of which records each batch changed."""

from collections import defaultdict

from kb.ledger.ledger import Ledger, parse_ref
from kb.model.records.record import Node, Record, Ref

Properties = frozenset[str] | None
"""The properties that changed, at any depth. None means all: the record was created or deleted."""

Changes = dict[Ref, Properties]


def differing_properties(before: Record | None, after: Record | None) -> Properties:
    if before is None or after is None:
        return frozenset() if before is after else None
    old, new = _values_by_property(before.root), _values_by_property(after.root)
    return frozenset(each for each in old.keys() | new.keys() if old.get(each) != new.get(each))


def _values_by_property(root: Node) -> dict[str, list[tuple[str, Node]]]:
    """Each value with its position, so that moving it to another entry counts as a change."""
    found: dict[str, list[tuple[str, Node]]] = defaultdict(list)
    nodes = [("", root)]
    for position, node in nodes:
        for predicate, values in node.statements.items():
            placed = [(f"{position} {predicate} {index}", value) for index, value in enumerate(values)]
            found[predicate] += placed
            nodes += placed
    return found


def combined(first: Properties, second: Properties) -> Properties:
    return None if first is None or second is None else first | second


def changes_since(ledger: Ledger, batch: int) -> Changes:
    """The records that later batches touched. One with no properties got only a note or a flag."""
    changes: Changes = {}
    sql = "SELECT record, properties FROM changed_properties WHERE batch > ?"
    for name, listed in ledger.connection.execute(sql, (batch,)):
        ref, properties = parse_ref(name), None if listed is None else frozenset(listed.split())
        changes[ref] = combined(changes.get(ref, frozenset()), properties)
    return changes
