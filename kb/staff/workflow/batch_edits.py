"""Change one field of many records. This makes the rows; they are then checked and stored like an import."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

from kb.core.errors import InputError
from kb.core.phrases import Phrase
from kb.ledger.intake.exported_rows import revision_mark
from kb.ledger.ledger import Ledger
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.model.profiles.model import Model
from kb.model.records.cells import split
from kb.model.records.identity import split_key
from kb.model.records.record import Ref
from kb.model.records.rows import Cells, Row, as_entries, entries_of, values_of
from kb.model.records.transcription import record_to_row

_NO_VALUE = Phrase("Type the value first.", "請先輸入內容。")
_NO_OLD_VALUE = Phrase("Type the value that is to be replaced.", "請輸入要被取代的內容。")


class Operation(StrEnum):
    SET = "set"
    """With no value, it clears the field."""
    ADD = "add"
    REMOVE = "remove"
    REPLACE = "replace"
    """In a text field, this replaces the text wherever it occurs in a value."""

    @property
    def label(self) -> Phrase:
        return _LABELS[self]


_LABELS = {
    Operation.SET: Phrase("Set", "設為"),
    Operation.ADD: Phrase("Add", "加入"),
    Operation.REMOVE: Phrase("Remove", "移除"),
    Operation.REPLACE: Phrase("Replace", "取代"),
}


@dataclass(frozen=True, slots=True)
class BatchEdit:
    profile: Profile
    chain: tuple[Field, ...]
    """The field, after the groups that lead to it. Every entry of those groups is changed."""
    operation: Operation
    value: str
    old_value: str = ""

    def rows(self, refs: Iterable[Ref], ledger: Ledger, model: Model) -> Iterator[Row]:
        """A row for each record that would change. It names its revision, so it undoes no later save."""
        if self.operation in (Operation.ADD, Operation.REMOVE) and not self.value:
            raise InputError(_NO_VALUE)
        if self.operation is Operation.REPLACE and not self.old_value:
            raise InputError(_NO_OLD_VALUE)
        for ref in refs:
            if (record := ledger.record(ref)) and (status := ledger.status(ref)):
                row, top = record_to_row(record, model, ledger.last_version), self.chain[0]
                if (cell := self._edited(row.cells, self.chain)[top]) != row.cells[top]:
                    cells = {**{key: row.cells[key] for key in self.profile.key_fields}, top: cell}
                    yield replace(row, cells=cells, revision=revision_mark(ledger, status.head))

    def _edited(self, cells: Cells, chain: tuple[Field, ...]) -> Cells:
        field, inner = chain[0], chain[1:]
        if inner:
            entries = (self._edited(entry, inner) for entry in entries_of(cells, field) or [{}])
            return {**cells, field: as_entries(entries)}
        return {**cells, field: self._values(field, values_of(cells, field))}

    def _values(self, field: Field, values: tuple[str, ...]) -> tuple[str, ...]:
        given = split(field, self.value)
        match self.operation:
            case Operation.SET:
                return given
            case Operation.ADD:
                return (*values, *(new for new in given if not any(_is(field, each, new) for each in values)))
            case Operation.REMOVE:
                return tuple(each for each in values if not any(_is(field, each, gone) for gone in given))
            case Operation.REPLACE if field.kind is FieldKind.TEXT:
                return tuple(
                    filter(None, (each.replace(self.old_value, self.value).strip() for each in values))
                )
            case Operation.REPLACE:
                replaced = (given if _is(field, each, self.old_value) else (each,) for each in values)
                return tuple(dict.fromkeys(each for some in replaced for each in some))


def editable_fields(profile: Profile) -> list[tuple[Field, ...]]:
    return [
        chain
        for chain in profile.walk()
        if all(field.is_typed for field in chain)
        and not chain[-1].fields
        and chain[0] not in profile.key_fields
    ]


def _is(field: Field, stored: str, typed: str) -> bool:
    """Whether the typed text means this value: a code in any spelling, a name with or without its key."""
    if field.codes and (code := field.codes.find(typed)):
        return field.codes.find(stored) == code
    return typed in (stored, split_key(stored)[0] if field.targets else stored)
