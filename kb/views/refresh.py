"""Bring one view up to the ledger: all of it, or what some changes touch."""

import hashlib
from collections.abc import Callable, Collection
from contextlib import closing
from itertools import count
from pathlib import Path

from kb.core.progress import Progress
from kb.ledger.audience import Audience
from kb.ledger.publications import PublicVersion
from kb.model.profiles.crosswalks import crosswalks_digest
from kb.model.profiles.model import Model
from kb.model.records.labels import chain_of, lineage_of
from kb.model.records.rdf import turtle
from kb.model.records.record import Record, Ref
from kb.views.publication.dependents import dependents
from kb.views.publication.derivation import with_derived_values
from kb.views.publication.graph import view_statements
from kb.views.view import folder_name
from kb.views.writer import ViewWriter

HarvestFormats = Callable[[Record, Model], tuple[str, ...]]
"""Gives the OAI-PMH prefixes in which a public record can be harvested."""


def write_view(
    folder: Path,
    audience: Audience,
    changed: Collection[Ref] | None,
    base_url: str,
    progress: Progress,
    formats: HarvestFormats | None = None,
) -> dict[Ref, PublicVersion | None]:
    """Publish what the changed records touch or, given None, all. Returns `Refresh.forms`."""
    name = folder_name(staff=audience.is_staff)
    with closing(ViewWriter(folder / name, audience, base_url)) as writer:
        refresh = Refresh(writer, audience, formats)
        refs = audience.ledger.refs() if changed is None else refresh.touched_by(changed)
        done = count(1)
        refresh.run(refs, lambda: progress(f"Writing the {name} view", next(done), len(refs)))
        writer.finish()
    return refresh.forms


class Refresh:
    def __init__(self, writer: ViewWriter, audience: Audience, formats: HarvestFormats | None) -> None:
        self._formats = formats
        self._writer = writer
        self._audience = audience
        self._model = audience.model
        self._chains: dict[Ref, str] = {}
        self.forms: dict[Ref, PublicVersion | None] = {}
        """For each record that was looked at: its public form, or None if it is not in the view."""

    def touched_by(self, changed: Collection[Ref]) -> set[Ref]:
        renamed = [ref for ref in changed if self._model.is_authority(ref.profile) and self._is_renamed(ref)]
        return dependents(self._audience.ledger, self._model, changed, renamed)

    def run(self, refs: Collection[Ref], step: Callable[[], None]) -> None:
        """Publish these again, then add and remove the authorities that have come into and out of use."""
        stale = {ref for ref in refs if self._model.is_authority(ref.profile)}
        unsettled = set(stale)
        for ref in sorted(set(refs) - stale):
            unsettled |= self._publish(ref, self._audience.record(ref))
            step()
        while unsettled:
            self._writer.flush()
            wanted = {
                ref: self._audience.is_open(ref) or self._writer.is_used(ref) for ref in sorted(unsettled)
            }
            unsettled = set()
            for ref, is_wanted in wanted.items():
                record = self._audience.record(ref) if is_wanted else None
                if ref in stale:
                    stale.remove(ref)
                    step()
                elif (record is not None) == self._writer.graph.has(ref):
                    continue
                unsettled |= self._publish(ref, record)

    def _publish(self, ref: Ref, shown: Record | None) -> set[Ref]:
        """Replace a record's graph. Returns the authorities that it used, before or now."""
        linked = self._writer.remove(ref)
        self.forms[ref] = None
        if shown is not None:
            record = with_derived_values(shown, self._audience)
            text = turtle(view_statements(record, self._model)).encode()
            self._writer.add(record, text)
            named = {target for _, target in record.root.links() if self._model.is_authority(target.profile)}
            linked |= named
            if self._formats:
                # Exports spell out the names of persons and places, so a new name is a new form.
                names = "".join(map(self._chain, sorted(named)))
                rules = crosswalks_digest(self._model, ref.profile)
                digest = hashlib.blake2b(text + (names + rules).encode(), digest_size=12).hexdigest()
                self.forms[ref] = PublicVersion(digest, self._formats(record, self._model))
        return {target for target in linked if self._model.is_authority(target.profile)}

    def _chain(self, ref: Ref) -> str:
        if ref not in self._chains:
            self._chains[ref] = "\n".join(("", *chain_of(ref, self._model, self._audience.record)))
        return self._chains[ref]

    def _is_renamed(self, ref: Ref) -> bool:
        """Or moved, even under a namesake of its parent: the index counts records under each parent."""
        before, after = (
            (chain_of(ref, self._model, lookup), lineage_of(ref, lookup))
            for lookup in (self._writer.graph.record, self._audience.record)
        )
        return before != after
