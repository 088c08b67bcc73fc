"""Fixity checks: verify that every master image still exists and matches its checksum."""

from dataclasses import dataclass, replace

from pyoxigraph import Literal, NamedNode

from kb.catalogue import Catalogue
from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.core.progress import Progress, no_progress
from kb.core.terms import DZ
from kb.model.records.record import Ref
from kb.staff.images.ingest import open_image_store

_FAULTS = {
    "missing": Phrase("Its master is missing.", "原始影像檔已遺失。"),
    "unreadable": Phrase("Its master cannot be read.", "原始影像檔無法讀取。"),
    "altered": Phrase("Its master has been altered.", "原始影像檔已遭更動。"),
}
_HOW_TO_FIX = Phrase(" Add the original file again, or restore a backup.", "請重新加入原檔，或從備份還原。")


@dataclass(frozen=True, slots=True)
class FixityReport:
    checked: int
    unused: int
    """Masters that no record uses now. They are kept and checked, because old revisions may use them."""
    findings: tuple[Finding, ...]


def verify(catalogue: Catalogue, progress: Progress = no_progress) -> FixityReport:
    view, store = catalogue.view(staff=True), open_image_store(catalogue)
    refs_by_checksum: dict[str, list[Ref]] = {}
    for quad in view.store.quads_for_pattern(None, NamedNode(DZ.checksum), None):
        subject, value = quad.subject, quad.object
        if isinstance(subject, NamedNode) and isinstance(value, Literal) and (ref := view.ref(subject)):
            refs_by_checksum.setdefault(value.value, []).append(ref)
    masters = sorted({*refs_by_checksum, *store})
    findings = []
    for done, checksum in enumerate(masters, 1):
        for fault in store.verify([checksum]):
            what = _FAULTS[fault.kind]
            message = Phrase(what.en + _HOW_TO_FIX.en, what.zh + _HOW_TO_FIX.zh)
            found = Finding(Severity.VIOLATION, message, value=checksum)
            refs = sorted(refs_by_checksum.get(checksum, ()))
            findings += [replace(found, profile=ref.profile, key=ref.key) for ref in refs] or [found]
        progress("Checking", done, len(masters))
    return FixityReport(len(masters), len(masters) - len(refs_by_checksum), tuple(findings))
