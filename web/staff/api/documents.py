"""The response models of the staff API."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, JsonValue

from kb.core.findings import Finding
from kb.core.phrases import Phrase
from kb.ledger.notes import NoteKind
from kb.model.profiles.columns import Column
from kb.model.profiles.fields import Field, Profile
from kb.model.records.cells import split
from kb.model.records.record import Ref
from kb.model.records.rows import Cells, Entries
from kb.staff.workflow.differences import Difference
from kb.staff.workflow.history import HistoryEvent
from kb.staff.workflow.proofreading import BulkOutcome
from loaders.writing.layout import header_of

Fields = dict[str, JsonValue]


class Document(BaseModel):
    # With a length limit, Pydantic also rejects unpaired surrogates, which JSON allows.
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, str_max_length=2**30)


class RecordId(Document):
    # So that an item of a list can be sent back as it is.
    model_config = ConfigDict(extra="ignore")

    profile: str
    key: str

    @classmethod
    def of(cls, ref: Ref) -> "RecordId":
        return cls(profile=ref.profile, key=ref.key)

    @property
    def ref(self) -> Ref:
        return Ref(self.profile, self.key)


class Listed(RecordId):
    label: str


class Listing(Document):
    total: int
    results: list[Listed]
    as_of: int
    """The number of the latest change in this list's data. Send it as `seen` in a review."""


class FindingDocument(Document):
    severity: Literal["violation", "warning"]
    file: str | None
    row: int | None
    profile: str | None
    key: str | None
    field: str | None
    value: str | None
    message: str
    message_zh: str

    @classmethod
    def of(cls, finding: Finding) -> "FindingDocument":
        return cls.model_validate({name: finding.as_json()[name] for name in cls.model_fields})


class Problem(Document):
    error: str
    findings: list[FindingDocument] = []


class RecordDocument(Listed):
    revision: int
    change: int
    """The change that made this revision. Send it as `seen` in a review."""
    public: bool
    waiting: bool
    """Whether this revision waits for review, while the public sees an earlier one."""
    fields: Fields
    """By column name, as a cataloguer would type them."""


class Saved(RecordDocument):
    findings: list[FindingDocument]


class FieldChange(Document):
    field: Phrase
    before: tuple[str, ...]
    after: tuple[str, ...]

    @classmethod
    def of(cls, difference: Difference) -> "FieldChange":
        return cls(field=difference.field, before=difference.before, after=difference.after)


class EventDocument(Document):
    record: RecordId
    change: int
    at: str
    who: str
    why: str
    revision: int | None
    """Null for a comment or a decision that changed no field."""
    deleted: bool
    fields: list[FieldChange]
    note: NoteKind | None
    comment: str | None

    @classmethod
    def of(cls, ref: Ref, event: HistoryEvent) -> "EventDocument":
        revision, note = event.revision, event.note
        return cls(
            record=RecordId.of(ref),
            change=event.batch,
            at=event.at,
            who=event.who,
            why=revision.why if revision else "",
            revision=revision.id if revision else None,
            deleted=revision is not None and revision.rdf is None,
            fields=list(map(FieldChange.of, event.changes)),
            note=note.kind if note else None,
            comment=note.text if note else None,
        )


class Events(Document):
    total: int
    results: list[EventDocument]


class OutcomeDocument(Document):
    done: list[RecordId]
    refused: list[FindingDocument]

    @classmethod
    def of(cls, outcome: BulkOutcome) -> "OutcomeDocument":
        refused = list(map(FindingDocument.of, outcome.refused))
        return cls(done=list(map(RecordId.of, outcome.done)), refused=refused)


#: For each router. Giving a default also keeps FastAPI from describing a 422 of its own.
PROBLEMS: dict[int | str, dict[str, Any]] = {"default": {"model": Problem, "description": "It was not done."}}


def field_name(holder: Profile | Field, field: Field) -> str:
    return header_of(holder, Column((field,), (None,)))


def fields_of(holder: Profile | Field, cells: Cells) -> Fields:
    """Return the fields in the format of a JSON export, so that they load back unchanged."""

    def value_of(field: Field, stored_cell: tuple[str, ...] | Entries) -> JsonValue:
        if isinstance(stored_cell, Entries):
            return [fields_of(field, entry) for entry in stored_cell.by_position.values()]
        is_list = field.repeats or (stored_cell and split(field, stored_cell[0]) != stored_cell)
        return list(stored_cell) if is_list else next(iter(stored_cell), None)

    return {field_name(holder, f): value_of(f, stored_cell) for f, stored_cell in cells.items() if f.is_typed}
