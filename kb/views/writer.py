"""Writing one view's files, in a snapshot that no reader has yet."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pyoxigraph import NamedNode, RdfFormat, Store, serialize

from kb.core.terms import DZ
from kb.ledger.audience import Audience
from kb.model.records.rdf import PROLOGUE
from kb.model.records.record import Record, Ref
from kb.views import texts
from kb.views.graph import GRAPH, Graph
from kb.views.index.schema import FOLDER
from kb.views.index.writer import IndexWriter

# Bytes of Turtle. The bulk loader's memory grows with what it is given at once, and after every fourth load
# the store rewrites all that it holds.
_LARGEST_LOAD = 18_000_000
_IN_RECORD = NamedNode(DZ.inRecord)


class ViewWriter:
    def __init__(self, folder: Path, audience: Audience, base_url: str) -> None:
        self._folder = folder
        self._is_new = not folder.exists()
        folder.mkdir(exist_ok=True)
        self.graph = Graph(Store(folder / GRAPH), base_url)
        self._index = IndexWriter(folder / FOLDER, audience)
        self._texts = texts.TextWriter(folder / texts.FOLDER)
        self._added: list[bytes] = []
        self._size = 0
        self._written: set[Ref] = set()
        if self._is_new:
            model = audience.model
            vocabulary = serialize([*model.ontology_triples, *model.code_triples], format=RdfFormat.N_TRIPLES)
            self._added.append(vocabulary or b"")

    def add(self, record: Record, turtle: bytes) -> None:
        """It shows in `graph` after the next flush."""
        self._written.add(record.ref)
        self._index.add(record)
        self._texts.add(record.ref, turtle)
        self._added.append(turtle)
        self._size += len(turtle)
        if self._size > _LARGEST_LOAD:
            self.flush()

    def remove(self, ref: Ref) -> set[Ref]:
        """Remove a record's graph, if the view has it. Returns what it linked to."""
        if self._is_new and ref not in self._written:
            return set()
        self._index.remove(ref)
        self._texts.remove(ref)
        store, iri = self.graph.store, self.graph.iri(ref)
        subjects = [iri, *(quad.subject for quad in store.quads_for_pattern(None, _IN_RECORD, iri))]
        quads = [quad for subject in subjects for quad in store.quads_for_pattern(subject, None, None)]
        for quad in quads:
            store.remove(quad)
        linked = (self.graph.ref(quad.object) for quad in quads if isinstance(quad.object, NamedNode))
        return {target for target in linked if target and target != ref}

    def is_used(self, ref: Ref) -> bool:
        """Whether another record in the view links to it."""
        quads = self.graph.store.quads_for_pattern(None, None, self.graph.iri(ref))
        return any(isinstance(q.subject, NamedNode) and self.graph.ref(q.subject) != ref for q in quads)

    def flush(self) -> None:
        if self._added:
            store = self.graph.store
            load = store.bulk_load if self._is_new and self._size > 100_000 else store.load
            text = b"".join((PROLOGUE.encode(), *self._added))
            self._added, self._size = [], 0
            load(text, RdfFormat.TURTLE, base_iri=self.graph.record_base, lenient=True)

    def finish(self) -> None:
        self.flush()
        # Each of the three waits mostly for the disk.
        with ThreadPoolExecutor() as pool:
            others = [pool.submit(self._texts.finish), pool.submit(self._finish_store)]
            self._index.finish()
        for each in others:
            each.result()

    def _finish_store(self) -> None:
        self.graph.store.flush()
        if self._is_new:
            self.graph.store.optimize()

    def close(self) -> None:
        self._index.close()
        self._texts.close()
        # The store has no close method: it closes when the last reference to it goes.
        del self.graph.store
        for log in (self._folder / GRAPH).glob("LOG*"):
            log.unlink()
