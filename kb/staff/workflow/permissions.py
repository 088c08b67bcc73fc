"""What a cataloguer's change may do at once, what waits for review, and what only a reviewer may do."""

from collections.abc import Iterator
from functools import cached_property

from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.core.terms import (
    DZ,
    ENTERED,
    OPEN,
    PROOFREAD,
    PROOFREAD_ONCE,
    PROOFREAD_THRICE,
    PROOFREAD_TWICE,
    RESTRICTED,
)
from kb.ledger.batch import Batch, is_open
from kb.ledger.ledger import Ledger
from kb.model.profiles.columns import Column
from kb.model.profiles.model import Model
from kb.model.records.labels import lineage_of
from kb.model.records.record import Node, Record, Ref
from kb.staff.workflow.restrictions import newly_opened, with_new_restrictions
from kb.views.index.plans import exact_facet
from kb.views.index.selection import EVERYTHING, LINK, PLACE
from kb.views.view import View

PROOFREADING_STEPS = (ENTERED, PROOFREAD_ONCE, PROOFREAD_TWICE, PROOFREAD_THRICE)

_ADVANCES = Phrase(
    "Only a reviewer marks a record as proofread. Leave this field as it was.",
    "只有審核員可以將紀錄標為已校對。請維持此欄位原來的值。",
)
_OPENS = Phrase(
    "Only a reviewer opens anything to the public. Leave this field at 限制 (Restricted).",
    "只有審核員可以對外開放。請將此欄位維持為「限制」。",
)
_WITHDRAWS = Phrase(
    "Only a reviewer withdraws an open record. Leave this field at 開放 (Open), or leave its column out. "
    "If the record must be withdrawn, tell a reviewer.",
    "只有審核員可以撤下已開放的紀錄。請將此欄位維持為「開放」，或在表格中刪去這一欄；若須撤下，請通知審核員。",
)
_WAITS = Phrase(
    "This change waits for a reviewer. Until then only the approved version can be public.",
    "這次修改須經審核員核准；在此之前，對外仍以先前核准的版本為準。",
)


class CataloguerLimits:
    """Checks the changes that a cataloguer makes in one batch against the limits of that role."""

    def __init__(self, batch: Batch, views: tuple[View, View] | None) -> None:
        """`views` are the public view and the staff view, from before the batch began."""
        self._ledger = batch.ledger
        self._model = batch.model
        self._views = views if views and all(v.stamp.complete_to == batch.number - 1 for v in views) else None
        self._number = batch.number

    def needs_review(self, ref: Ref) -> bool:
        """Whether a change needs review: the record is public, or could be without more proofreading."""
        status = self._ledger.status(ref)
        if status is None or status.deleted:
            return False
        approved = self._ledger.record(ref, published=True)
        is_proofread = approved is not None and approved.root.get(DZ.state) in PROOFREAD
        return status.is_waiting or is_proofread or self._is_approved_authority(ref)

    def vet(self, stored: Record | None, record: Record) -> Iterator[Finding]:
        profile = self._model.profile(record.ref.profile)
        before = stored.root if stored else Node()
        state, access = profile.by_path[DZ.state].column, profile.by_path[DZ.access].column
        refusals = [
            Finding(Severity.VIOLATION, _OPENS, field=column.name, value=self._code_label(OPEN))
            for column in newly_opened(profile.fields, before, record.root, Column((), ()))
        ]
        if times_proofread(record.root) > times_proofread(before):
            value = self._code_label(PROOFREADING_STEPS[times_proofread(record.root)])
            refusals.append(Finding(Severity.VIOLATION, _ADVANCES, field=state, value=value))
        approved = self._ledger.record(record.ref, published=True)
        if is_open(approved) and not is_open(record):
            value = self._code_label(RESTRICTED)
            refusals.append(Finding(Severity.VIOLATION, _WITHDRAWS, field=access, value=value))
        yield from refusals
        at_once = approved and with_new_restrictions(approved, record, self._model)
        if not refusals and record != at_once and self.needs_review(record.ref):
            yield Finding(Severity.WARNING, _WAITS, field=state)

    def _is_approved_authority(self, ref: Ref) -> bool:
        """Whether it is an authority whose name is public, or would be published with a proofread record."""
        if not self._model.is_authority(ref.profile) or self._ledger.history(ref)[0].batch == self._number:
            return False
        if self._views is None:  # Another write came in between, so it may be public by now.
            return True
        public, staff = self._views
        proofread = EVERYTHING.where(exact_facet(DZ.state), *PROOFREAD)
        return (
            public.has(ref)
            or any(staff.index.total(proofread.where(by, ref)) for by in (LINK, PLACE))
            or ref in self._named_by_approved
        )

    @cached_property
    def _named_by_approved(self) -> set[Ref]:
        """The authorities that the approved revisions of waiting records link to.

        The staff view lacks the links that a waiting change removes, but rejecting the change restores them.
        """
        approved = (self._ledger.record(ref, published=True) for ref in self._ledger.waiting())
        return {
            ref for record in approved if record for ref in authorities_in(record, self._ledger, self._model)
        }

    def _code_label(self, code: str) -> str:
        return self._model.codes[code].label.zh


def authorities_in(record: Record, ledger: Ledger, model: Model) -> list[Ref]:
    """Return the authorities that a record links to, and their parent places.

    Their names are published with the record.
    """
    named = dict.fromkeys(to for _, to in record.root.links() if model.is_authority(to.profile))
    return list(dict.fromkeys(each for ref in named for each in lineage_of(ref, ledger.record)))


def times_proofread(root: Node) -> int:
    """How many times the record has been proofread."""
    return max(
        (
            PROOFREADING_STEPS.index(each.value)
            for each in root.all(DZ.state)
            if each.value in PROOFREADING_STEPS
        ),
        default=0,
    )
