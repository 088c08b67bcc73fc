"""Build one row, by putting values into its fields and group entries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from kb.core.findings import Finding
from kb.model.profiles.columns import Column
from kb.model.profiles.fields import Field, FieldKind, Profile
from kb.model.records.rows import Cells, Entries, Row
from loaders import limits, messages

_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(slots=True)
class GroupCells:
    entries: dict[int, "EntryCells"] = field(default_factory=dict)
    complete: bool = False

    def entry(self, position: int) -> "EntryCells":
        return self.entries.setdefault(position, EntryCells())


@dataclass(slots=True)
class EntryCells:
    """A record, or one entry of a group, while it is being filled."""

    values: dict[Field, tuple[str, ...]] = field(default_factory=dict)
    groups: dict[Field, GroupCells] = field(default_factory=dict)

    def group(self, member: Field) -> GroupCells:
        return self.groups.setdefault(member, GroupCells())

    def holder_of(self, column: Column) -> "EntryCells":
        """Return the entry that contains the column's field."""
        entry = self
        for member, position in zip(column.fields[:-1], column.positions, strict=False):
            entry = entry.group(member).entry(position or 1)
        return entry

    def add(self, member: Field, values: Sequence[str]) -> None:
        """Append values to a field. Validation later reports a second value in a single-valued field."""
        held = self.values.get(member, ())
        self.values[member] = (*held, *(value for value in values if value not in held))

    def cells(self) -> Cells:
        if not self.groups:
            return self.values
        groups = {
            member: Entries({n: group.entries[n].cells() for n in sorted(group.entries)}, group.complete)
            for member, group in self.groups.items()
        }
        return {**self.values, **groups}


class RowBuilder:
    """Collects the values and the findings of one row."""

    __slots__ = ("findings", "has_numeric_key", "root")

    def __init__(self) -> None:
        self.root = EntryCells()
        self.findings: list[Finding] = []
        self.has_numeric_key = False

    def put(self, column: Column, values: Sequence[str], within: EntryCells | None = None) -> None:
        """Put values, already split, in a column. Values for a group's own column go to its main field."""
        holder, member = (within or self.root).holder_of(column), column.field
        values = [value for value in values if self._is_valid(member, value)]
        if member.kind is not FieldKind.GROUP:
            holder.add(member, values)
        elif (main := main_field(member)) is None:
            self.findings += [messages.text_for_group(member, value) for value in values]
        elif member.repeats and values:
            for position, value in enumerate(values, column.positions[-1] or 1):
                holder.group(member).entry(position).add(main, [value])
        else:
            holder.group(member).entry(column.positions[-1] or 1).add(main, values)

    def row(
        self,
        profile: Profile,
        file: str | None,
        number: int | None,
        *,
        is_public: bool = False,
        revision: str = "",
    ) -> Row:
        findings = [replace(f, file=file, row=number, profile=profile.name) for f in self.findings]
        return Row(
            profile,
            self.root.cells(),
            file,
            number,
            tuple(findings),
            is_public_copy=is_public,
            revision=revision,
            has_numeric_key=self.has_numeric_key,
        )

    def _is_valid(self, member: Field, value: str) -> bool:
        if len(value) > limits.CELL_CHARACTERS:
            self.findings.append(messages.too_long(member, value))
        elif not value.isascii() and _SURROGATE.search(value):
            self.findings.append(messages.lone_surrogate(member, value))
        else:
            return True
        return False


def main_field(group: Field) -> Field | None:
    """Return a group's main field, if it has one: the name in a maker, the number in an extent."""
    first = group.fields[0]
    is_main = len(group.fields) == 1 or first.kind in (
        FieldKind.NAME,
        FieldKind.SIZE,
        FieldKind.INTEGER,
        FieldKind.DECIMAL,
    )
    return first if is_main and first.kind is not FieldKind.GROUP else None


def value_field(column: Column) -> Field:
    """Return the field that decides how a cell of this column is split into values."""
    return (column.field.kind is FieldKind.GROUP and main_field(column.field)) or column.field
