"""Writing one view's files, in a snapshot that no reader has yet."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path

from pyoxigraph import NamedNode, Quad, RdfFormat, Store, serialize

from kb.core.terms import DZ
from kb.ledger.audience import Audience
from kb.model.profiles.model import Model
from kb.model.records.rdf import PROLOGUE
from kb.model.records.record import Record, Ref
from kb.views import texts
from kb.views.graph import GRAPH, Graph
from kb.views.index.documents import document_of
from kb.views.index.extraction import ContentExtractor
from kb.views.index.files import TantivyWriter
from kb.views.index.schema import FOLDER, REF, SCHEMA
from kb.views.members import Members

# Bytes of Turtle. The bulk loader's memory grows with what it is given at once, and after every fourth load
# the store rewrites all that it holds.
_LARGEST_LOAD = 18_000_000
_SMALLEST_BULK_LOAD, _SMALLEST_BULK_UPDATE = 100_000, 2_000_000
_INDEX_HEAP_BYTES = 50_000_000
_DEEPEST_OWNERSHIP = 8
_IN_RECORD = NamedNode(DZ.inRecord)


@lru_cache(maxsize=2)
def _vocabulary(model: Model) -> bytes:
    return serialize(model.vocabulary, format=RdfFormat.N_TRIPLES) or b""


class ViewWriter:
    def __init__(self, folder: Path, audience: Audience, base_url: str, republished: Collection[Ref]) -> None:
        self._folder, self._audience = folder, audience
        self._is_new = not folder.exists()
        folder.mkdir(exist_ok=True)
        self.graph = Graph(Store(folder / GRAPH), base_url)
        self._index = TantivyWriter(folder / FOLDER, SCHEMA, REF, _INDEX_HEAP_BYTES)
        earlier_texts = None if self._is_new else texts.Texts(folder / texts.FOLDER)
        self._texts = texts.TextWriter(folder / texts.FOLDER)
        self._extractor = ContentExtractor(audience)
        self._members = Members(audience, self._extractor, earlier_texts, self._texts, republished)
        self._added: list[bytes] = []
        self._size = 0
        self._has_bulk_loaded = False
        self._written: set[Ref] = set()
        self._owners: set[Ref] = set()
        if self._is_new:
            self._added.append(_vocabulary(audience.model))
            self._size = len(self._added[0])

    def replace_codes(self, earlier: Model) -> None:
        """Replace the code tables of the model that the view was written with."""
        old, new = set(earlier.code_triples), set(self._audience.model.code_triples)
        for triple in old - new:
            self.graph.store.remove(Quad(*triple))
        self.graph.store.extend(Quad(*triple) for triple in new - old)

    def add(self, record: Record, turtle: bytes, statements: int) -> None:
        """It shows in `graph` after the next flush."""
        self._written.add(record.ref)
        self._add_to_index(record)
        self._texts.add(record.ref, turtle, statements)
        self._added.append(turtle)
        self._size += len(turtle)
        if self._size > _LARGEST_LOAD:
            self.flush()

    def remove(self, ref: Ref) -> set[Ref]:
        """Remove a record's graph, if the view has it. Returns what it linked to."""
        if ref not in self._written and (self._is_new or not self.graph.has(ref)):
            return set()
        self._index.remove(ref)
        self._texts.remove(ref)
        self._members.forget(ref)
        store, iri = self.graph.store, self.graph.iri(ref)
        subjects = [iri, *(quad.subject for quad in store.quads_for_pattern(None, _IN_RECORD, iri))]
        quads = [quad for subject in subjects for quad in store.quads_for_pattern(subject, None, None)]
        for quad in quads:
            store.remove(quad)
        linked = (self.graph.ref(quad.object) for quad in quads if isinstance(quad.object, NamedNode))
        return {target for target in linked if target and target != ref}

    @property
    def outdated_owners(self) -> list[Ref]:
        """The records that were not written, though one of their members was. See `index_again`."""
        return sorted(self._owners - self._written)

    def index_again(self, record: Record) -> None:
        self._index.remove(record.ref)
        self._add_to_index(record)

    def is_used(self, ref: Ref) -> bool:
        """Whether another record in the view links to it."""
        quads = self.graph.store.quads_for_pattern(None, None, self.graph.iri(ref))
        return any(isinstance(q.subject, NamedNode) and self.graph.ref(q.subject) != ref for q in quads)

    def flush(self) -> None:
        if self._added:
            store = self.graph.store
            is_bulk = self._size > (_SMALLEST_BULK_LOAD if self._is_new else _SMALLEST_BULK_UPDATE)
            self._has_bulk_loaded |= is_bulk
            text = b"".join((PROLOGUE.encode(), *self._added))
            self._added, self._size = [], 0
            load = store.bulk_load if is_bulk else store.load
            load(text, RdfFormat.TURTLE, base_iri=self.graph.record_base, lenient=True)

    def finish(self) -> None:
        self.flush()
        # Each of the three waits mostly for the disk.
        with ThreadPoolExecutor() as pool:
            others = [pool.submit(self._texts.finish), pool.submit(self._finish_store)]
            self._index.finish()
        for each in others:
            each.result()

    def close(self) -> None:
        self._index.close()
        self._texts.close()
        # The store has no close method: it closes when the last reference to it goes.
        del self.graph.store
        for log in (self._folder / GRAPH).glob("LOG*"):
            log.unlink()

    def _finish_store(self) -> None:
        self.graph.store.flush()
        if self._is_new or self._has_bulk_loaded:
            self.graph.store.optimize()

    def _add_to_index(self, record: Record) -> None:
        model, owners = self._audience.model, self._owners_of(record)
        members = [] if model.is_authority(record.ref.profile) else self._members.texts_of(record.ref)
        self._index.put(document_of(record, owners, members, self._extractor, model))
        self._owners.update(owners)

    def _owners_of(self, record: Record) -> list[Ref]:
        """Return the record's owners, nearest first."""
        owners: list[Ref] = []
        refs = [value.ref for value in record.root.all(DZ.belongsTo) if value.ref]
        while refs and len(owners) < _DEEPEST_OWNERSHIP and (owner := self._audience.record(refs[0])):
            owners.append(owner.ref)
            refs = [value.ref for value in owner.root.all(DZ.belongsTo) if value.ref]
        return owners
