"""Updates the copy in an outside store to match the public view. A push can be stopped and run again."""

import fcntl
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from kb.catalogue import Catalogue
from kb.core.errors import ConflictError
from kb.core.progress import Progress, no_progress
from kb.core.terms import DZ
from kb.ledger.ledger import Ledger, parse_ref
from kb.model.records.record import Ref
from kb.services.queries.outside_store import PushMark, RemoteCopy, vocabulary_lines
from kb.views.view import View
from sparql.errors import RemoteStoreError

RECORDS_AT_ONCE = 200


@dataclass(frozen=True, slots=True)
class PushResult:
    sent: int
    withdrawn: int


def push(
    catalogue: Catalogue, copy: RemoteCopy, *, afresh: bool = False, progress: Progress = no_progress
) -> PushResult:
    catalogue.require()
    with _push_lock(catalogue):
        view, ledger = catalogue.view(progress=progress), catalogue.ledger
        found = copy.mark()
        if found is None and not afresh and not copy.is_empty():
            raise ConflictError(
                f"The graph {copy.graph} holds statements that no push is known to have sent. "
                "Choose another graph, or replace them with --afresh."
            )
        done = PushMark.of(view, ledger, view.stamp.publications)
        if found == done and not afresh:
            return PushResult(0, 0)
        since = found.sent if found and not afresh and found.can_catch_up_to(view, ledger) else None
        # Until the push ends, the mark matches no view, so no query is answered from a partial copy.
        copy.set_mark(replace(done, sent=since))
        if since is None:
            _reset_graph(copy, view)
            copy.set_mark(replace(done, sent=0))
        changes = _changes(ledger, since or 0, done.target)
        withdrawn = [ref for _, ref in changes if since is not None and not view.has(ref)]
        for start in range(0, len(withdrawn), RECORDS_AT_ONCE):
            _remove(copy, view, withdrawn[start : start + RECORDS_AT_ONCE])
        kept = [(entry, ref) for entry, ref in changes if view.has(ref)]
        for start in range(0, len(kept), RECORDS_AT_ONCE):
            entries, refs = zip(*kept[start : start + RECORDS_AT_ONCE], strict=True)
            if since is not None:
                _remove(copy, view, refs)
            copy.store.add(copy.graph, [f"{triple} ." for ref in refs for triple in view.triples(ref)])
            if start + RECORDS_AT_ONCE < len(kept):
                copy.set_mark(replace(done, sent=entries[-1]))
            progress("Pushing records", start + len(refs), len(kept))
        _finish(copy, done)
        return PushResult(len(kept), len(withdrawn))


@contextmanager
def _push_lock(catalogue: Catalogue) -> Iterator[None]:
    with (catalogue.path / "push-lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ConflictError("Another push of this catalogue is running.") from None
        yield


def _reset_graph(copy: RemoteCopy, view: View) -> None:
    if not copy.is_empty():
        copy.store.update(f"CLEAR GRAPH <{copy.graph}>")
    copy.store.add(copy.graph, vocabulary_lines(view.model))


def _changes(ledger: Ledger, after: int, last: int) -> list[tuple[int, Ref]]:
    """Return each record that was published, changed or withdrawn, ordered by its last log entry."""
    rows = ledger.connection.execute(
        "SELECT MAX(id), record FROM publication_log WHERE id > ? AND id <= ? GROUP BY record ORDER BY 1",
        (after, last),
    )
    return [(entry, parse_ref(name)) for entry, name in rows]


def _remove(copy: RemoteCopy, view: View, refs: Sequence[Ref]) -> None:
    records = f"VALUES ?record {{ {' '.join(str(view.iri(ref)) for ref in refs)} }}"
    copy.store.update(
        " ;\n".join(
            f"DELETE {{ GRAPH <{copy.graph}> {{ {subject} ?p ?o }} }} "
            f"WHERE {{ {records} GRAPH <{copy.graph}> {{ {pattern} }} }}"
            for subject, pattern in (
                ("?part", f"?part <{DZ.inRecord}> ?record . ?part ?p ?o"),
                ("?record", "?record ?p ?o"),
            )
        )
    )


def _finish(copy: RemoteCopy, done: PushMark) -> None:
    copy.set_mark(done)
    if copy.mark() != done:
        raise RemoteStoreError(
            f"What was sent to {copy.store.address.update_url} does not show at "
            f"{copy.store.address.query_url}. Check that both URLs are of one store."
        )
