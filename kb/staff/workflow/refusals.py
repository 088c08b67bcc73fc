"""Why a change to stored records was not made."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from kb.core.errors import ConflictError
from kb.core.findings import Finding, Severity
from kb.core.phrases import Phrase
from kb.ledger.batch import Batch
from kb.ledger.validation.validator import validate
from kb.model.records.record import Ref

HAS_WAITING_CHANGE = Phrase(
    "A change to it waits for review. Approve or reject that first.", "這筆紀錄有待審的修改，請先核准或駁回。"
)
_BREAKS_RULES = Phrase(
    "Nothing was changed, because the result would break the rules.",
    "結果會違反著錄規則，因此沒有做任何變更。",
)


class RefusedError(ConflictError):
    """Nothing was stored. The findings name the records that prevent the change."""

    def __init__(self, advice: Phrase, findings: Iterable[Finding] = ()) -> None:
        super().__init__(advice)
        self.findings = tuple(findings)


def refusal(ref: Ref, reason: Phrase) -> Finding:
    return Finding(Severity.VIOLATION, reason, profile=ref.profile, key=ref.key)


def find_violations(batch: Batch, refs: Collection[Ref]) -> list[tuple[Ref, Finding]]:
    found = validate(batch.ledger, batch.model, {ref for ref in refs if batch.ledger.has(ref)})
    return [
        (ref, replace(each, profile=ref.profile, key=ref.key)) for ref, each in found if each.is_violation
    ]


def require_valid(batch: Batch, findings: Iterable[Finding] = ()) -> None:
    """Raise if these findings or the changed records have a violation. That rolls back the batch."""
    found = [each for each in findings if each.is_violation]
    if found := found or [each for _, each in find_violations(batch, batch.changed)]:
        raise RefusedError(_BREAKS_RULES, found)
