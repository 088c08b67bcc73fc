"""Keeping an index in step with its view."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import tantivy

from kb.publication.audience import Audience
from kb.publication.derivation import derived, linking_to
from kb.records.record import Record, Ref
from kb.search.documents import document_of
from kb.search.reading import Reader
from kb.search.schema import REF, SCHEMA
from kb.terms import DZ

_HEAP_BYTES = 80_000_000
_DEEPEST_OWNERSHIP = 8


@contextmanager
def as_os_errors() -> Iterator[None]:
    """Tantivy reports a full disk or a damaged file as a ValueError."""
    try:
        yield
    except ValueError as error:
        raise OSError(f"the search index failed: {error}") from error


class IndexWriter:
    def __init__(self, folder: Path, audience: Audience) -> None:
        self._audience = audience
        self._reader = Reader(audience)
        self._added: set[Ref] = set()
        self._owners: set[Ref] = set()
        is_new = not folder.exists()
        folder.mkdir(exist_ok=True)
        with as_os_errors():
            index = tantivy.Index(SCHEMA, str(folder)) if is_new else tantivy.Index.open(str(folder))
            self._writer: tantivy.IndexWriter | None = index.writer(_HEAP_BYTES, num_threads=1)

    def add(self, record: Record) -> None:
        assert self._writer
        model = self._audience.model
        is_authority = model.is_authority(record.ref.profile)
        owners = self._owners_of(record)
        members = [] if is_authority else self._members_of(record.ref)
        document = document_of(record, owners, members, self._reader, model)
        with as_os_errors():
            self._writer.add_json(document)
        self._added.add(record.ref)
        self._owners.update(owners)

    def remove(self, ref: Ref) -> None:
        assert self._writer
        with as_os_errors():
            self._writer.delete_documents_by_term(REF, ref.path)

    def finish(self) -> None:
        assert self._writer
        # A book holds the text of its translations, which changes when their translator is renamed.
        for ref in sorted(self._owners - self._added):
            if record := self._audience.record(ref):
                self.remove(ref)
                self.add(derived(record, self._audience))
        writer, self._writer = self._writer, None
        with as_os_errors():
            writer.commit()
            writer.wait_merging_threads()

    def close(self) -> None:
        """Stop its threads, so that an unfinished snapshot can be swept up."""
        writer, self._writer = self._writer, None
        if writer:
            with suppress(ValueError):
                writer.wait_merging_threads()

    def _owners_of(self, record: Record) -> list[Ref]:
        """The nearest first."""
        owners: list[Ref] = []
        refs = [value.ref for value in record.root.all(DZ.belongsTo) if value.ref]
        while refs and len(owners) < _DEEPEST_OWNERSHIP and (owner := self._audience.record(refs[0])):
            owners.append(owner.ref)
            refs = [value.ref for value in owner.root.all(DZ.belongsTo) if value.ref]
        return owners

    def _members_of(self, ref: Ref, depth: int = 1) -> list[Record]:
        members = linking_to(ref, DZ.belongsTo, self._audience)
        profiles = self._audience.model.profiles.values()
        owning = {
            target
            for profile in (profiles if members and depth < _DEEPEST_OWNERSHIP else ())
            if DZ.belongsTo in profile.by_path
            for target in profile.by_path[DZ.belongsTo].targets
        }
        inner = [member.ref for member in members if member.ref.profile in owning]
        return members + [member for each in inner for member in self._members_of(each, depth + 1)]
