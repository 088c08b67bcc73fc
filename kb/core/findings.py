"""Findings: the violations and warnings that a load or a validation reports to the cataloguer."""

from dataclasses import dataclass
from enum import StrEnum

from kb.core.phrases import Phrase


class Severity(StrEnum):
    VIOLATION = "violation"
    """The record is not stored."""
    WARNING = "warning"
    """The record is stored, and the warning stays until the problem is fixed."""


@dataclass(frozen=True, slots=True)
class Finding:
    """One problem to fix: where it is, and what to do."""

    severity: Severity
    message: Phrase
    file: str | None = None
    row: int | None = None
    profile: str | None = None
    key: str | None = None
    field: Phrase | None = None
    """The field's whole column name. A later entry of a group has its number: `參與者[2]-姓名`."""
    value: str | None = None
    rule: str | None = None
    """The IRI of the shape that was broken, if a shape found it."""

    @property
    def is_violation(self) -> bool:
        return self.severity is Severity.VIOLATION

    def as_json(self) -> dict[str, str | int | None]:
        return {
            "severity": self.severity.value,
            "file": self.file,
            "row": self.row,
            "profile": self.profile,
            "key": self.key,
            "field": self.field.both if self.field else None,
            "value": self.value,
            "message": self.message.en,
            "message_zh": self.message.zh,
        }
