"""Keeping an index in step with its view."""

from pathlib import Path

from kb.core.terms import DZ
from kb.ledger.audience import Audience
from kb.model.records.record import Record, Ref
from kb.views.index.documents import document_of
from kb.views.index.extraction import ContentExtractor
from kb.views.index.files import TantivyWriter
from kb.views.index.schema import REF, SCHEMA
from kb.views.publication.derivation import linking_to, with_derived_values

_HEAP_BYTES = 50_000_000
_DEEPEST_OWNERSHIP = 8


class IndexWriter(TantivyWriter):
    def __init__(self, folder: Path, audience: Audience) -> None:
        self._audience = audience
        self._reader = ContentExtractor(audience)
        self._added: set[Ref] = set()
        self._owners: set[Ref] = set()
        super().__init__(folder, SCHEMA, REF, _HEAP_BYTES)

    def add(self, record: Record) -> None:
        model = self._audience.model
        is_authority = model.is_authority(record.ref.profile)
        owners = self._owners_of(record)
        members = [] if is_authority else self._members_of(record.ref)
        self.put(document_of(record, owners, members, self._reader, model))
        self._added.add(record.ref)
        self._owners.update(owners)

    def finish(self) -> None:
        # A book holds the text of its translations, which changes when their translator is renamed.
        for ref in sorted(self._owners - self._added):
            if record := self._audience.record(ref):
                self.remove(ref)
                self.add(with_derived_values(record, self._audience))
        super().finish()

    def _owners_of(self, record: Record) -> list[Ref]:
        """Return the record's owners, nearest first."""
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
