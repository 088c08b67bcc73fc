"""Replace values throughout records, as a merge or a new code demands."""

from collections.abc import Callable, Iterable, Sequence

from kb.ledger.batch import Batch
from kb.model.records.record import Node, Record, Ref

Rewrite = Callable[[Record], Record]


def relinked(node: Node, moved: Callable[[Ref], Ref | None]) -> Node:
    """With each link that `moved` knows led elsewhere. What the record says of the link stays."""
    said = {}
    for predicate, values in node.statements.items():
        kept: list[Node] = []
        for value in values:
            new = relinked(value, moved)
            # Two links that have become one are said once.
            if not (new.ref and new in kept and values.count(value) == 1):
                kept.append(new)
        said[predicate] = tuple(kept)
    return Node((node.ref and moved(node.ref)) or node.term, said)


def rewrite(batch: Batch, refs: Iterable[Ref], change: Rewrite) -> None:
    """Change both the published and the latest revision of each, so that a waiting change still waits."""
    ledger = batch.ledger
    still_waiting = []
    for ref in refs:
        latest, approved = ledger.record(ref), ledger.record(ref, published=True)
        if latest is None:
            continue
        if approved and (new := change(approved)) != approved:
            batch.put(new)
            if latest != approved and change(latest) != new:
                still_waiting.append(change(latest))
        elif (new := change(latest)) != latest:
            batch.put(new, for_review=True)
    put_waiting(batch, still_waiting)


def put_waiting(batch: Batch, records: Sequence[Record]) -> None:
    """A batch holds one revision of a record, so these follow in a second, in the same transaction."""
    if records:
        sequel = batch.sequel()
        for record in records:
            sequel.put(record, for_review=True)
