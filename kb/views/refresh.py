"""Bring one view up to the ledger: all of it, or what some changes touch."""

import hashlib
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from kb.core.progress import Progress
from kb.core.terms import DZ
from kb.ledger.audience import Audience
from kb.ledger.publications import PublicVersion
from kb.model.profiles.crosswalks import crosswalks_digest
from kb.model.profiles.model import Model, model_from
from kb.model.profiles.sources import ModelSources
from kb.model.records.labels import chain_of
from kb.model.records.rdf import turtle
from kb.model.records.record import Record, Ref
from kb.views.members import LARGE_BOOK
from kb.views.publication.dependents import Affected
from kb.views.publication.derivation import with_derived_values
from kb.views.publication.graph import view_statements
from kb.views.view import folder_name
from kb.views.writer import ViewWriter

HarvestFormats = Callable[[Record, Model], tuple[str, ...]]
"""Gives the OAI-PMH prefixes in which a public record can be harvested."""


@dataclass(frozen=True, slots=True)
class ViewUpdate:
    """What to write into a view."""

    base_url: str
    affected: Affected | None
    """None means everything, into an empty folder."""
    earlier_sources: ModelSources | None = None
    """What the view was written with, if codes have been added or removed since."""


def write_view(
    folder: Path,
    audience: Audience,
    update: ViewUpdate,
    progress: Progress,
    formats: HarvestFormats | None = None,
) -> dict[Ref, PublicVersion | None]:
    """Write one view of the snapshot in `folder`. Returns `Refresh.versions`."""
    name = folder_name(staff=audience.is_staff)
    affected = update.affected or Affected(set(audience.ledger.refs()), set())
    with closing(ViewWriter(folder / name, audience, update.base_url, affected.refs)) as writer:
        if update.earlier_sources:
            writer.replace_codes(model_from(update.earlier_sources))
        refresh, done = Refresh(writer, audience, affected, formats), count(1)
        refresh.run(lambda: progress(f"Writing the {name} view", next(done), len(affected.refs)))
        writer.finish()
    return refresh.versions


class Refresh:
    def __init__(
        self, writer: ViewWriter, audience: Audience, affected: Affected, formats: HarvestFormats | None
    ) -> None:
        self._formats = formats
        self._writer = writer
        self._audience = audience
        self._affected = affected
        self._model = audience.model
        self._chains: dict[Ref, str] = {}
        self.versions: dict[Ref, PublicVersion | None] = {}
        """For each record that was looked at: its public version, or None if it is not in the view."""

    def run(self, step: Callable[[], None]) -> None:
        """Publish the affected records, then add and remove the authorities that came into and out of use."""
        refs = self._affected.refs
        stale = {ref for ref in refs if self._model.is_authority(ref.profile)}
        undecided = set(stale)
        for ref in sorted(refs - stale):
            undecided |= self._publish(ref, self._audience.record(ref))
            step()
        while undecided:
            self._writer.flush()
            wanted = {
                ref: self._audience.is_open(ref) or self._writer.is_used(ref) for ref in sorted(undecided)
            }
            undecided = set()
            for ref, is_wanted in wanted.items():
                record = self._audience.record(ref) if is_wanted else None
                if ref in stale:
                    stale.remove(ref)
                    step()
                elif (record is not None) == self._writer.graph.has(ref):
                    continue
                undecided |= self._publish(ref, record)
        for ref in self._writer.outdated_owners:
            if (owner := self._audience.record(ref)) and self._writer.graph.has(ref):
                self._writer.index_again(with_derived_values(owner, self._audience, self._large_book(ref)))

    def _publish(self, ref: Ref, shown: Record | None) -> set[Ref]:
        """Replace a record's graph. Returns the authorities that it used, before or now."""
        earlier = self._large_book(ref) if ref in self._affected.same_links else None
        linked = self._writer.remove(ref)
        self.versions[ref] = None
        if shown is not None:
            record = with_derived_values(shown, self._audience, earlier)
            statements = view_statements(record, self._audience)
            self._writer.add(record, text := turtle(statements).encode(), len(statements))
            named = {target for _, target in record.root.links() if self._model.is_authority(target.profile)}
            linked |= named
            if self._formats:
                # Exports spell out the names of persons and places, so a new name is a new version.
                names = "".join(map(self._chain, sorted(named)))
                rules = crosswalks_digest(self._model, ref.profile)
                digest = hashlib.blake2b(text + (names + rules).encode(), digest_size=12).hexdigest()
                self.versions[ref] = PublicVersion(digest, self._formats(record, self._model))
        return {target for target in linked if self._model.is_authority(target.profile)}

    def _large_book(self, ref: Ref) -> Record | None:
        """The record as the view has it, if so many belong to it that reading them all again is slow."""
        is_large = len(self._audience.ledger.holders(DZ.belongsTo, ref, LARGE_BOOK)) == LARGE_BOOK
        return self._writer.graph.record(ref) if is_large else None

    def _chain(self, ref: Ref) -> str:
        if ref not in self._chains:
            self._chains[ref] = "\n".join(("", *chain_of(ref, self._model, self._audience.record)))
        return self._chains[ref]
