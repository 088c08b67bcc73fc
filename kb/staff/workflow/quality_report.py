"""The quality report: unfixed warnings, and records that lack a mandatory Dublin Core element.

The first report reads every record, so it is built in the background. Later reports read only what has
changed.
"""

import threading
from collections.abc import Collection, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, replace

from kb.catalogue import Catalogue
from kb.core.findings import Finding
from kb.exports.export_record import ExportReader
from kb.exports.metadata.dublin_core import DUBLIN_CORE
from kb.ledger.ledger import Ledger
from kb.ledger.validation.validator import validate
from kb.model.profiles.model import Model
from kb.model.records.record import Ref
from kb.views.view import View


@dataclass(frozen=True, slots=True)
class QualityReport:
    batch: int
    model: Model
    findings: Mapping[Ref, tuple[Finding, ...]]
    lacking: Mapping[Ref, tuple[str, ...]]
    """The Dublin Core elements that each record lacks."""


class QualityReporter:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._lock = threading.Lock()
        self._latest: QualityReport | None = None
        self._running: Future[QualityReport] | None = None

    def report(self, seconds: float) -> QualityReport | None:
        """Return an up-to-date report, or None after `seconds`. The work continues, so ask again later."""
        view = self._catalogue.view(staff=True)
        with self._lock:
            if self._latest and _is_current(self._latest, view):
                return self._latest
            if self._running is None or self._running.done():
                self._running = Future()
                threading.Thread(target=self._run, args=(self._running,), daemon=True).start()
            running = self._running
        with suppress(TimeoutError):
            if _is_current(found := running.result(seconds), view):
                return found
        return None

    def _run(self, outcome: Future[QualityReport]) -> None:
        try:
            view = self._catalogue.view(staff=True)
            with self._catalogue.ledger.frozen() as ledger:
                self._latest = _build_report(self._latest, view, ledger)
            outcome.set_result(self._latest)
        except Exception as error:  # The waiting caller raises it.
            outcome.set_exception(error)


def _is_current(report: QualityReport, view: View) -> bool:
    return report.model.fingerprint == view.model.fingerprint and report.batch >= view.stamp.complete_to


def _build_report(earlier: QualityReport | None, view: View, ledger: Ledger) -> QualityReport:
    model = view.model
    if earlier and earlier.model.fingerprint == model.fingerprint:
        stale = _with_neighbours(ledger, model, ledger.changed_since(earlier.batch))
    else:
        earlier, stale = QualityReport(0, model, {}, {}), set(ledger.refs())
    findings = {ref: found for ref, found in earlier.findings.items() if ref not in stale}
    lacking = {ref: missing for ref, missing in earlier.lacking.items() if ref not in stale}
    present = {ref for ref in stale if view.has(ref) and ledger.has(ref)}
    for ref, finding in validate(ledger, model, present):
        findings[ref] = (*findings.get(ref, ()), replace(finding, profile=ref.profile, key=ref.key))
    reader = ExportReader(view)
    for ref in present:
        if model.profiles[ref.profile].is_collection and (
            missing := DUBLIN_CORE.missing(reader.describe(ref))
        ):
            lacking[ref] = missing
    return QualityReport(
        view.stamp.complete_to, model, dict(sorted(findings.items())), dict(sorted(lacking.items()))
    )


def _with_neighbours(ledger: Ledger, model: Model, changed: Collection[Ref]) -> set[Ref]:
    """Add the records whose validation may depend on the changed ones.

    These are their link targets, other records that link to those (unless the target is an authority), and
    records that share a value with them.
    """
    linked = {*changed, *ledger.targets(changed, ever=True)}
    works = [ref for ref in linked if not model.is_authority(ref.profile)]
    return linked | ledger.sources(works) | ledger.sharing_values(changed)
