"""The options of a load, and its report."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from kb.core.findings import Finding
from kb.model.records.record import Record, Ref


@dataclass(frozen=True, slots=True)
class LoadOptions:
    publish: bool = False
    """Open the rows that give no state and access of their own. For rows proofread elsewhere."""
    dry_run: bool = False
    skip_invalid: bool = False
    vet: Callable[[Record | None, Record], Iterable[Finding]] | None = None
    """An extra check of each change, run before validation. It gets the stored record and the new one."""
    for_review: Callable[[Ref], bool] | None = None
    """Says whether a change to this record waits for review. By default it does if an earlier one waits."""


@dataclass(frozen=True, slots=True)
class Report:
    """The three numbers count input records, and add up to all of them. A dry run gives what would happen."""

    stored: int = 0
    unchanged: int = 0
    rejected: int = 0
    findings: tuple[Finding, ...] = ()
    changed: tuple[Ref, ...] = ()
    """The records of the stored rows."""
    refs: tuple[Ref | None, ...] = ()
    """The record of each row, in the order given. None for a row that identifies no record."""
    batch: int | None = None
    """The number of the batch that stored them."""
    opened: int = 0
    """How many of the stored records are opened to the public by this load."""
    withdrawn: int = 0
    """How many of them were open, and are not any more."""

    @property
    def has_violations(self) -> bool:
        return any(finding.is_violation for finding in self.findings)

    def as_json(self) -> dict[str, object]:
        return {
            "stored": self.stored,
            "unchanged": self.unchanged,
            "rejected": self.rejected,
            "opened": self.opened,
            "withdrawn": self.withdrawn,
            "findings": [finding.as_json() for finding in self.findings],
        }
