"""Opening a Tantivy index's folder, to read it or to change it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import tantivy

from kb.model.records.record import Ref


@contextmanager
def _as_os_errors() -> Iterator[None]:
    """Tantivy reports a full disk or a damaged file as a ValueError."""
    try:
        yield
    except ValueError as error:
        raise OSError(f"an index failed: {error}") from error


def open_searcher(folder: Path) -> tantivy.Searcher:
    with _as_os_errors():
        index = tantivy.Index.open(str(folder))
        index.config_reader("manual")
        return index.searcher()


class TantivyWriter:
    """Writes an index with one document for each record. The field `key` holds the record's path."""

    def __init__(self, folder: Path, schema: tantivy.Schema, key: str, heap_bytes: int) -> None:
        is_new = not folder.exists()
        folder.mkdir(exist_ok=True)
        with _as_os_errors():
            index = tantivy.Index(schema, str(folder)) if is_new else tantivy.Index.open(str(folder))
            self._writer = index.writer(heap_bytes, num_threads=1)
        self._key = key

    def put(self, document: tantivy.Document | str) -> None:
        """Add a document. A string is read as JSON."""
        with _as_os_errors():
            if isinstance(document, str):
                self._writer.add_json(document)
            else:
                self._writer.add_document(document)

    def remove(self, ref: Ref) -> None:
        with _as_os_errors():
            self._writer.delete_documents_by_term(self._key, ref.path)

    def finish(self) -> None:
        with _as_os_errors():
            self._writer.commit()
            self._writer.wait_merging_threads()

    def close(self) -> None:
        """Stop the writer's threads, so that an unfinished snapshot can be deleted."""
        with suppress(ValueError, RuntimeError):  # RuntimeError: `finish` has already stopped them.
            self._writer.wait_merging_threads()
