"""Findings as lines of text."""

import os
from collections import Counter
from collections.abc import Sequence

from dianzang.commands.terminal import warn
from kb.core.findings import Finding

_MOST_ALIKE = 20
_LONGEST_VALUE = 80


def print_findings(findings: Sequence[Finding]) -> None:
    """Print violations, then warnings, and at most 20 of each kind.

    Beside violations all warnings count as one kind, so that they cannot push the violations out of sight.
    """
    seen: Counter[tuple[object, ...]] = Counter()
    has_violations = any(finding.is_violation for finding in findings)
    for finding in sorted(findings, key=lambda each: not each.is_violation):
        is_minor = has_violations and not finding.is_violation
        kind = () if is_minor else (finding.field, finding.rule or finding.message)
        seen[kind] += 1
        if seen[kind] <= _MOST_ALIKE:
            warn(_lines(finding))
    if left_out := sum(max(count - _MOST_ALIKE, 0) for count in seen.values()):
        warn(f"… and {left_out:,} more. --json lists them all.")


def summarise_findings(findings: Sequence[Finding]) -> str:
    violations = sum(finding.is_violation for finding in findings)
    counts = {"violation": violations, "warning": len(findings) - violations}
    return ", ".join(f"{count:,} {name}{'' if count == 1 else 's'}" for name, count in counts.items())


def _lines(finding: Finding) -> str:
    record = " ".join(filter(None, (finding.profile, finding.key)))
    where = (finding.file, finding.row and f"row {finding.row}", record, finding.field and finding.field.both)
    value = " ".join((finding.value or "").split())
    value = value if len(value) <= _LONGEST_VALUE else value[:_LONGEST_VALUE] + "…"
    locale = next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), "en")
    head = f"{finding.severity}: {', '.join(str(each) for each in where if each)}"
    return f"{head}{f' = “{value}”' if value else ''}\n    {finding.message.in_language(locale)}"
