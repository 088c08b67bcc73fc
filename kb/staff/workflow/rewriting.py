"""Replace values in many records, after a merge or when a code is added."""

from collections.abc import Callable, Iterable, Sequence

from kb.ledger.batch import Batch
from kb.model.records.record import Node, Record, Ref

Rewrite = Callable[[Record], Record]


def replace_links(node: Node, moved: Callable[[Ref], Ref | None]) -> Node:
    """Return the node with its links redirected by `moved`. Statements about a link are kept."""
    statements = {}
    for predicate, values in node.statements.items():
        kept: list[Node] = []
        for value in values:
            new = replace_links(value, moved)
            # If two links now have the same target, keep only one.
            if not (new.ref and new in kept and values.count(value) == 1):
                kept.append(new)
        statements[predicate] = tuple(kept)
    return Node((node.ref and moved(node.ref)) or node.term, statements)


def rewrite(batch: Batch, refs: Iterable[Ref], change: Rewrite) -> None:
    """Change both the published and the latest revision, so that a waiting change keeps waiting."""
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
    put_for_review(batch, still_waiting)


def put_for_review(batch: Batch, records: Sequence[Record]) -> None:
    """Store records for review in a second batch of the same transaction.

    A batch can hold only one revision of each record.
    """
    if records:
        sequel = batch.next_batch()
        for record in records:
            sequel.put(record, for_review=True)
