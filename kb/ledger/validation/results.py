"""A SHACL validation result, in the same form for every engine."""

from dataclasses import dataclass

from kb.core.phrases import Phrase


@dataclass(frozen=True, slots=True)
class ValidationResult:
    focus: str
    """The IRI of a record or of one of its parts."""
    shape: str | None
    component: str
    """The constraint's name, such as `MinCount` or `SPARQL`."""
    is_violation: bool
    path: str | None
    value: str | None
    """An IRI or a lexical form."""
    message: Phrase | None
