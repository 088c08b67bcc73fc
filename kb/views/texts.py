"""Each record's graph as Turtle, kept beside a view's store.

Dumps read this: the store spends ten times as long on each statement, looking up its three terms. It is a
Tantivy index because snapshots can share such an index's files.
"""

from collections.abc import Collection
from pathlib import Path

import tantivy

from kb.model.records.record import Ref
from kb.views.index.files import TantivyWriter, open_searcher

FOLDER = "texts"

_REF, _TURTLE, _PROFILE, _STATEMENTS = "ref", "turtle", "profile", "statements"
_HEAP_BYTES = 15_000_000
_SCHEMA = (
    tantivy.SchemaBuilder()
    .add_text_field(_REF, tokenizer_name="raw", index_option="basic")
    .add_bytes_field(_TURTLE, stored=True)
    .add_text_field(_PROFILE, tokenizer_name="raw", index_option="basic")
    .add_unsigned_field(_STATEMENTS, fast=True)
    .build()
)


class TextWriter(TantivyWriter):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder, _SCHEMA, _REF, _HEAP_BYTES)

    def add(self, ref: Ref, turtle: bytes, statements: int = 0) -> None:
        document = tantivy.Document()
        document.add_text(_REF, ref.path)
        document.add_bytes(_TURTLE, turtle)
        document.add_text(_PROFILE, ref.profile)
        document.add_unsigned(_STATEMENTS, statements)
        self.put(document)


class Texts:
    def __init__(self, folder: Path) -> None:
        self._searcher = open_searcher(folder)

    def of(self, refs: Collection[Ref]) -> bytes:
        """In no fixed order. It needs `PROLOGUE` before it, and a base."""
        query = tantivy.Query.term_set_query(_SCHEMA, _REF, [ref.path for ref in refs])
        hits = self._searcher.search(query, len(refs), count=False).hits
        return b"".join(self._searcher.doc(address)[_TURTLE][0] for _, address in hits)

    def count_statements(self, profile: str) -> int:
        query = tantivy.Query.term_query(_SCHEMA, _PROFILE, profile, index_option="basic")
        answer = self._searcher.aggregate(query, {"total": {"sum": {"field": _STATEMENTS}}})
        return int(answer["total"]["value"] or 0)
